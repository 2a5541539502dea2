"""More or fewer trains in a pattern's rhythm.

Times are first measured in *traffic passed*, which runs fast in the busy hours and stands still in
the empty ones. On that scale the gaps between trains are divided by the volume, and the result is
turned back into clock time. So the peaks stay where they were, evenly spaced trains stay evenly
spaced, Poisson arrivals stay Poisson, and a volume of 1 changes nothing.
"""

import math
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from yardplan.model import InboundTrain
from yardplan.model.units import HOUR_S
from yardplan.traffic.pattern import Pattern
from yardplan.traffic.streams import stream

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_SCATTER_S = 15 * 60


def draw(
    pattern: Pattern, periods: int, volume: float, variance: float | None, seed: int | None
) -> list[tuple[int, InboundTrain]]:
    """Arrival times over some periods, in order, each with the train whose make-up it takes.

    A `seed` of None keeps the pattern's own order and times.
    """
    times = np.array([train.arrival_s for train in pattern.trains])
    clock, passed = _traffic_passed(times % pattern.period_s, pattern.period_s)
    if variance is not None and pattern.periods > 1:
        each = len(times) / pattern.periods
        places = (np.arange(math.ceil(periods * volume * each)) + 0.5) / each
    else:
        within = np.interp(times % pattern.period_s, clock, passed)
        places = _in_rounds(times // pattern.period_s, within, pattern.periods, periods * volume, seed)
    # Rounding keeps a train at the very start of a period from slipping into the one before.
    period, share = np.divmod(np.round(places / volume, 12), 1)
    arrivals = np.rint(period * pattern.period_s + np.interp(share, passed, clock)).astype(np.int64)
    arrivals = arrivals[period < periods]
    trains = _make_ups(pattern, arrivals, seed)
    if spread_s := _spread_s(pattern, variance, seed):
        noise = stream(seed or 0, "scatter").standard_normal(len(arrivals)) * spread_s
        arrivals = (arrivals + np.rint(noise).astype(np.int64)) % (periods * pattern.period_s)
    return sorted(zip(arrivals.tolist(), trains, strict=True), key=lambda pair: pair[0])


def _traffic_passed(times: Integers, period_s: int) -> tuple[Floats, Floats]:
    """Clock times within the period, and the share of the period's traffic that has passed by each.

    Each train is spread over the usual gap between trains, which is what makes even traffic flat.
    """
    distinct = np.unique(times)
    width = median_low(np.diff(distinct, append=distinct[0] + period_s).tolist())
    starts = np.sort(np.concatenate([times - period_s, times, times + period_s])) - width / 2
    edges = np.concatenate([starts, starts + width])
    clock = np.unique(np.concatenate([edges.clip(0, period_s), [0, period_s]]))
    middles = (clock[1:] + clock[:-1]) / 2
    density = np.searchsorted(starts, middles) - np.searchsorted(starts + width, middles)
    passed = np.concatenate([[0], np.cumsum(density * np.diff(clock))])
    return clock, passed / passed[-1]


def _in_rounds(period: Integers, within: Floats, periods: int, needed: float, seed: int | None) -> Floats:
    """The periods end to end, each once a round, so that every round has exactly the pattern's traffic."""
    rng = stream(seed or 0, "order")
    rounds = []
    for number in range(math.ceil(needed / periods)):
        order = np.arange(periods) if seed is None else rng.permutation(periods)
        rounds.append(np.sort(number * periods + order[period] + within))
    return np.concatenate(rounds)


def _make_ups(pattern: Pattern, arrivals: Integers, seed: int | None) -> list[InboundTrain]:
    """Deal the pattern's trains to the arrivals by time of day, each as often as any other."""
    deck = sorted(pattern.trains, key=lambda train: train.arrival_s % pattern.period_s)
    rng = stream(seed or 0, "make-ups")
    phase = 0.5 if seed is None else rng.random_sample()
    if seed is not None:
        # Trains change places only with those of other days at about the same time.
        mixed = np.arange(len(deck)) // pattern.periods + rng.random_sample(len(deck))
        deck = [deck[index] for index in np.argsort(mixed)]
    rank = np.argsort(np.argsort(arrivals % pattern.period_s, kind="stable"))
    return [deck[index] for index in ((rank + phase) * len(deck) / max(1, len(rank))).astype(int)]


def _spread_s(pattern: Pattern, variance: float | None, seed: int | None) -> float:
    """The standard deviation of how early or late a train is."""
    if variance is not None:
        return math.sqrt(variance) * HOUR_S
    # With no other days to draw from, replications would all be the same.
    if seed is not None and pattern.periods == 1:
        return min(_SCATTER_S, pattern.period_s / len(pattern.trains) / 4)
    return 0
