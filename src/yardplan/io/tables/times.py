"""A table's times as seconds of the plan. What one cell leaves open, the whole column may settle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any

from yardplan.io.findings import BadCell, shown
from yardplan.io.tables.table import Table
from yardplan.io.tables.time_numbers import read_numbers
from yardplan.io.values import cells, moments
from yardplan.io.values.moments import Moment
from yardplan.model import limits
from yardplan.model.units import DAY_S, HOUR_S, clock

_UNDECIDED = {"tbd", "tba", "tbc", "t.b.d.", "t.b.a.", "t.b.c."}
Stamps = Mapping[int, tuple[Any, Any]]
"""By row, the cell of the day column ('' if there is none) and that of the time column."""


@dataclass(frozen=True)
class Calendar:
    """What the scenario says about time."""

    horizon_s: int
    repeat_s: int | None = None
    start: datetime | None = None

    def starting_with(self, times: Iterable[Moment]) -> "Calendar":
        """Without a start of its own, a plan starts at midnight on the first date of its tables."""
        dates = [moment.dates[""] for moment in times if moment.dates]
        return replace(self, start=datetime.combine(min(dates), time())) if dates and not self.start else self

    def seconds(self, moment: Moment) -> int:
        """Seconds from minute 0."""
        total = moment.seconds + ((moment.day or 1) - 1) * DAY_S
        if self.start and moment.dates:
            total += (moment.dates[""] - self.start.date()).days * DAY_S
        if self.start and (moment.on_clock or moment.dates or moment.day):
            total -= self.start.hour * HOUR_S + self.start.minute * 60 + self.start.second
            if total < 0 and self.repeat_s and not moment.dates:
                total %= self.repeat_s
        if total < 0:
            start = f" ({clock(0, self.start)})" if self.start else ""
            raise BadCell(
                f"the time is before the start of the plan{start}", "Correct the time, or the key start."
            )
        if total > limits.MINUTES * 60:
            raise BadCell(
                "the time is over ten years after the start of the plan", "Correct it, or its unit."
            )
        return total


def is_undecided(cell: Any) -> bool:
    """Whether the cell says that there is no time yet."""
    return isinstance(cell, str) and cell.strip().lower() in _UNDECIDED


def read_times(table: Table, stamps: Stamps, calendar: Calendar) -> dict[int, Moment]:
    """The time of each row. A row with a fault is left out; each date is under the key ''."""
    numbers, found = {}, {}
    for row, (_, cell) in stamps.items():
        try:
            cells.refuse_error(cell)
            if cells.readings(cell):
                numbers[row] = cell
            else:
                found[row] = moments.moment(cell)
        except BadCell as bad:
            table.findings.fault(bad.message, bad.fix, row)
    if len(found) > 1 and all(moment.dates and not moment.on_clock for moment in found.values()):
        fix = f"Add the times, or name their column with {table.how_to_set('time_column', 'HEADER')}."
        table.findings.fault("there are dates, but no times of day", fix, min(found))
    if numbers:
        found |= read_numbers(
            table, numbers, calendar.repeat_s or calendar.horizon_s, among_clocks=bool(found)
        )
    found = _settle_dates(
        table, dict(sorted(found.items())), {row: cell for row, (_, cell) in stamps.items()}
    )
    if "day" in table.header.columns:
        found = _with_days(table, found, {row: cell for row, (cell, _) in stamps.items()})
    return _in_one_zone(table, _past_midnight(table, _days_from_one(table, found), calendar))


def _with_days(table: Table, times: dict[int, Moment], column: Mapping[int, Any]) -> dict[int, Moment]:
    """Join the day column to the times that have no day of their own."""
    days: dict[int, Moment] = {}
    if not any(map(cells.trimmed, column.values())):
        return times
    for row, moment in times.items():
        try:
            if not moment.dates and moment.day is None:
                days[row] = moments.day(column[row])
        except BadCell as bad:
            table.findings.fault(bad.message, f"{bad.fix} {_to_ignore_days(table)}", row)
    days = _settle_dates(table, days, column)
    if not days or _days_are_counted_in(table, times, days):
        return times
    for row, day in days.items():
        if times[row].seconds >= 2 * DAY_S:
            fix = f"Count times from each day's midnight. {_to_ignore_days(table)}"
            table.findings.fault("the time runs to two days or more, yet there is a day column", fix, row)
        times[row] = replace(times[row], on_clock=True, day=day.day, dates=day.dates)
    return times


def _to_ignore_days(table: Table) -> str:
    label = table.header.labels[table.header.columns["day"]]
    return f"To do without the column, give {table.how_to_set('ignore_columns', label)}."


def _days_are_counted_in(table: Table, times: Mapping[int, Moment], days: Mapping[int, Moment]) -> bool:
    """Whether times run on from minute 0, so that the day column only repeats what they say."""
    shifts = {
        (day.dates[""].toordinal() if day.dates else day.day or 0) - times[row].seconds // DAY_S
        for row, day in days.items()
    }
    # Hours past 24 are a common way to write the night that follows a day.
    in_hours = (table.header.unit or table.options.time_unit) == "h"
    runs_on = any(times[row].seconds >= DAY_S * (2 if in_hours or times[row].on_clock else 1) for row in days)
    return runs_on and len(shifts) == 1 and (max(shifts) <= 1 or any(day.dates for day in days.values()))


def _days_from_one(table: Table, times: dict[int, Moment]) -> dict[int, Moment]:
    if not any(moment.day == 0 for moment in times.values()):
        return times
    table.findings.note("there is a day 0, so days count from 0 here and not from 1.")
    return {row: m if m.day is None else replace(m, day=m.day + 1) for row, m in times.items()}


def _settle_dates(table: Table, times: dict[int, Moment], column: Mapping[int, Any]) -> dict[int, Moment]:
    """Choose one order of day, month and year for the column."""
    unsettled = {
        row: moment.dates for row, moment in times.items() if moment.dates and "" not in moment.dates
    }
    if not unsettled:
        return times
    order = table.options.date_order or _date_order(table, unsettled, column)
    for row, dates in unsettled.items():
        if order in dates:
            times[row] = replace(times[row], dates={"": dates[order]})
        else:
            del times[row]
            fix = "Write all dates in one order, or correct date_order."
            table.findings.fault(f"{shown(column[row])} is not a date in the order {order}", fix, row)
    return times


def _date_order(table: Table, unsettled: Mapping[int, dict[str, date]], column: Mapping[int, Any]) -> str:
    read = {
        order: [dates[order] for dates in unsettled.values() if order in dates]
        for order in ("dmy", "mdy", "ymd")
    }
    most = max(map(len, read.values()))
    spans = {order: max(dates) - min(dates) for order, dates in read.items() if len(dates) == most}
    # Two-digit years always pass for days. The year only comes first if that makes for a shorter period.
    if (
        len(spans) > 1
        and "ymd" in spans
        and any(spans[order] <= spans["ymd"] for order in spans if order != "ymd")
    ):
        del spans["ymd"]
    for row, dates in unsettled.items():
        if len(choices := {dates[order] for order in spans if order in dates}) > 1:
            readings = " or ".join(f"{choice.day} {choice:%B %Y}" for choice in sorted(choices))
            message = f"the order of day and month is ambiguous: {shown(column[row])} may be {readings}"
            raise table.findings.refusal(message, f"Give {table.how_to_set('date_order', *spans)}.", row)
    return next(iter(spans))


def _past_midnight(table: Table, times: dict[int, Moment], calendar: Calendar) -> dict[int, Moment]:
    """Clock times without days that run 22:00, 23:30, 01:15 may have gone on to the next day."""
    if not all(m.on_clock and m.day is None and not m.dates and m.seconds <= DAY_S for m in times.values()):
        return times
    drops = {
        row: a.seconds - b.seconds for (_, a), (row, b) in pairwise(times.items()) if b.seconds < a.seconds
    }
    if not drops or table.options.midnight == "same_day":
        return times
    if table.options.midnight == "next_day":
        day = 1
        for row, moment in times.items():
            day += row in drops
            times[row] = replace(moment, day=day)
        return times
    if calendar.repeat_s and calendar.repeat_s <= DAY_S:
        return times
    room = calendar.horizon_s > DAY_S or (calendar.start and calendar.start.time() > time())
    steps = len({moment.seconds for moment in times.values()})
    if room and len(drops) <= max(1, steps / 3) and sorted(drops.values())[len(drops) // 2] >= 8 * HOUR_S:
        message = "the clock steps back here, and no day is given: this may be the next day or the same one"
        fix = f"Add a day column, or give {table.how_to_set('midnight', 'next_day', 'same_day')}."
        raise table.findings.refusal(message, fix, min(drops))
    if room:
        table.findings.note("no days are given, so all clock times are on day 1.")
    return times


def _in_one_zone(table: Table, times: dict[int, Moment]) -> dict[int, Moment]:
    """Times with different offsets from UTC, as around a change to summer time, keep their distances."""
    zones = [moment.zone_s for moment in times.values() if moment.zone_s is not None]
    if not zones:
        return times
    table.findings.note(f"times are taken at UTC{zones[0] / HOUR_S:+g}, the offset of the first one.")
    return {
        row: moment
        if moment.zone_s is None
        else replace(moment, seconds=moment.seconds + zones[0] - moment.zone_s)
        for row, moment in times.items()
    }
