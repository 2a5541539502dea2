"""How an inbound table gives its cars: a row a cut, a row a car, or a column a direction."""

from collections.abc import Collection
from itertools import chain, islice, pairwise

from yardplan.io.findings import BadCell, shown
from yardplan.io.tables import headers
from yardplan.io.tables.table import Row, Table
from yardplan.io.values import cells
from yardplan.model import Cut, limits
from yardplan.model.trains import shared_cut

_SAMPLE_ROWS = 2000
_NO_CARS = ("", "-", "–", "—", ".")


class RowLayout:
    """A direction on each row, with a number of cars or else for one car."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.direction = table.header.columns["direction"]
        self.cars = table.header.columns.get("cars")
        self.no_hump = table.header.columns.get("no_hump")
        self.columns = [column for column in (self.direction, self.cars, self.no_hump) if column is not None]
        self.row_is_car = self.cars is None

    def cuts(self, row: Row, through: bool) -> tuple[Cut, ...]:
        """The cut of one row. A through train needs no direction."""
        direction = self.table.name(row[self.direction])
        if not direction and self._is_heading(row):
            return ()
        cars = 1 if self.cars is None else _count(self.table, row[self.cars])
        if cars and not direction and not through:
            raise BadCell("the direction is missing", "Give it on every row.")
        no_hump = self.no_hump is not None and bool(cells.flag(row[self.no_hump]))
        return (Cut(direction or "through", cars, no_hump),) if cars else ()

    def _is_heading(self, row: Row) -> bool:
        """Whether a row without a direction only starts a train or a day."""
        if self.cars is not None:
            return not cells.trimmed(row[self.cars])
        day = self.table.header.columns.get("day")
        return not any(cells.trimmed(cell) for column, cell in enumerate(row) if column != day)

    def stated_cars(self, row: Row) -> float | None:
        """The number of cars that a totals row gives."""
        return None if self.cars is None else next(iter(cells.readings(row[self.cars]).values()), None)


class ColumnLayout:
    """A row a train, with its cars for each direction under that direction's name."""

    row_is_car = False

    def __init__(self, table: Table, directions: list[int], total: int | None) -> None:
        self.table, self.total = table, total
        self.directions = {column: table.name(table.header.labels[column]) for column in directions}
        self.no_hump = table.header.columns.get("no_hump")
        self.columns = [*directions, *(column for column in (total, self.no_hump) if column is not None)]

    def cuts(self, row: Row, through: bool) -> tuple[Cut, ...]:
        """The cuts of one row, in the order of the columns."""
        no_hump = self.no_hump is not None and bool(cells.flag(row[self.no_hump]))
        cuts = tuple(
            shared_cut(direction, cars, no_hump)
            for column, direction in self.directions.items()
            if (cell := row[column])
            and cell != "0"
            and cells.trimmed(cell) not in _NO_CARS
            and (cars := _count(self.table, cell))
        )
        if self.total is not None and cells.trimmed(row[self.total]):
            stated = _count(self.table, row[self.total])
            if through and stated and not cuts:
                return (Cut("through", stated),)
            if stated != sum(cut.cars for cut in cuts):
                fix = (
                    f"Correct it, or leave out other columns with {self.table.how_to_set('ignore_columns', 'HEADER')}. "
                    f"If one column names the direction, give {self.table.how_to_set('direction_column', 'HEADER')}."
                )
                raise BadCell(
                    f"the directions' columns do not add up to {self.table.labels([self.total])}", fix
                )
        return cuts

    def stated_cars(self, row: Row) -> float | None:
        """The number of cars that a totals row gives."""
        found = [
            value for column in self.directions for value in list(cells.readings(row[column]).values())[:1]
        ]
        return sum(found) if found else None


def _count(table: Table, cell: object) -> int:
    if isinstance(cell, str) and len(cell) < 4 and cell.isdecimal():
        return int(cell)
    # In a file with commas between cells, 2.000 is what a program writes for 2.
    point = table.separator == "," and "," not in str(cell)
    cars = cells.count(cell, table.options.decimal or ("." if point else None))
    if cars > limits.TRAIN_CARS:
        fix = f"If the column holds the cars' own numbers, give {table.how_to_set('layout', 'cars')}."
        raise BadCell(f"a number of cars is above the limit of {limits.TRAIN_CARS:,} a train", fix)
    return cars


def choose_layout(table: Table, known: Collection[str]) -> RowLayout | ColumnLayout:
    """The layout that the header and the first rows show. `known` are the scenario's directions."""
    sample = list(islice(table.rows, _SAMPLE_ROWS)) if table.header.spare() else []
    table.rows = chain(sample, table.rows)
    rows = [
        row for _, row in sample if not any(map(cells.is_total, row)) and list(row) != table.header.labels
    ]
    values = {
        column: [
            text for row in rows if column < len(row) and (text := cells.trimmed(row[column])) not in _NO_CARS
        ]
        for column in table.header.spare()
    }
    if "direction" not in table.header.columns:
        layout = _column_layout(table, values, known)
        _check_sums(table, layout, rows, known)
        if table.options.layout != "directions":
            _check_row_is_train(table, rows)
        return layout
    if "cars" not in table.header.columns and table.options.layout != "cars":
        _check_row_is_car(table, values)
    table.note_ignored(table.header.spare())
    return RowLayout(table)


def _check_row_is_car(table: Table, values: dict[int, list[str]]) -> None:
    """A count under a header that we do not know must not turn every cut into one car."""
    counts = [
        column
        for column, texts in values.items()
        if not headers.is_not_ours(table.header.labels[column]) and _could_be_counts(texts)
    ]
    if counts or table.options.layout == "cuts":
        maybe = f", but {table.labels(counts)} could be one" if counts else ""
        fix = (
            f"Name it with {table.how_to_set('cars_column', 'HEADER')}, "
            f"or give {table.how_to_set('layout', 'cars')} if each row is one car."
        )
        raise table.findings.refusal(f"there is no cars column{maybe}", fix, table.header_row)
    table.findings.note("there is no cars column, so each row is one car.")


def _could_be_counts(texts: list[str]) -> bool:
    numbers = [value for text in texts for value in list(cells.readings(text).values())[:1]]
    if not numbers or len(numbers) < 0.9 * len(texts) or max(numbers) <= 1:
        return False
    counting_up = len(numbers) > 3 and sum(b == a + 1 for a, b in pairwise(numbers)) > 0.7 * len(numbers)
    return not counting_up and sorted(numbers)[len(numbers) // 2] <= 500 and all(n == int(n) for n in numbers)


def _column_layout(table: Table, values: dict[int, list[str]], known: Collection[str]) -> ColumnLayout:
    labels, total = table.header.labels, table.header.columns.get("cars")
    directions: list[int] = []
    ignored: list[int] = []
    for column, texts in values.items():
        wordy = bool(texts) and not any(map(cells.readings, texts[:50]))
        if labels[column] in known:
            directions.append(column)
        elif cells.is_total(labels[column], bare=True) and total is None:
            total = column
        else:
            (ignored if wordy or _is_other_figure(table, labels[column]) else directions).append(column)
    if not directions or table.options.layout in ("cuts", "cars"):
        among = table.labels(column for column, label in enumerate(labels) if label)
        fix = f"Rename it to 'direction', or give {table.how_to_set('direction_column', 'HEADER')}."
        raise table.findings.refusal(f"there is no direction column among {among}", fix, table.header_row)
    _check_columns(table, directions, ignored, known)
    table.findings.note(
        f"there is no direction column, so these columns are directions: {table.labels(directions)}."
    )
    table.note_ignored(ignored)
    return ColumnLayout(table, directions, total)


def _is_other_figure(table: Table, label: str) -> bool:
    """'Weight' is no direction, but among headers in small letters 'TON' is a station's code."""
    is_code = (
        label.isupper()
        and len(label) <= 4
        and not table.header.labels[table.header.columns["train"]].isupper()
    )
    return headers.is_not_ours(label) and not is_code


def _check_sums(table: Table, layout: ColumnLayout, rows: list[Row], known: Collection[str]) -> None:
    """A column of sums under a header that we do not know would double the cars; one with none, lose some."""
    labels = table.header.labels
    rows = [row for row in rows[:50] if len(row) == len(labels)]
    nameless = [column for column in range(min(layout.directions), len(labels)) if not labels[column]]
    for column in nameless:
        if any(cells.readings(row[column]) for row in rows):
            fix = "Give it its direction's name, or 'Total', or delete it."
            table.findings.fault(f"column {column + 1} has numbers, but no header", fix, table.header_row)
    if len(layout.directions) < 3 or table.options.layout == "directions":
        return
    sums = [(row, cars) for row in rows if (cars := layout.stated_cars(row))]
    for column in layout.directions:
        halves = all(cars / 2 in cells.readings(row[column]).values() for row, cars in sums)
        if halves and len(sums) > 1 and labels[column] not in known:
            fix = f"Rename it to 'Total', or give {table.how_to_set('layout', 'directions')} if it is a direction."
            table.findings.fault(
                f"{table.labels([column])} is the sum of the other columns", fix, table.header_row
            )


def _check_row_is_train(table: Table, rows: list[Row]) -> None:
    """Rows of cuts under headers that we do not know must not pass for a column a direction."""
    columns = [
        table.header.columns[name] for name in ("train", "day", "time") if name in table.header.columns
    ]
    trains = [
        tuple(row[column] for column in columns) for row in rows if len(row) > max(columns) and any(row)
    ]
    if len(set(trains)) < 0.7 * len(trains) and "no_hump" not in table.header.columns:
        fix = (
            f"Name it with {table.how_to_set('direction_column', 'HEADER')}, or give "
            f"{table.how_to_set('layout', 'directions')} if each direction has a column."
        )
        raise table.findings.refusal(
            "trains have several rows, but there is no direction column", fix, table.header_row
        )


def _check_columns(table: Table, directions: list[int], ignored: list[int], known: Collection[str]) -> None:
    names = [table.header.labels[column] for column in directions]
    if len(names) == 1 and names[0] not in known and table.options.layout != "directions":
        fix = (
            f"Name your columns with {table.how_to_set('direction_column', 'HEADER')} and "
            f"{table.how_to_set('cars_column', 'HEADER')}, or give {table.how_to_set('layout', 'directions')} "
            f"if {shown(names[0])} is a direction."
        )
        message = f"there is no direction column among {table.labels(sorted(directions + ignored))}"
        raise table.findings.refusal(message, fix, table.header_row)
    for name in sorted({name for name in names if names.count(name) > 1}):
        table.findings.fault(
            f"two columns are headed {shown(name)}", "Join or rename them.", table.header_row
        )
