"""Writing tables to a workbook. Text is always a text cell: '=1+1' never becomes a formula."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

EXCEL_ROWS = 1_048_576
ELAPSED = "[h]:mm:ss"
# Up to this many cells a workbook is built in memory, which is quicker and needs no temporary folder.
_CELLS_IN_MEMORY = 400_000
_LONGEST_TEXT = 32_767
_HEADER = {"bold": True, "bg_color": "#e8eef4", "bottom": 1, "text_wrap": True, "valign": "top"}


class Column(NamedTuple):
    """`values` are text, or numbers to show in `number_format`; None and NaN are empty cells."""

    header: str
    values: Sequence[Any]
    number_format: str = ""
    width: int = 12


class Workbook:
    """An xlsx file that is written sheet by sheet, each from the top down."""

    def __init__(self, cells: int) -> None:
        import xlsxwriter

        self._file = io.BytesIO()
        mode = "in_memory" if cells <= _CELLS_IN_MEMORY else "constant_memory"
        self._book = xlsxwriter.Workbook(self._file, {mode: True})
        # A fixed date keeps the same plan's workbook the same, byte for byte.
        self._book.set_properties({"created": datetime(2000, 1, 1), "comments": "Made with yardplan"})

    def format(self, **properties: Any) -> Any:
        """A cell format of XlsxWriter's."""
        return self._book.add_format(properties)

    def add_sheet(self, name: str) -> Any:
        """An empty sheet, to fill with `write`."""
        return self._book.add_worksheet(name)

    def write(self, sheet: Any, row: int, column: int, value: Any, look: Any = None) -> None:
        """One cell of text or a number."""
        if isinstance(value, str):
            _text_writer(sheet)(row, column, value, look)
        elif value is not None:
            sheet.write_number(row, column, value, look)

    def add_table(self, name: str, columns: Sequence[Column]) -> None:
        """A sheet with one frozen row of headers, which filter and repeat on each printed page."""
        sheet = self.add_sheet(name)
        # Set before the row's cells: a large workbook's rows are written out as they are finished.
        sheet.set_row(0, 15 * max(len(textwrap.wrap(c.header, c.width - 3)) for c in columns) + 2)
        for n, column in enumerate(columns):
            text = any(isinstance(value, str) for value in column.values[:100])
            align = {"align": "left", "indent": 1} if text else {"align": "right"}
            # Cells take their column's format, which is cheaper than giving each its own.
            sheet.set_column(
                n, n, column.width, self.format(num_format=column.number_format or "General", **align)
            )
            # The indent keeps a header clear of its filter's button.
            sheet.write_string(
                0, n, column.header, self.format(**_HEADER, **align | {"indent": 1 if text else 2})
            )
        write_text, write_number = _text_writer(sheet), sheet.write_number
        for row, values in enumerate(zip(*(column.values for column in columns), strict=True), 1):
            for n, value in enumerate(values):
                if isinstance(value, str):
                    write_text(row, n, value, None)
                elif value is not None and value == value:
                    write_number(row, n, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(columns[0].values), len(columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def close(self) -> bytes:
        """The finished file."""
        self._book.close()
        return self._file.getvalue()


def plain_values(series: Any) -> list[Any]:
    """A pandas column as Python's own text and numbers, with None for what is missing."""
    return list(series.to_numpy(dtype=object, na_value=None).tolist())


def _text_writer(sheet: Any) -> Callable[[int, int, str, Any], None]:
    def write(row: int, column: int, text: str, look: Any) -> None:
        if len(text) > _LONGEST_TEXT:
            text = f"{text[: _LONGEST_TEXT - 1]}…"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup. In pieces, it is escaped like any text.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], *[look] * bool(look))
        else:
            sheet.write_string(row, column, text, look)

    return write
