"""A script that turns a workbook on standard input into pickled sheets on standard output.

It runs as a process of its own because calamine allocates a sheet's whole rectangle at once, and
aborts if that fails: a file of 2 kB with one cell in the far corner would end the user's notebook.
It imports nothing of yardplan, so that it starts fast.
"""

import contextlib
import io
import os
import pickle
import posixpath
import re
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from typing import Any

MEMORY_BYTES = 2 * 2**30
_LOST_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>'
    rb'|(?![^>]* t="str")[^>/]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)
UNCALCULATED = "#UNCALCULATED!"


def _limit_memory() -> None:
    """Windows needs no limit: it refuses what it could not provide."""
    if sys.platform == "win32":
        return
    import resource

    def watch() -> None:
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < MEMORY_BYTES:
            time.sleep(0.05)
        os._exit(1)

    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    if sys.platform == "darwin":  # which does not enforce RLIMIT_AS
        threading.Thread(target=watch, daemon=True).start()


def _lost_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int, str]]:
    """Errors such as #N/A, and formulas never calculated. Calamine gives both as empty cells."""
    parts = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name)]
    for part in parts:
        xml = archive.read(part)
        if b't="e"' in xml or b"<f" in xml:
            cells = _LOST_CELL.findall(xml)
            sheet = _sheet_name(archive, part) if cells else ""
            for letters, row, error in cells:
                column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                yield sheet, int(row) - 1, column - 1, error.decode() or UNCALCULATED


def _sheet_name(archive: zipfile.ZipFile, part: str) -> str:
    from xml.etree.ElementTree import fromstring

    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    ids = {link.get("Id") for link in links if posixpath.join("/xl", link.get("Target", "")) == f"/{part}"}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if any(key.endswith("}id") and value in ids for key, value in sheet.items()):
            return sheet.get("name", "")
    return ""


def _sheets(data: bytes, most_bytes: int, most_cells: int) -> tuple[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    if archive and (size := sum(part.file_size for part in archive.infolist())) > most_bytes:
        return "bytes", size
    # A part that is longer than it says fails its checksum here, before calamine unpacks all of it.
    if archive and (part := archive.testzip()):
        return "damaged", f"its part {part} is corrupt"
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(entry.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                return (
                    "cells",
                    f"sheet '{entry.name}' reaches row {last_row + 1:,}, column {last_column + 1:,}",
                )
            sheets[entry.name] = (
                sheet.to_python(skip_empty_area=False),
                entry.visible != SheetVisibleEnum.Visible,
            )
    for name, row, column, text in _lost_cells(archive) if archive else ():
        with contextlib.suppress(LookupError):
            sheets[name][0][row][column] = text
    return "sheets", sheets


def main() -> None:
    """The arguments are calamine's folder and the limits on unpacked bytes and on cells."""
    sys.path.append(sys.argv[1])
    _limit_memory()
    try:
        answer = _sheets(sys.stdin.buffer.read(), int(sys.argv[2]), int(sys.argv[3]))
    except (ImportError, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        answer = "damaged", str(error)[:100]
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
