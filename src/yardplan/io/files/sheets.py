"""Workbooks (xlsx, xlsm, xlsb, xls, ods) as plain rows, within the limits on size."""

import pickle
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from yardplan.errors import InputError, Problem
from yardplan.model import limits

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PATIENCE_S = 120
_SHRINK = "Delete stray cells far from the table and sheets that are not needed, or save the table as CSV."


class Sheet(NamedTuple):
    """A sheet's cells, from A1 on. All rows have one length, and an empty cell is ''."""

    name: str
    rows: list[list[Any]]
    hidden: bool


def is_workbook(data: bytes) -> bool:
    """The content decides, since exports often carry the wrong ending."""
    return data.startswith(_SIGNATURES)


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    """Every sheet of a workbook."""
    kind, answer = _unpack(data)
    if kind == "sheets":
        return [Sheet(name, rows, hidden) for name, (rows, hidden) in answer.items()]
    if kind == "bytes":
        most = limits.UNPACKED_WORKBOOK_BYTES // 2**20
        message, fix = f"it unpacks to {answer // 2**20:,} MB, above the limit of {most} MB", _SHRINK
    elif kind == "cells" or "cells requested" in answer:
        message, fix = f"it spans more than the limit of {limits.WORKBOOK_CELLS:,} cells: {answer}", _SHRINK
    else:
        message = f"this workbook is damaged, has a password, or is no workbook ({answer})"
        fix = "Open it in a spreadsheet program and save it again as xlsx, without a password."
    raise InputError(Problem(message, fix, file=file))


def _unpack(data: bytes) -> tuple[str, Any]:
    import subprocess

    calamine = find_spec("python_calamine")
    if calamine is None or calamine.origin is None:
        raise ModuleNotFoundError("reading a workbook needs python-calamine")
    arguments = (Path(calamine.origin).parents[1], limits.UNPACKED_WORKBOOK_BYTES, limits.WORKBOOK_CELLS)
    command = [sys.executable, "-I", "-S", *map(str, (Path(__file__).with_name("unpack.py"), *arguments))]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_PATIENCE_S, check=False)
    except subprocess.TimeoutExpired:
        return "damaged", f"it did not open in {_PATIENCE_S} s"
    if done.returncode == 0:
        kind, answer = pickle.loads(done.stdout)
        return kind, answer
    complaint = done.stderr.decode(errors="replace").strip()
    if not complaint or "memory" in complaint.lower():
        return "cells", "they do not fit in memory"
    return "damaged", complaint.splitlines()[-1][:100]
