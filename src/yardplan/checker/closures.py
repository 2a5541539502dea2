"""E4: when each track, lead and engine is closed."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate

from yardplan.model import Closure
from yardplan.model.units import seconds

_KINDS = {
    "arrival": "arrival track",
    "hump": "hump lead",
    "bowl": "bowl track",
    "assembly": "assembly engine",
    "departure": "departure track",
}


class _Calendar:
    """The closures of one thing. Repeats are found by arithmetic, as they go on for ever."""

    def __init__(self, closures: list[Closure]) -> None:
        once = sorted((seconds(c.from_min), seconds(c.to_min)) for c in closures if not c.every_min)
        self._starts = [start for start, _ in once]
        self._reach = list(accumulate((end for _, end in once), max))
        self._repeating = [
            (seconds(c.from_min), seconds(c.to_min), seconds(c.every_min)) for c in closures if c.every_min
        ]

    def overlaps(self, since: int, until: int) -> bool:
        begun = bisect_left(self._starts, until)
        if begun and self._reach[begun - 1] > since:
            return True
        for start, end, period in self._repeating:
            over = max(0, (since - end) // period + 1)
            if start + over * period < until:
                return True
        return False


class Closures:
    """All of a scenario's closures, by what they close."""

    def __init__(self, closures: Iterable[Closure]) -> None:
        found: defaultdict[tuple[str, int | None], list[Closure]] = defaultdict(list)
        for closure in closures:
            kind = "hump engine" if closure.hump_engine else _KINDS[closure.facility]
            found[kind, closure.number].append(closure)
        self._calendars = {key: _Calendar(own) for key, own in found.items()}

    def __bool__(self) -> bool:
        return bool(self._calendars)

    def overlap(self, kind: str, number: int, since: int, until: int) -> bool:
        """Whether that thing is closed at any second of the half-open span."""
        calendars = (self._calendars.get((kind, key)) for key in (None, number))
        return any(calendar.overlaps(since, until) for calendar in calendars if calendar)
