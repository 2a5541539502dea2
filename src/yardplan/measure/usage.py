"""When each track, lead and engine, and the exit, is working, resting, merely occupied or closed."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from yardplan.measure.runs import Runs
from yardplan.measure.steps import NEVER, Ints, Spans, Steps, ints, ratio
from yardplan.model.units import DAY_S, seconds

STATES = ("working", "interval", "waiting")


class BowlUse:
    """The spells for which a bowl track belongs to one direction, by track and then by time."""

    def __init__(self, runs: Runs) -> None:
        on_hand, cuts, pulls = runs.on_hand, runs.inbound.cuts, runs.outbound.pulls
        late = runs.scenario.bowl.release == "assembly_end"
        freed = (runs.outbound.end if late else runs.outbound.start)[pulls.train]
        track = np.concatenate((on_hand.track, pulls.track, cuts.track))
        time = np.concatenate((np.zeros_like(on_hand.track), freed, runs.inbound.start[cuts.train]))
        change = np.concatenate((on_hand.cars, -pulls.cars, cuts.cars))
        direction = np.concatenate((on_hand.direction, pulls.direction, cuts.direction))
        # The sort is stable, so within one second room is freed before it is taken.
        order = np.lexsort((time, track))
        order = order[track[order] > 0]
        track, time, change = track[order], time[order], change[order]
        total = np.cumsum(change)
        level = total - (total - change)[np.searchsorted(track, track)]
        first = np.flatnonzero(level == change)
        last = np.append(first, len(level))[1:] - 1

        self.track: Ints = track[first]
        self.direction: Ints = direction[order][first]
        self.since: Ints = time[first]
        self.until: Ints = np.where(level[last] == 0, time[last], NEVER)
        self.cars: Ints = np.add.reduceat(np.maximum(change, 0), first)
        self.most_cars: Ints = np.maximum.reduceat(level, first)
        self.change_track = track
        self.changes = Spans(time, np.full_like(time, NEVER), change)


class Occupations(NamedTuple):
    """Each use of a facility works from `since` to `worked`, and then keeps its `number` until `until`."""

    number: Ints
    since: Ints
    worked: Ints
    until: Ints


@dataclass
class Usage:
    """One facility. `after_work` is the state from `worked` to `until`: "interval" or "waiting"."""

    count: int
    uses: Occupations
    after_work: str
    closures: Mapping[int | None, Steps] = field(default_factory=dict)

    def closed(self, number: int) -> Steps | None:
        """1 while that track, lead or engine is closed; None if it never is."""
        return self.closures.get(number) or self.closures.get(None)

    def taken(self) -> Steps:
        """How many are in use."""
        return Steps.of(Spans(self.uses.since, self.uses.until))

    def states(self, number: int) -> dict[str, Steps]:
        """1 while that one is in each state. A closure hides whatever stands or rests in it."""
        own = self.uses.number == number
        since, worked, until = (times[own] for times in self.uses[1:])
        found = {"working": Steps.of(Spans(since, worked)), self.after_work: Steps.of(Spans(worked, until))}
        if closed := self.closed(number):
            return {state: steps.outside(closed) for state, steps in found.items()} | {"closed": closed}
        return found

    def utilisation(self, since: int, until: int) -> float | None:
        """The share of its open time in that window for which the facility is taken."""
        start, end = np.clip(self.uses.since, since, until), np.clip(self.uses.until, since, until)
        taken, available = int((end - start).sum()), self.count * (until - since)
        for number in range(1, self.count + 1) if self.closures else ():
            if closed := self.closed(number):
                own = self.uses.number == number
                taken -= int((closed.area(end[own]) - closed.area(start[own])).sum())
                available -= int(np.diff(closed.area(ints([since, until])))[0])
        return ratio(taken, available)

    def none_free(self, job_s: int) -> Spans:
        """When each one is taken, is closed, or would close before a job of that length ended."""
        if not self.closures:
            return self.taken().at_least(self.count).spans()
        unavailable = []
        for number in range(1, self.count + 1):
            own = self.uses.number == number
            parts = [Spans(self.uses.since[own], self.uses.until[own]), self.too_near_closure(number, job_s)]
            unavailable.append(Steps.of(*parts).spans())
        return Steps.of(*unavailable).at_least(self.count).spans()

    def too_near_closure(self, number: int, job_s: int) -> Spans:
        """When a job of that length cannot start on that one. Number 0 asks for closures of all."""
        since, until, _ = (self.closed(number) or Steps.of()).spans()
        return Spans(since - job_s + 1, until)


def usages(runs: Runs, bowl: BowlUse) -> dict[str, Usage]:
    """Every facility, in the order in which cars pass them."""
    yard, inbound, outbound, through = runs.scenario, runs.inbound, runs.outbound, runs.through
    closures = _closures(runs)

    def usage(name: str, count: int, after_work: str, *parts: tuple[Ints, Ints, Ints, Ints]) -> Usage:
        number, *times = (np.concatenate(column) for column in zip(*parts, strict=True))
        uses = Occupations(number[number > 0], *(column[number > 0] for column in times))
        return Usage(count, uses, after_work, closures[name])

    arrival = [(inbound.track, inbound.enter, inbound.inspected, inbound.start)]
    if yard.arrival.release == "hump_end":
        arrival.append((inbound.track * (inbound.start < NEVER), inbound.start, inbound.end, inbound.end))
    lead = (inbound.lead, inbound.start, inbound.end, inbound.end + seconds(yard.hump.interval_min))
    pusher = (inbound.engine, inbound.start, inbound.end, inbound.end + seconds(yard.hump.engine_return_min))
    puller = (
        outbound.engine,
        outbound.start,
        outbound.end,
        outbound.end + seconds(yard.assembly.interval_min),
    )
    made_up = (outbound.track, outbound.start, outbound.inspected, outbound.depart)
    calling = (through.track, through.enter, through.ready, through.depart)
    leave = np.concatenate((outbound.depart, through.depart[through.depart < NEVER]))
    slot = (np.ones_like(leave), leave, leave, leave + seconds(yard.departure.interval_min))
    facilities = (
        ("arrival", yard.arrival.tracks, "waiting", arrival),
        ("hump", yard.hump.leads, "interval", [lead]),
        ("hump_engine", yard.hump.engines, "interval", [pusher]),
        ("bowl", yard.bowl.tracks, "waiting", [(bowl.track, bowl.since, bowl.until, bowl.until)]),
        ("assembly", yard.assembly.engines, "interval", [puller]),
        ("departure", yard.departure.tracks, "waiting", [made_up, calling]),
        ("exit", 1, "interval", [slot]),
    )
    return {name: usage(name, count, after_work, *parts) for name, count, after_work, parts in facilities}


def _closures(runs: Runs) -> defaultdict[str, dict[int | None, Steps]]:
    """For each facility, the closures of all (key None) and of each number that has more."""
    spans: defaultdict[str, defaultdict[int | None, list[Spans]]] = defaultdict(lambda: defaultdict(list))
    for closure in runs.scenario.closure:
        # A closure just past the horizon still keeps a job from starting before it.
        times = np.array(list(closure.spans(runs.horizon + DAY_S)), np.int64).reshape(-1, 2)
        facility = "hump_engine" if closure.hump_engine else closure.facility
        spans[facility][closure.number].append(Spans(times[:, 0], times[:, 1]))
    merged: defaultdict[str, dict[int | None, Steps]] = defaultdict(dict)
    for name, by_number in spans.items():
        for number, own in by_number.items():
            merged[name][number] = Steps.of(*own, *by_number.get(None, [])).at_least(1)
    return merged
