"""Files to bytes and bytes to text: the one place where input is opened and decoded."""

import codecs
import os
import stat
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path

from yardplan.errors import InputError, Problem
from yardplan.model import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content, unless it is missing, empty or too large."""

    def refusal(message: str, fix: str) -> InputError:
        return InputError(Problem(message, fix, file=str(path)))

    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise refusal("this is a folder", "Name the file in it.")
        data = b""
        if status.st_size <= limit:
            with path.open("rb") as file:
                # A pipe has no size, so the limit is also kept while reading.
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
    except FileNotFoundError:
        raise refusal("there is no such file", _nearest(path)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        fix = "Check the path and its permissions, and close the file in other programs."
        raise refusal(f"it cannot be read: {cause}", fix) from None
    if max(status.st_size, len(data)) > limit:
        raise refusal(f"it is larger than the limit of {limit // 2**20} MB", "Is this the right file?")
    if not data:
        raise refusal("the file is empty", "Save it again.")
    return data


def _nearest(path: Path) -> str:
    names = [entry.name for entry in path.parent.iterdir()] if os.access(path.parent, os.R_OK) else []
    near = get_close_matches(path.name, names, n=1, cutoff=0.8)
    return f"Did you mean '{near[0]}'?" if near else "Check the path."


def decode(
    data: bytes, file: str, encoding: str | None = None, words: Collection[str] = ()
) -> tuple[str, str]:
    """The text, and a note if its code page had to be inferred. `words` are likely to be in it."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(data)
    note = ""
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            place = f"byte {getattr(error, 'start', 0) + 1:,}"
            fix = "Save it again as UTF-8, or give the right one with --read encoding=NAME."
            raise InputError(
                Problem(f"this is not text in the encoding {encoding}", fix, place, file)
            ) from None
        _refuse_binary(b"\0" in data, file)
        from yardplan.io.files.code_pages import infer

        text, note = infer(data, file, words)
    # DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    _refuse_binary("\0" in text, file)
    return text, note


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows in the zero byte of each digit and separator."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(binary: bool, file: str) -> None:
    if binary:
        fix = "Save it again as UTF-8 text, or a table as CSV or xlsx."
        raise InputError(Problem("this is not a text file, or it is damaged", fix, file=file))
