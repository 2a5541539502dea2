"""A scenario's traffic, seen as a few days that could come again."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

from yardplan.errors import InputError, Problem
from yardplan.model import InboundTrain, Scenario
from yardplan.model.units import DAY_S, HOUR_S, seconds


@dataclass(frozen=True)
class Pattern:
    """Periods of equal length whose order does not matter: days, unless the scenario says otherwise.

    Attributes:
        trains: The trains to hump, with their times folded into one round of all the periods.
        through: The through trains, likewise.
        start_s, end_s: The part of the scenario's horizon that its traffic fills.
        note: What was taken for the pattern, in a sentence.
    """

    period_s: int
    periods: int
    trains: tuple[InboundTrain, ...]
    through: tuple[InboundTrain, ...]
    start_s: int
    end_s: int
    note: str

    @property
    def round_s(self) -> int:
        """The length of all the periods together."""
        return self.period_s * self.periods

    @cached_property
    def cars_per_day(self) -> float:
        """Cars to hump on a mean day."""
        return sum(train.cars for train in self.trains) * DAY_S / self.round_s

    @property
    def trains_per_day(self) -> float:
        """Trains to hump on a mean day."""
        return len(self.trains) * DAY_S / self.round_s

    @property
    def train_cars(self) -> float:
        """The mean length of a train."""
        return self.cars_per_day / self.trains_per_day


def pattern_of(scenario: Scenario) -> Pattern:
    """The pattern of a scenario's own traffic."""
    if not scenario.trains:
        fix = "Give it inbound trains that arrive before the horizon."
        raise InputError(Problem("there is no traffic to vary", fix, "inbound"))
    if scenario.repeat_min:
        period = seconds(scenario.repeat_min)
        note = f"The traffic repeats every {scenario.repeat_min:g} min, as in the scenario."
        given = [train for train in scenario.inbound if train.arrival_s < scenario.horizon_s]
        return Pattern(period, 1, *_fold(given, period), 0, scenario.horizon_s, note)
    given = [*scenario.trains, *scenario.through_trains]
    if scenario.horizon_s < DAY_S:
        period = scenario.horizon_s
        note = f"The horizon is under a day, so its {scenario.horizon_min:g} min are taken to repeat."
        return Pattern(period, 1, *_fold(given, period), 0, period, note)

    times = [train.arrival_s for train in scenario.trains]
    start, days = _days_covered(times)
    end = min(start + days * DAY_S, scenario.horizon_s)
    left_out = ""
    if _last_day_is_partial(times, start, days, scenario.horizon_s):
        days, end, left_out = days - 1, times[-1] + 1, " A part day at the end is left out of it."
    length = days * DAY_S
    folded = _fold([train for train in given if start <= train.arrival_s < start + length], length)
    note = f"The pattern is taken from the scenario's {days} day{'s' * (days > 1)} of traffic.{left_out}"
    # A timetable that is spelt out may differ from day to day, so its days must stay in their order.
    period, periods = (length, 1) if scenario.timetable else (DAY_S, days)
    return Pattern(period, periods, *folded, start, end, note)


def _days_covered(times: list[int]) -> tuple[int, int]:
    """When the first day begins, and how many there are. A day may run from 06:00 to 06:00."""
    days = (times[-1] - times[0]) // DAY_S + 1
    midnight = times[0] // DAY_S * DAY_S
    return (midnight if times[-1] < midnight + days * DAY_S else times[0]), days


def _last_day_is_partial(times: list[int], start_s: int, days: int, horizon_s: int) -> bool:
    """Counting such a day as a whole one would understate today's traffic, and so flatter the headroom."""
    if days == 1:
        return False
    by_day: dict[int, list[int]] = {}
    for time in times:
        by_day.setdefault((time - start_s) // DAY_S, []).append((time - start_s) % DAY_S)
    *others, last = by_day.values()
    usual_end = min(day[-1] for day in others)
    cut_off = horizon_s < start_s + (days - 1) * DAY_S + usual_end - HOUR_S
    stops_early = last[-1] < usual_end - 2 * HOUR_S and len(last) < 0.8 * median(map(len, others))
    return cut_off or stops_early


def _fold(
    trains: list[InboundTrain], length_s: int
) -> tuple[tuple[InboundTrain, ...], tuple[InboundTrain, ...]]:
    """The trains to hump and the through trains, each in order of their time within `length_s`."""
    folded = [replace(train, arrival_s=train.arrival_s % length_s) for train in trains]
    folded.sort(key=lambda train: train.arrival_s)
    return tuple(t for t in folded if not t.through), tuple(t for t in folded if t.through)
