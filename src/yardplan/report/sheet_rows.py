"""Puts a table's rows into a finished xlsx file, a column at a time.

XlsxWriter takes about ten microseconds a cell, which made the workbook the dearest of a plan's
outputs. The rows are plain SpreadsheetML, with inline strings and each column's own style.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from yardplan.report.style import is_number

LONGEST_TEXT = 32_767
_CHUNK_ROWS = 5_000
_COLUMNS = re.compile(r'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
_HEADER_CELLS = re.compile(r'<c r="([A-Z]+)1"')
# Excel writes what XML cannot hold as _xHHHH_, and so must also disguise text that looks like that.
_UNFIT = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_rows(book: io.BytesIO, tables: Mapping[int, Sequence[Any]]) -> bytes:
    """The workbook with each table's columns below the one row of its sheet. Sheets count from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": columns for number, columns in tables.items()}
    whole = io.BytesIO()
    with (
        zipfile.ZipFile(book) as old,
        zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            xml = old.read(name).decode()
            with new.open(name, "w") as part:
                for piece in _sheet(xml, parts[name]) if name in parts else [xml]:
                    part.write(piece.encode())
    return whole.getvalue()


def plain_values(values: Any, first: int, count: int) -> list[Any]:
    """Part of a list or a pandas column as Python's own text and numbers, with None for what is missing."""
    if isinstance(values, list):
        return values[first : first + count]
    return list(values.iloc[first : first + count].to_numpy(dtype=object, na_value=None).tolist())


def _sheet(xml: str, columns: Sequence[Any]) -> Iterator[str]:
    head, end, tail = xml.partition("</sheetData>")
    letters, rows = _HEADER_CELLS.findall(head), len(columns[0])
    styles = [style for low, high, style in _COLUMNS.findall(head) for _ in range(int(low), int(high) + 1)]
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{letters[-1]}{rows + 1}"', head)
    for first in range(0, rows, _CHUNK_ROWS):
        numbers = [str(row + 2) for row in range(first, min(rows, first + _CHUNK_ROWS))]
        cells = [
            _cells(letter, style, numbers, plain_values(values, first, _CHUNK_ROWS))
            for letter, style, values in zip(letters, styles, columns, strict=True)
        ]
        yield "".join([f'<row r="{n}">{"".join(row)}</row>' for n, *row in zip(numbers, *cells, strict=True)])
    yield end + tail


def _cells(letter: str, style: str, rows: list[str], values: list[Any]) -> list[str]:
    known = [value for value in set(values) if isinstance(value, str) or is_number(value)]
    contents = {value: f'" s="{style}"{_content(value)}</c>' for value in known}
    return [
        f'<c r="{letter}{row}{contents[value]}' if value in contents else ""
        for row, value in zip(rows, values, strict=True)
    ]


def _content(value: str | float) -> str:
    if not isinstance(value, str):
        return f"><v>{value:.16g}</v>"
    text = value if len(value) <= LONGEST_TEXT else f"{value[: LONGEST_TEXT - 1]}…"
    text = _UNFIT.sub(lambda unfit: f"_x{ord(unfit[0]):04X}_", text)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
