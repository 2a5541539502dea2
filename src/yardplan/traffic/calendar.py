"""Carrying the timetable, through trains and closures on beyond a scenario's horizon."""

import math
from collections.abc import Iterator
from dataclasses import replace

from yardplan.model import BookedTrain, Closure, Scenario
from yardplan.model.units import seconds
from yardplan.traffic.pattern import Pattern


def laps(time_s: int, every_s: int, until_s: int) -> Iterator[tuple[str, int]]:
    """The suffix and time of each run of a train. Every run has a suffix, so no two names can clash."""
    times = range(time_s % every_s, max(until_s, time_s % every_s + 1), every_s)
    return ((f"#{lap}", time) for lap, time in enumerate(times, 1))


def booked_round(scenario: Scenario, pattern: Pattern) -> list[BookedTrain]:
    """The booked trains of one round of the pattern.

    A timetable that is spelt out often runs on after the last arrival, to clear the yard. Those
    trains would be counted twice, so each service gets one round from its first departure.
    """
    if scenario.repeat_min:
        return list(scenario.timetable)
    first: dict[frozenset[str], int] = {}
    return [
        train
        for train in sorted(scenario.timetable, key=lambda train: train.departure_s)
        if train.departure_s
        < first.setdefault(frozenset(train.directions), train.departure_s) + pattern.round_s
    ]


def timetable_until(scenario: Scenario, pattern: Pattern, until_s: int) -> list[BookedTrain]:
    """The timetable, round after round."""
    return [
        replace(train, name=train.name + suffix, departure_s=time)
        for train in booked_round(scenario, pattern)
        for suffix, time in laps(train.departure_s, pattern.round_s, until_s)
    ]


def closure_round_s(pattern: Pattern) -> int:
    """How often a closure that happens once comes again, so that it keeps its share of the time."""
    return math.ceil((pattern.end_s - pattern.start_s) / pattern.period_s) * pattern.period_s


def closures_until(scenario: Scenario, pattern: Pattern, until_s: int) -> list[Closure]:
    """The closures, with those that happen once made to come again."""
    every_s = max(60, closure_round_s(pattern))
    closures = []
    for closure in scenario.closure:
        start_s = seconds(closure.from_min)
        length_s = min(seconds(closure.to_min), scenario.horizon_s) - start_s
        if closure.every_min:
            closures.append(closure)
        elif length_s >= every_s:
            closures.append(closure.model_copy(update={"from_min": 0, "to_min": until_s / 60}))
        elif length_s > 0:
            start_s %= every_s
            times = {"from_min": start_s / 60, "to_min": (start_s + length_s) / 60, "every_min": every_s / 60}
            closures.append(closure.model_copy(update=times))
    return closures
