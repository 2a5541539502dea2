"""Result tables as CSV that no spreadsheet takes for formulas, and their way back."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from datetime import datetime
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from yardplan.errors import InputError, Problem
from yardplan.io.files.decoding import decode, read_bytes

if TYPE_CHECKING:
    import pandas as pd

# Apostrophes that the text already has count too, so that `unguard` is an exact inverse.
_FORMULA = re.compile(r"['\s]*[=+\-@]|'*[\t\r]")
_CELL = re.compile(r'("[^"]*(?:""[^"]*)*"|[^,\r\n]*)(,|\r?\n|\Z)')
_CHUNK_ROWS = 20_000


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def quoted(text: str) -> str:
    """Text as a guarded CSV cell in quotes."""
    return '"' + guard(text).replace('"', '""') + '"'


def text_cell(text: str) -> str:
    """Text as a guarded CSV cell, in quotes only if some separator would split it."""
    return quoted(text) if re.search(r'[",;|\t\r\n]|^\s|\s$', text) else guard(text)


def table_csv(frame: pd.DataFrame) -> bytes:
    """A table as UTF-8 CSV, without its index. Text is always in quotes, and nothing else is."""
    # A year's cars make over 100 MB, which is held only once.
    output = BytesIO()
    output.write(_lines([[text_cell(str(name))] for name in frame.columns]))
    for first in range(0, len(frame), _CHUNK_ROWS):
        output.write(
            _lines([_cells(column) for _, column in frame.iloc[first : first + _CHUNK_ROWS].items()])
        )
    data = output.getvalue()
    # Without the byte-order mark, Excel reads other letters than ASCII in a local code page.
    return data if data.isascii() else BOM_UTF8 + data


def _lines(columns: list[list[str]]) -> bytes:
    return ("\n".join(map(",".join, zip(*columns, strict=True))) + "\n").encode(errors="backslashreplace")


def _cells(column: pd.Series) -> list[str]:
    import numpy as np

    if column.dtype == object:
        return [
            "" if missing else _cell(value)
            for value, missing in zip(column.tolist(), column.isna().tolist(), strict=True)
        ]
    codes, values = column.factorize()
    # A missing value has the code -1, which picks the last entry.
    return list(np.array([*map(_cell, values.tolist()), ""], dtype=object)[codes].tolist())


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return quoted(value)
    return quoted(str(value)) if isinstance(value, list | tuple | dict) else str(value)


def read_table_csv(path: str | PathLike[str]) -> pd.DataFrame:
    """Read a table that yardplan wrote. Names such as `NA`, `007` and `=1+1` come back unchanged."""
    import pandas as pd

    header, *rows = _raw_rows(decode(read_bytes(Path(path)), str(path))[0]) or [[]]
    if any(len(row) != len(header) for row in rows):
        message = "its rows have unequal numbers of cells"
        raise InputError(Problem(message, "Give a table as yardplan wrote it.", file=str(path)))
    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    return pd.DataFrame({_text(name): _column(cells) for name, cells in zip(header, columns, strict=True)})


def _raw_rows(text: str) -> list[list[str]]:
    """Cells with their quotes still on: the csv module drops them, and they tell `"007"` from 7."""
    rows: list[list[str]] = [[]]
    for cell, end in _CELL.findall(text.removesuffix("\n").removesuffix("\r")):
        rows[-1].append(cell)
        if not end:
            break
        if end != ",":
            rows.append([])
    return rows if text.strip() else []


def _text(cell: str) -> str:
    return unguard(cell[1:-1].replace('""', '"') if cell.startswith('"') else cell)


def _column(cells: tuple[str, ...]) -> pd.Series:
    import pandas as pd

    values = {cell: _value(cell) for cell in set(cells)}
    if cells and not any(cells):
        return pd.Series(float("nan"), index=range(len(cells)))
    return pd.Series([values[cell] for cell in cells])


def _value(cell: str) -> Any:
    if cell in ("", "True", "False"):
        return cell == "True" if cell else None
    for parse in (int, float, datetime.fromisoformat):
        try:
            return parse(cell)
        except ValueError:
            continue
    return _text(cell)
