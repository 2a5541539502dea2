"""Text with separators (CSV, TSV) as rows."""

import csv
import re
from collections.abc import Iterator
from io import BytesIO, TextIOWrapper
from itertools import islice
from typing import TYPE_CHECKING

from yardplan.io.findings import Findings

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = (",", ";", "\t", "|", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*[\r\n]', re.IGNORECASE)
_HEAD_CHARACTERS = 100_000


def declared_separator(text: str) -> str | None:
    """The separator of Excel's first line `sep=;`."""
    found = _DECLARED.match(text)
    return found[1] if found and found[1] != '"' else None


def first_rows(text: str, separator: str, count: int) -> list[list[str]]:
    """The top of the table, read leniently, in which to look for the header."""
    return list(islice(_reader(text[:_HEAD_CHARACTERS], separator, strict=False), count))


def all_rows(text: str, separator: str, width: int, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    """Every row, with its number. A stray quote would swallow the rows after it, so it is a fault."""
    if _padded(text, separator):
        text = re.sub(rf'"[ \xa0]+(?=[{re.escape(separator)}\r\n]|\Z)', '"', text)
    reader = _reader(text, separator, strict=True)
    number = last_line = 0
    has_quotes = '"' in text
    try:
        if not has_quotes:
            yield from enumerate(reader, 1)
        for row in reader:
            if reader.line_num > last_line + 1 and _swallows_rows(row, separator, width):
                raise csv.Error
            number, last_line = number + 1, reader.line_num
            yield number, row
    except csv.Error:
        fix = 'Close or remove the quote; inside a quoted cell, write a quote as "".'
        raise findings.refusal(
            "a quote is not closed, or a cell is far too long",
            fix,
            number + 1 if has_quotes else reader.line_num,
        ) from None


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what looks like rows, which prose with commas does not."""
    lines = [line for cell in row for line in cell.splitlines()[1:]]
    return any(line.count(separator) >= width - 1 and re.search(r"[,;\t|]\s*\d", line) for line in lines)


def _padded(text: str, separator: str) -> bool:
    """Whether blanks follow a closing quote, which strict reading does not allow."""
    if separator == " " or not re.search('"[ \xa0]', text):
        return False
    try:
        for _ in _reader(text, separator, strict=True):
            pass
    except csv.Error:
        return True
    return False


def _reader(text: str, separator: str, strict: bool) -> "Reader":
    # StringIO would hold four bytes a character, and str.splitlines splits at more than line ends.
    data = text.encode(errors="replace").replace(b"\r\r\n", b"\r\n")
    lines = TextIOWrapper(BytesIO(data), encoding="utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
