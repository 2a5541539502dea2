"""Changing several files of a folder in what looks, from outside, like one step.

No file system renames two files at once, but Linux and macOS can exchange two folders. So a twin of
the folder, made of hard links, stands in for it while the real one is changed out of sight. Then the
two change places again: the folder keeps its identity, for a shell or a notebook that is working in it.
"""

import ctypes
import os
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

WORK_PREFIX = ".yardplan-"
_MOST_ENTRIES = 2_000
_AT_FDCWD, _EXCHANGE = -100, 2


def exchange(first: Path, second: Path) -> None:
    """Let two paths change places in one step. Raises OSError where the system cannot."""
    if sys.platform == "win32":
        raise OSError("Windows cannot exchange folders")
    library, a, b = ctypes.CDLL(None, use_errno=True), os.fsencode(first), os.fsencode(second)
    if hasattr(library, "renameat2"):
        failed = library.renameat2(_AT_FDCWD, a, _AT_FDCWD, b, _EXCHANGE)
    else:
        failed = not hasattr(library, "renamex_np") or library.renamex_np(a, b, _EXCHANGE)
    if failed:
        raise OSError(ctypes.get_errno(), "the folders cannot be exchanged", str(first))


@contextmanager
def out_of_sight(folder: Path) -> Iterator[Path]:
    """The path at which to change the folder; the folder's own if no twin can stand in for it."""
    aside = _aside(folder)
    try:
        if sys.platform == "win32" or len(list(islice(folder.rglob("*"), _MOST_ENTRIES))) == _MOST_ENTRIES:
            raise OSError("no twin is made of this folder")
        ignore = shutil.ignore_patterns(f"{WORK_PREFIX}*")
        shutil.copytree(folder, aside, symlinks=True, ignore=ignore, copy_function=os.link)
        linked = {entry.lstat().st_ino for entry in aside.rglob("*")}
        exchange(folder, aside)
    except OSError:
        clear_aside(folder)
        yield folder
        return
    try:
        yield aside
    finally:
        exchange(folder, aside)
        _rescue(aside, folder, linked)
        clear_aside(folder)


def _aside(folder: Path) -> Path:
    return folder.parent / f"{WORK_PREFIX}twin-{zlib.crc32(os.fsencode(folder.name)):08x}-{folder.name[:40]}"


def clear_aside(folder: Path) -> None:
    """Clear up after a run that was killed while it had a twin."""
    if (aside := _aside(folder)).is_dir() and not aside.is_symlink():
        for path, _, _ in os.walk(aside):
            with suppress(OSError):
                Path(path).chmod(0o700)
        shutil.rmtree(aside, ignore_errors=True)


def _rescue(twin: Path, folder: Path, linked: set[int]) -> None:
    """Keep whatever another program saved into the twin while it stood in."""
    for entry in sorted(twin.rglob("*")):
        with suppress(OSError):
            if entry.lstat().st_ino not in linked:
                entry.replace(folder / entry.relative_to(twin))
