"""One cell as a clock time, a duration, a day or a date."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Any

from yardplan.io.findings import BadCell, shown
from yardplan.io.values import cells
from yardplan.model.units import DAY_S, HOUR_S, seconds

_CLOCK = re.compile(
    r"(?<![\d:])(?P<h>\d{1,5})(?:[:h时](?P<m>\d\d)分?(?::(?P<s>\d\d(?:[.,]\d{1,9})?))?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?| ?(?:uhr|hrs|h))?"
    r"(?: ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)| ?\(?\+(?P<later>\d)d?\)?)?$"
)
# Three decimals might be thousands.
_AMOUNT = r"(\d{1,8}(?:[.,](?!\d{3}\D)\d+)?)"
_DURATION = re.compile(
    rf"(?=\d)(?:(?!0\d|\d{{4}}){_AMOUNT} ?(?:h|hrs?|hours?) ?)?(?:{_AMOUNT} ?min(?:ute)?s?\.?)?"
)
_DAY_NUMBER = re.compile(r"(?:day|d|tag|jour|第)? ?(\d{1,4})(?:\.0+)?天?")
_ELAPSED_DAYS = re.compile(r"(\d{1,4}) ?(?:d|days?)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. 年]) ?(\d{1,2}|[a-zä]{3,9})(?:st|nd|rd|th)?[-/., 月]{1,2}(\d{1,4})日?"
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH_OF = {name: number for number, name in enumerate(_MONTHS, 1)} | {
    "mär": 3,
    "mai": 5,
    "okt": 10,
    "dez": 12,
}
_EXCEL_DAY_0 = date(1899, 12, 30)
_TIME_FIX = (
    "Write minutes (150), a clock time (02:30), a day and time (day 2 02:30) or a date (2025-03-04 02:30)."
)


@dataclass(frozen=True)
class Moment:
    """A time as one cell gives it.

    `seconds` count from the midnight of its day if it is `on_clock`, and otherwise from minute 0.
    `day` counts from 1. `dates` holds the date under each order of day, month and year that makes one.
    """

    seconds: int = 0
    on_clock: bool = False
    day: int | None = None
    dates: dict[str, date] | None = None
    zone_s: int | None = None


def moment(cell: Any) -> Moment:
    """A time that is not a bare number."""
    if isinstance(cell, timedelta):
        return Moment(round(cell.total_seconds()), on_clock=timedelta(0) <= cell < timedelta(days=1))
    if isinstance(cell, time):
        return Moment(_since_midnight(cell), on_clock=True)
    if isinstance(cell, date):
        return _from_date(cell)
    text = cells.plain(cell)[:80]
    if duration := _DURATION.fullmatch(text):
        hours, minutes = (float((part or "0").replace(",", ".")) for part in duration.groups())
        return Moment(seconds(round(hours * 60 + minutes, 9)))
    if not (clock := _CLOCK.search(text)):
        if dates := _dates(text):
            return Moment(dates=dates)
        raise BadCell(f"{shown(cell)} is not a time", _TIME_FIX)
    found = _from_clock(clock, cell)
    before = re.sub(r"(?<=\d)t$|[ ,/_-]+$| at $", "", text[: clock.start()])
    if not before and clock.start() == 0:
        return found
    if days := _ELAPSED_DAYS.fullmatch(before):
        return Moment(int(days[1]) * DAY_S + found.seconds)
    if (number := _DAY_NUMBER.fullmatch(before)) and text[clock.start() - 1] in " ,/-天":
        return replace(found, day=int(number[1]))
    if dates := _dates(before):
        # A time of day that has passed through a spreadsheet may carry its day 0 along.
        epoch = {_EXCEL_DAY_0, date(1899, 12, 31)}.intersection(dates.values())
        return found if epoch else replace(found, dates=dates)
    raise BadCell(f"{shown(cell)} is not a time", _TIME_FIX)


def day(cell: Any) -> Moment:
    """A cell of the day column: a day's number or a date."""
    text = cells.plain(cell)[:80]
    if number := _DAY_NUMBER.fullmatch(text):
        return Moment(day=int(number[1]))
    for value in cells.readings(cell).values():
        if 0 <= value < 100_000 and value == int(value):
            return from_serial(value) if value >= 20_000 else Moment(day=int(value))
    try:
        if dates := moment(cell).dates:
            return Moment(dates=dates)
    except BadCell:
        pass
    raise BadCell(
        f"{shown(cell)} is not a day" if text else "the day is missing",
        "Write the day's number, counted from 1, or a date (2025-03-04).",
    )


def from_serial(days: float) -> Moment:
    """A spreadsheet's own number for a time: a date if it is large enough to be one, or else days."""
    if not 20_000 <= days < 100_000:
        return Moment(round(days * DAY_S), on_clock=0 <= days < 1)
    return Moment(round(days % 1 * DAY_S), True, dates={"": _EXCEL_DAY_0 + timedelta(int(days))})


def _since_midnight(clock: time) -> int:
    return clock.hour * HOUR_S + clock.minute * 60 + clock.second + (clock.microsecond >= 500_000)


def _from_date(cell: date) -> Moment:
    clock = _since_midnight(cell.time()) if isinstance(cell, datetime) else 0
    on = date(cell.year, cell.month, cell.day)
    if on.year > 1900:
        return Moment(clock, isinstance(cell, datetime), dates={"": on})
    # A time of 24 hours or more, in a cell formatted hh:mm. Excel believes in 29 February 1900.
    days = (on - _EXCEL_DAY_0).days - (on < date(1900, 3, 1))
    return Moment(max(0, days) * DAY_S + clock, on_clock=True)


def _from_clock(clock: re.Match[str], cell: Any) -> Moment:
    hours, minutes = int(clock["h"]), int(clock["m"] or 0)
    rest = float((clock["s"] or "0").replace(",", "."))
    if minutes >= 60 or rest >= 60 or (clock["half"] and hours > 12):
        raise BadCell(f"{shown(cell)} is not a time on the clock", _TIME_FIX)
    if clock["half"]:
        hours = hours % 12 + 12 * (clock["half"] == "p")
    zone_s = None
    if clock["zone"]:
        digits = re.sub(r"\D", "", clock["zone"]).ljust(4, "0")
        zone_s = (int(digits[:2]) * HOUR_S + int(digits[2:]) * 60) * (-1 if "-" in clock["zone"] else 1)
    total = int(clock["later"] or 0) * DAY_S + hours * HOUR_S + minutes * 60 + int(rest + 0.5)
    return Moment(total, on_clock=True, zone_s=zone_s)


def _dates(text: str) -> dict[str, date]:
    """The date under each order that gives one. The key '' stands for a date that needs no order."""
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", text))
    if not (found := _DATE.fullmatch(text)):
        return {}
    first, mark, second, third = found.groups()
    if first.isalpha() or (len(first) == 4) or second.isalpha():
        orders = {"": "mdy" if first.isalpha() else "ymd" if len(first) == 4 else "dmy"}
    else:
        orders = {order: order for order in ("dmy", "mdy", "ymd")}
        # Nobody writes the month first with dots.
        orders = {"dmy": "dmy", "ymd": "ymd"} if mark == "." and int(second) <= 12 else orders
    dates = {
        key: _date(dict(zip(order, (first, second, third), strict=True))) for key, order in orders.items()
    }
    return {key: value for key, value in dates.items() if value}


def _date(parts: dict[str, str]) -> date | None:
    if len(parts["y"]) not in (2, 4):
        return None
    try:
        year = int(parts["y"]) + 2000 * (len(parts["y"]) == 2)
        on = date(year, _MONTH_OF.get(parts["m"][:3]) or int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None
    return on if 1899 <= year < 3000 else None
