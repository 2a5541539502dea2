"""The inbound table as trains."""

from collections.abc import Collection
from operator import itemgetter
from typing import Any

from yardplan.io.findings import BadCell, name_rows, shown, some
from yardplan.io.tables.layouts import ColumnLayout, choose_layout
from yardplan.io.tables.listing import Entry, Listing
from yardplan.io.tables.table import Row, Table
from yardplan.io.tables.times import Calendar
from yardplan.io.values import cells
from yardplan.model import Cut, InboundTrain, limits
from yardplan.model.trains import merge_cuts

_MOST_REMEMBERED = 200_000


class InboundListing(Listing[Cut]):
    """The rows of an inbound table."""

    def __init__(self, table: Table, directions: Collection[str]) -> None:
        super().__init__(table)
        self.layout = choose_layout(table, directions)
        self._known = directions
        self._totals: list[tuple[int, float | None]] = []
        self._read_rows()

    def _read_rows(self) -> None:
        """Nearly every row repeats the train above and a cut seen before, and costs just two look-ups."""
        table, columns = self.table, self.table.header.columns
        train_of = itemgetter(
            *(columns[name] for name in ("train", "time", "day", "through") if name in columns)
        )
        cuts_of = itemgetter(*self.layout.columns)
        width = len(table.header.labels)
        seen: dict[Any, tuple[Cut, ...]] = {}
        train, entry = None, Entry[Cut](0, "", "", "")
        for number, raw in table.rows:
            row = raw if len(raw) == width else table.fitted(number, raw)
            if row is None:
                continue
            cuts = seen.get(cuts_of(row))
            if cuts is None or train_of(row) != train:
                if self.is_aside(number, row) or self._is_total(number, row):
                    continue
                if train_of(row) != train:
                    train, entry = train_of(row), self.start_entry(number, row)
                if cuts is None:
                    cuts = self._cuts(number, row, entry)
                    if self._is_ordinary(cuts) and len(seen) < _MOST_REMEMBERED:
                        seen[cuts_of(row)] = cuts
            entry.items += cuts

    def _is_ordinary(self, cuts: tuple[Cut, ...]) -> bool:
        """Whether the same cells mean the same cuts on any row."""
        if len(cuts) != 1 or isinstance(self.layout, ColumnLayout):
            return False
        return cuts[0].direction != "through" and not cells.is_total(cuts[0].direction)

    def _cuts(self, number: int, row: Row, entry: Entry[Cut]) -> tuple[Cut, ...]:
        named = entry if entry.name or len(self.entries) < 2 else self.entries[-2]
        try:
            return self.layout.cuts(row, bool(entry.through or named.through))
        except BadCell as bad:
            self.table.findings.fault(bad.message, bad.fix, number)
            return ()

    def _is_total(self, number: int, row: Row) -> bool:
        """A row of sums has a label such as 'Total', or else nothing but the right sum."""
        if self.table.options.exact:
            return False
        name, time, direction = (cells.trimmed(self.cell(row, key)) for key in ("train", "time", "direction"))
        if direction and not cells.is_total(name, bare=True) and not cells.is_total(time):
            total = self._is_total_direction(row, direction, alone=not name and not time)
        elif name and time and not cells.is_total(name, bare=True):
            total = cells.is_total(time)
        elif time and direction and not cells.is_total(time):
            total = False
        else:
            total = any(map(cells.is_total, row)) or (not name and self._adds_up(row))
        if total:
            self._totals.append((number, self.layout.stated_cars(row)))
        return total

    def _is_total_direction(self, row: Row, label: str, alone: bool) -> bool:
        """'SUM' may as well be a station's code, and 'Total' an oil company's siding."""
        if label in self._known or label == "SUM" or not cells.is_total(label, bare=True):
            return False
        return alone or self._adds_up(row)

    def _adds_up(self, row: Row) -> bool:
        """Whether the row's cars are those of the train above, or of all trains so far."""
        stated, cars = self.layout.stated_cars(row), 0
        for entry in reversed(self.entries if stated else []):
            cars += sum(cut.cars for cut in entry.items)
            if cars >= (stated or 0):
                return cars == stated and (bool(entry.name) or entry is self.entries[0])
        return False

    def describe(self, entry: Entry[Cut]) -> str:
        return f"{sum(cut.cars for cut in entry.items)} cars"

    def directions(self) -> set[str]:
        """Every direction in the table."""
        return {cut.direction for cut in set().union(*(entry.items for entry in self.entries))}

    def trains(self, calendar: Calendar) -> list[InboundTrain]:
        """The trains, in the order of the file. Raises every fault of the table."""
        findings = self.table.findings
        entries = self.merged(calendar)
        trains = []
        for entry in entries:
            cuts = merge_cuts(entry.items, no_hump_too=self.layout.row_is_car)
            train = InboundTrain(entry.name, entry.time_s, tuple(cuts), bool(entry.through))
            if train.cars > limits.TRAIN_CARS:
                message = f"train {shown(train.name)} has {train.cars:,} cars, above the limit of {limits.TRAIN_CARS:,}"
                findings.fault(message, "Check the cars column.", entry.row)
            trains += [train] if cuts else []
        findings.raise_faults()
        if not entries:
            findings.note("there are no trains in it.")
        if empty := [shown(entry.name) for entry in entries if not entry.items]:
            findings.note(f"left out, as they have no cars: {some(empty)}.")
        self._note_totals(trains)
        return trains

    def _note_totals(self, trains: list[InboundTrain]) -> None:
        if not self._totals:
            return
        self.table.findings.note(f"ignored the totals in {name_rows([row for row, _ in self._totals])}.")
        row, stated = self._totals[-1]
        cars = sum(train.cars for train in trains)
        if len(self._totals) == 1 and stated not in (None, cars):
            self.table.findings.note(
                f"row {row} gives a total of {stated:,.0f} cars, but {cars:,} were read."
            )
