"""An operating plan: every track, engine and time. Times are seconds; numbers count from 1."""

from dataclasses import dataclass, field
from typing import NamedTuple

from yardplan.model.scenario import Scenario


class Move(NamedTuple):
    """Cars of one direction that go onto, or come off, one bowl track."""

    direction: str
    cars: int
    track: int


@dataclass(frozen=True, slots=True)
class InboundRun:
    """What happens to an inbound train; None for what does not.

    The cars of a direction fill that direction's `cuts` in the order listed.
    """

    train: str
    enter_s: int | None = None
    track: int | None = None
    hump_engine: int | None = None
    hump_lead: int | None = None
    hump_start_s: int | None = None
    hump_end_s: int | None = None
    cuts: tuple[Move, ...] = ()


@dataclass(frozen=True, slots=True)
class ThroughRun:
    """E7: a through train's call at a departure track; None if it never enters."""

    train: str
    enter_s: int | None = None
    track: int | None = None
    depart_s: int | None = None


@dataclass(frozen=True, slots=True)
class OutboundRun:
    """An outbound train. One that bears a booked train's name is that train (E1)."""

    train: str
    engine: int
    track: int
    start_s: int
    end_s: int
    depart_s: int
    pulls: tuple[Move, ...]

    @property
    def cars(self) -> int:
        """The train's length."""
        return sum(pull.cars for pull in self.pulls)


@dataclass(frozen=True, slots=True)
class LockUp:
    """From `time_s` on, `train` can never move; `facility` is the one that lacks room."""

    time_s: int
    train: str
    facility: str
    cause: str
    remedy: str


@dataclass(frozen=True)
class Plan:
    """A plan for a scenario. A booked train that is not among `outbound` is annulled.

    `stated_dwell_min` is the R7 that a plan file claims, for the checker to verify.
    """

    inbound: tuple[InboundRun, ...] = field(repr=False)
    outbound: tuple[OutboundRun, ...] = field(repr=False)
    through: tuple[ThroughRun, ...] = field(default=(), repr=False)
    lock_up: LockUp | None = None
    stated_dwell_min: float | None = field(default=None, compare=False)

    def mean_dwell_min(self, scenario: Scenario) -> float:
        """R7: the mean, over all cars, of the time from arrival to departure or the horizon."""
        horizon = scenario.horizon_s
        total = sum(train.cars * (horizon - train.arrival_s) for train in scenario.trains)
        total += sum(entry.cars for entry in scenario.initial) * horizon
        total -= sum(run.cars * max(0, horizon - run.depart_s) for run in self.outbound)
        return total / 60 / max(1, scenario.cars)
