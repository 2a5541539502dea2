"""Time on an axis: day and clock, or real dates where the scenario has a start."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from yardplan.model.units import DAY_S
from yardplan.report.style import axis

# Without a start, day 1 is drawn as the first day of a leap year, and ticks show the day of the year.
_DAY_ONE = datetime(2024, 1, 1)
_DAY_MS = DAY_S * 1000


@dataclass(frozen=True)
class Timeline:
    """Places seconds on an axis that reaches `until_s`."""

    start: datetime | None
    until_s: int

    @property
    def origin(self) -> datetime | None:
        """The date that second 0 is drawn at; None past 366 days, where the axis counts days."""
        return self.start or (_DAY_ONE if self.until_s <= 366 * DAY_S else None)

    def at(self, times_s: ArrayLike) -> list[Any]:
        """Places on the axis. Dates go as text: Plotly would shift numbers by the reader's time zone."""
        whole = np.rint(np.asarray(times_s, dtype=float)).astype(np.int64)
        places = (
            np.round(whole / DAY_S + 1, 6)
            if self.origin is None
            else (np.datetime64(self.origin, "s") + whole.astype("timedelta64[s]")).astype(str)
        )
        return list(places.tolist())

    def place(self, time_s: int) -> Any:
        """One place on the axis."""
        return self.at([time_s])[0]

    def lengths(self, durations_s: ArrayLike) -> list[Any]:
        """Lengths of bars along the axis."""
        seconds = np.asarray(durations_s)
        return list((np.round(seconds / DAY_S, 6) if self.origin is None else seconds * 1000).tolist())

    def axis(self, from_s: int, to_s: int, **settings: Any) -> dict[str, Any]:
        """A zoomable axis that first shows that span."""
        shown = axis(range=self.at([from_s, to_s]), fixedrange=False, tickangle=0)
        return shown | self._ticks() | settings

    def _ticks(self) -> dict[str, Any]:
        if self.origin is None:
            return {"type": "linear", "tickprefix": "day ", "hoverformat": ".2f"}
        hours, days, hover = (
            ("%H:%M<br>%-d %b", "%-d %b<br>%Y", "%Y-%m-%d %H:%M")
            if self.start
            else ("%H:%M<br>day %-j", "day %-j", "day %-j %H:%M")
        )
        return {
            "type": "date",
            "hoverformat": hover,
            "tickformatstops": [
                {"dtickrange": [None, _DAY_MS - 1], "value": hours},
                {"dtickrange": [_DAY_MS - 1, None], "value": days},
            ],
        }
