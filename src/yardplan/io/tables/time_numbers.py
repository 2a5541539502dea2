"""Bare numbers in a time column: their decimal mark and their unit, judged from the whole column."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from yardplan.io.findings import BadCell, shown
from yardplan.io.tables.table import Table
from yardplan.io.values import cells, moments
from yardplan.io.values.moments import Moment
from yardplan.model.units import HOUR_S, exact

_SECONDS_IN = {"min": 60, "h": HOUR_S, "s": 1}
# So many times in a row all pass for hhmm only by a chance of 0.6 ** 12 if they are minutes.
_ENOUGH_FOR_HHMM = 12


def read_numbers(
    table: Table, numbers: Mapping[int, Any], period_s: int, among_clocks: bool
) -> dict[int, Moment]:
    """The times of these cells, by row. `period_s` is the time that the table should cover."""
    decimal = table.options.decimal or _decimal_mark(table, list(numbers.values()))
    values: dict[int, float] = {}
    for row, cell in numbers.items():
        try:
            value = cells.number(cell, decimal)
        except BadCell as bad:
            raise table.findings.refusal(bad.message, bad.fix, row) from None
        if value is None:
            table.findings.fault(
                f"{shown(cell)} does not have the decimal mark '{decimal}'", "Correct it.", row
            )
        else:
            values[row] = value
    unit = table.header.unit or table.options.time_unit
    if table.options.time_unit not in (None, unit):
        table.findings.note(f"time_unit is not used, since the header gives the unit {unit}.")
    unit = unit or _infer_unit(table, numbers, values, period_s, among_clocks)
    found = {}
    for row, value in values.items():
        try:
            found[row] = _moment(value, unit, dotted=not cells.plain(numbers[row]).isdigit())
        except BadCell as bad:
            table.findings.fault(bad.message, bad.fix, row)
    return found


def _moment(value: float, unit: str, dotted: bool) -> Moment:
    if unit == "days":
        return moments.from_serial(min(value, 1e12)) if value >= 0 else Moment(-1)
    if unit == "hhmm":
        hours, minutes = divmod(round(min(value, 1e12) * (100 if dotted else 1)) if value >= 0 else -1, 100)
        if minutes >= 60:
            raise BadCell(f"{shown(value)} is not a time in the form hhmm", "Write 0230 for half past two.")
        return Moment(hours * HOUR_S + minutes * 60, on_clock=True)
    if value == int(value):
        return Moment(int(value) * _SECONDS_IN[unit])
    top, bottom = exact(value).as_integer_ratio()
    return Moment((2 * top * _SECONDS_IN[unit] + bottom) // (2 * bottom))


def _decimal_mark(table: Table, column: list[Any]) -> str | None:
    """The mark that settles values such as '1,234', if there are any and the column shows it."""
    found = [cells.readings(cell) for cell in column]
    unclear = [cell for cell, reading in zip(column, found, strict=True) if len(set(reading.values())) > 1]
    if not unclear:
        return None
    shown_marks = {mark for reading in found if len(reading) == 1 for mark in reading}
    if shown_marks:
        return shown_marks.pop() if len(shown_marks) == 1 else None
    used = {mark for mark in ".," if any(mark in cell for cell in unclear)}
    ungrouped = any(re.fullmatch(r"\d{4,}", cells.plain(cell)) for cell in column)
    if len(used) == 1 and (ungrouped or (used == {"."} and table.separator == ",")):
        return used.pop()
    # Whatever writes 1,070 for 1.07 would write 60,000 for 60.
    padded = any(cells.plain(cell).endswith("0") for cell in unclear)
    if len(used) == 1 and padded and any(re.fullmatch(r"[1-9]\d*", cells.plain(cell)) for cell in column):
        return {".": ",", ",": "."}[used.pop()]
    in_order = [mark for mark in ".," if all(a[mark] <= b[mark] for a, b in pairwise(found))]
    if len(in_order) != 1 or len(found) < 4:
        return None
    value = cells.readings(unclear[0])[in_order[0]]
    table.findings.note(f"read {shown(unclear[0])} as {value:g}, since only then are the times in order.")
    return in_order[0]


def _infer_unit(
    table: Table, numbers: Mapping[int, Any], values: Mapping[int, float], period_s: int, among_clocks: bool
) -> str:
    """Minutes, unless the numbers look like something else."""
    distinct = set(values.values())
    if distinct <= {0}:
        return "min"
    label = table.labels([table.header.columns["time"]])
    hhmm = all(value == int(value) and value % 100 < 60 and 0 <= value <= 2400 for value in distinct)
    if (
        hhmm
        and all(re.fullmatch(r"\d{4}", cells.plain(cell)) for cell in numbers.values())
        and min(distinct) < 1000
    ):
        table.findings.note(f"read the times under {label} as hours and minutes (hhmm).")
        return "hhmm"
    by_day = "day" in table.header.columns
    rivals = {
        "h": among_clocks or max(distinct) <= (48 if by_day else 1.25 * period_s / HOUR_S),
        "hhmm": hhmm and (among_clocks or sum(value > 100 for value in distinct) >= _ENOUGH_FOR_HHMM),
        "days": max(distinct) < 1 or (min(distinct) > max(30_000, period_s / 60) and max(distinct) < 80_000),
        "s": max(distinct) > 10 * period_s / 60 and not by_day and all(value % 60 == 0 for value in distinct),
    }
    if units := [unit for unit, possible in rivals.items() if possible]:
        row = max(values, key=values.__getitem__)
        message = f"the header {label} gives no unit, and {shown(numbers[row])} may not be minutes"
        raise table.findings.refusal(message, f"Give {table.how_to_set('time_unit', 'min', *units)}.", row)
    table.findings.note(
        f"read the numbers under {label} as minutes; {table.how_to_set('time_unit', 'h')} is for hours."
    )
    return "min"
