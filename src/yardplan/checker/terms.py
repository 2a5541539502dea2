"""The scenario as the rules read it, worked out from its keys.

The model has helpers for most of this, but the engine uses those: a fault in one would make a
wrong plan and approve it too.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from yardplan.checker.closures import Closures
from yardplan.model import BookedTrain, InboundTrain, Scenario
from yardplan.model.units import seconds


class Call(NamedTuple):
    """One run of an inbound train."""

    train: InboundTrain
    arrival_s: int


class Booking(NamedTuple):
    """One run of a booked train."""

    train: BookedTrain
    departure_s: int


class Terms:
    """The trains, sizes and times that a plan is held to."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.horizon_s = seconds(scenario.horizon_min)
        self.closures = Closures(scenario.closure)
        self._period_s = seconds(scenario.repeat_min) if scenario.repeat_min else None
        self._rate = Fraction(str(scenario.hump.cars_per_min))
        calls = {
            name: Call(train, time)
            for train in scenario.inbound
            for name, time in self._runs(train.name, train.arrival_s)
        }
        self.inbound = {name: call for name, call in calls.items() if not call.train.through}
        self.through = {name: call for name, call in calls.items() if call.train.through}
        self.booked = {
            name: Booking(train, time)
            for train in scenario.timetable
            for name, time in self._runs(train.name, train.departure_s)
        }
        self.numbers = {
            "arrival track": scenario.arrival.tracks,
            "hump lead": scenario.hump.leads,
            "hump engine": scenario.hump.engines,
            "bowl track": scenario.bowl.tracks,
            "assembly engine": scenario.assembly.engines,
            "departure track": scenario.departure.tracks,
        }
        self._lengths = {
            "arrival track": scenario.arrival.track_cars,
            "bowl track": scenario.bowl.track_cars,
            "departure track": scenario.departure.track_cars,
        }

    def exists(self, kind: str, number: int) -> bool:
        """Whether the yard has that track, lead or engine."""
        return 1 <= number <= self.numbers[kind]

    def holds(self, kind: str, number: int) -> int | None:
        """E5: the cars that a track holds; None for no limit, or no such track."""
        lengths = self._lengths[kind]
        if not self.exists(kind, number):
            return None
        return lengths[number - 1] if isinstance(lengths, tuple) else lengths

    def rolling_s(self, train: InboundTrain) -> int:
        """R2: the time that a train's cars take over the hump."""
        return -(-60 * train.cars * self._rate.denominator // self._rate.numerator)

    def _runs(self, name: str, time_s: int) -> Iterator[tuple[str, int]]:
        """E2: the name and time of each run before the horizon."""
        run = 1
        while time_s < self.horizon_s:
            yield (name if run == 1 else f"{name}#{run}"), time_s
            if self._period_s is None:
                return
            run, time_s = run + 1, time_s + self._period_s
