"""Finding a train table in a text file or a workbook: its sheet, separator and header."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from yardplan.errors import suggest
from yardplan.io.csv_tables import unguard
from yardplan.io.files import delimited
from yardplan.io.files.decoding import decode, read_bytes
from yardplan.io.files.sheets import Sheet, is_workbook, read_sheets
from yardplan.io.findings import Findings, name_rows, shown, some
from yardplan.io.tables import headers
from yardplan.io.tables.headers import Header
from yardplan.io.tables.options import ReadOptions, how_to_set
from yardplan.io.values import cells
from yardplan.model import limits

Row = Sequence[Any]
_HEADER_WITHIN = 60
_SHEET_NAMES = {"inbound": ("inbound", "arrivals"), "timetable": ("timetable", "outbound", "departures")}
_EXAMPLES = {
    "inbound": "train, arrival_min, direction, cars",
    "timetable": "train, departure_min, directions",
}


@dataclass(frozen=True)
class Source:
    """A file that holds a table: the bytes of a text file, or a workbook's sheets."""

    path: Path
    data: bytes = b""
    sheets: list[Sheet] | None = None

    @classmethod
    def open(cls, path: Path) -> "Source":
        """Read the file."""
        data = read_bytes(path)
        return cls(path, sheets=read_sheets(data, str(path))) if is_workbook(data) else cls(path, data)


@dataclass
class Table:
    """A table whose header has been found. `rows` are those below it, numbered as a spreadsheet does."""

    kind: str
    options: ReadOptions
    findings: Findings
    header: Header
    header_row: int
    rows: Iterator[tuple[int, Row]]
    separator: str | None = None

    def text(self, cell: Any) -> Any:
        """A cell without the apostrophe that keeps it from being a formula in a CSV file."""
        return unguard(cell) if self.separator else cell

    def name(self, cell: Any) -> str:
        """A cell as a train's or a direction's name."""
        cell = self.text(cell)
        return cell if self.options.exact and isinstance(cell, str) else cells.name(cell)

    def how_to_set(self, option: str, *values: str) -> str:
        """The words that name an option for this table."""
        return how_to_set(self.kind, option, *values)

    def labels(self, columns: Iterable[int]) -> str:
        """Some headers, for a message."""
        return some(shown(self.header.labels[column]) for column in columns)

    def note_ignored(self, columns: Sequence[int]) -> None:
        """Say which columns were not used."""
        if columns:
            self.findings.note(f"ignored the column{'s' * (len(columns) > 1)} {self.labels(columns)}.")

    def fitted(self, number: int, row: Row) -> Row | None:
        """A row of text at the header's length; None, and a fault, if it has more cells than that."""
        width = len(self.header.labels)
        if any(map(cells.trimmed, row[width:])) and not cells.trimmed(row[0]).startswith("#"):
            fix = (
                f"Put quotes around a cell that holds {shown(self.separator)}, or give each column a header."
            )
            self.findings.fault(f"there are more cells than the header's {width}", fix, number)
            return None
        return [*row[:width], *[""] * (width - len(row))]

    def is_header(self, row: Row) -> bool:
        """Whether the header stands here again, as it does in files that were joined."""
        columns = self.header.columns.values()
        return all(cells.trimmed(row[column]) == self.header.labels[column] for column in columns)


def open_table(source: Source, kind: str, options: ReadOptions, directions: Collection[str]) -> Table:
    """Find the "inbound" or the "timetable" table. `directions` are those that are known so far."""
    opener = _open_text if source.sheets is None else _open_sheet
    table = opener(source, kind, options, directions)
    above = list(islice(table.rows, table.header_row))[:-1]
    _check_header(table)
    _check_titles(table, above)
    _take_units(table)
    return table


def _open_text(source: Source, kind: str, options: ReadOptions, directions: Collection[str]) -> Table:
    findings = Findings(str(source.path))
    known = [*directions, *headers.words(kind), *headers.named_columns(kind, options).values()]
    text, note = decode(source.data, findings.file, options.encoding, known)
    if note:
        findings.note(note)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise findings.refusal(
            "this is a web page or XML", "Open it in a spreadsheet program and save it as xlsx or CSV."
        )
    if max(text.count("\n"), text.count("\r")) > limits.TABLE_ROWS:
        raise findings.refusal(
            f"it has more than the limit of {limits.TABLE_ROWS:,} rows", "Plan a shorter period."
        )
    given = options.separator or delimited.declared_separator(text)
    tries = []
    for separator in [given] if given else delimited.SEPARATORS:
        number, header = _find_header(
            delimited.first_rows(text, separator, _HEADER_WITHIN), kind, options, directions
        )
        # A title such as 'Train arrival list', split at its spaces, has the words of a header too.
        if separator != " " or given or "direction" in header.columns:
            tries.append((separator, number, header))
        if _is_complete(header):
            break
    separator, number, header = max(tries, key=lambda found: _merit(found[2]))
    rows = delimited.all_rows(text, separator, len(header.labels), findings)
    return Table(kind, options, findings, header, number, rows, separator)


def _open_sheet(source: Source, kind: str, options: ReadOptions, directions: Collection[str]) -> Table:
    file, sheets = str(source.path), source.sheets or []
    if options.sheet:
        names = [sheet.name for sheet in sheets]
        sheets = [sheet for sheet in sheets if cells.loose(sheet.name) == cells.loose(options.sheet)]
        if not sheets:
            raise Findings(file).refusal(
                f"there is no sheet {shown(options.sheet)}", suggest(options.sheet, names)
            )
    if not sheets:
        raise Findings(file).refusal("the workbook has no sheet of cells", "Is this the right file?")
    found = [
        (sheet, *_find_header(sheet.rows[:_HEADER_WITHIN], kind, options, directions)) for sheet in sheets
    ]
    fitting = [entry for entry in found if _is_complete(entry[2])]
    chosen = [entry for entry in fitting if not entry[0].hidden] or fitting
    chosen = [
        entry for entry in chosen if any(word in entry[0].name.lower() for word in _SHEET_NAMES[kind])
    ] or chosen
    if len(chosen) > 1:
        message = (
            f"several sheets could be the {kind} table: {some(shown(entry[0].name) for entry in chosen)}"
        )
        raise Findings(file).refusal(message, f"Name one with {how_to_set(kind, 'sheet', 'NAME')}.")
    sheet, number, header = chosen[0] if chosen else max(found, key=lambda entry: _merit(entry[2]))
    findings = Findings(file, sheet.name)
    if others := [shown(entry[0].name) for entry in fitting if entry[0] is not sheet]:
        findings.note(f"read as the {kind} table, and not {some(others)}.")
    return Table(kind, options, findings, header, number, enumerate(sheet.rows, 1))


def _find_header(
    rows: Sequence[Row], kind: str, options: ReadOptions, directions: Collection[str]
) -> tuple[int, Header]:
    """The first row with all that a table needs, or else the one that comes nearest."""
    best = 0, Header([])
    for number, row in enumerate(rows, 1):
        header = headers.match(row, kind, options, directions)
        # Of a header in two rows, the upper one may only name groups of columns.
        settled = _is_complete(best[1])
        if _merit(header) > _merit(best[1]):
            best = number, header
        if settled or ("direction" in header.columns and _is_complete(header)):
            break
    return best


def _is_complete(header: Header) -> bool:
    found = header.columns.keys()
    return {"train", "time"} <= found and ("direction" in found or bool(header.spare()))


def _merit(header: Header) -> tuple[bool, int, bool]:
    return _is_complete(header), len(header.columns), sum(map(bool, header.labels)) > 1


def _check_header(table: Table) -> None:
    header, findings = table.header, table.findings
    named = headers.named_columns(table.kind, table.options)
    labels = [label[:60] for label in header.labels if label][:30]
    if not header.columns and not named:
        options = " and ".join(table.how_to_set(f"{field}_column", "HEADER") for field in ("train", "time"))
        fix = (
            f"Start with a row such as '{_EXAMPLES[table.kind]}', or name your columns: {options}, and so on."
        )
        raise findings.refusal(f"no header was found in the first {_HEADER_WITHIN} rows", fix)
    for field, label in named.items():
        if field not in header.columns or headers.key(header.labels[header.columns[field]]) != headers.key(
            label
        ):
            findings.fault(
                f"{field}_column: there is no column {shown(label)}", suggest(label, labels), table.header_row
            )
    for field in ("train", "time", *["direction"] * (table.kind == "timetable")):
        if field not in header.columns and field not in named:
            fix = (
                f"The usual header is '{_EXAMPLES[table.kind]}'. "
                f"Rename the column, or give {table.how_to_set(f'{field}_column', 'HEADER')}."
            )
            findings.fault(
                f"there is no {field} column among {some(map(shown, labels))}", fix, table.header_row
            )
    for field, columns in header.rivals.items():
        fix = f"Rename all but one, or choose with {table.how_to_set(f'{field}_column', 'HEADER')}."
        findings.fault(f"each of {table.labels(columns)} could be the {field} column", fix, table.header_row)
    findings.raise_faults()
    for field in header.misspelt:
        if field in header.columns:
            findings.note(f"took the header {table.labels([header.columns[field]])} for the {field} column.")


def _take_units(table: Table) -> None:
    """A row of units below the header belongs to it."""
    below = list(islice(table.rows, 1))
    column = table.header.columns["time"]
    if below and column < len(below[0][1]) and headers.is_unit(unit := below[0][1][column]):
        table.header.labels[column] += f" {cells.trimmed(unit)}"
        table.findings.note(f"took row {below[0][0]} for the units of the columns.")
    else:
        table.rows = chain(below, table.rows)


def _check_titles(table: Table, above: list[tuple[int, Row]]) -> None:
    """What stands above the header is a title, unless sorting has moved the header in among the trains."""
    titles = [(number, row) for number, row in above if any(map(cells.trimmed, row))]
    columns = table.header.columns
    for number, row in titles:
        texts = {
            field: cells.trimmed(row[column]) if column < len(row) else ""
            for field, column in columns.items()
        }
        filled = texts["train"] and texts.get("direction") and texts["time"][:1].isdigit()
        if filled and texts.get("cars", "1").isdigit():
            table.findings.fault("a train stands above the header", "Move the header to the top.", number)
    if titles:
        table.findings.note(f"ignored {name_rows([number for number, _ in titles])}, above the header.")
