"""From a schedule to a plan, with every track, lead and engine."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from yardplan.engine.record import Namer
from yardplan.model import InboundRun, Move, OutboundRun, Plan
from yardplan.solvers.anneal import window as row
from yardplan.solvers.anneal.schedule import Schedule, closing_time
from yardplan.solvers.anneal.tracks import Run
from yardplan.solvers.task import Task


def realise(task: Task, schedule: Schedule, runs: list[Run]) -> Plan:
    """The schedule up to the closing time. What starts later cannot change R7, and is left to the rule."""
    bowl = _Bowl(task, runs)
    jobs, humpings = schedule.before_closing(task.yard)
    kept = Plan(
        tuple(_inbound(task, _humpings(task, schedule, humpings, bowl))),
        tuple(_outbound(task, schedule, jobs, bowl)),
    )
    rest = task.resumed(kept, closing_time(task.yard))
    return rest.finish(rest.first_state(recording=True), rest.rule())


class _Bowl:
    """Which track each car of a direction is on."""

    def __init__(self, task: Task, runs: list[Run]) -> None:
        self.names = task.scenario.directions
        self.ends: list[list[int]] = [[] for _ in self.names]
        self.tracks: list[list[int]] = [[] for _ in self.names]
        for run in runs:
            self.ends[run.direction].append(run.end_car)
            self.tracks[run.direction].append(run.track)

    def moves(self, direction: int, first: int, cars: int) -> Iterator[Move]:
        ends, end = self.ends[direction], first + cars
        run = bisect_right(ends, first)
        while first < end:
            yield Move(self.names[direction], min(end, ends[run]) - first, self.tracks[direction][run])
            first, run = ends[run], run + 1


class _Units:
    """Tracks, leads or engines that are all alike, given out in order of time."""

    def __init__(self, count: int, in_turn: bool = False) -> None:
        self.free, self.in_turn = [0] * count, in_turn

    def take(self, since: int, until: int) -> int:
        """The free one with the lowest number or, `in_turn`, the longest rest."""
        if self.in_turn:
            unit = self.free.index(min(self.free))
        else:
            unit = next(unit for unit, free in enumerate(self.free) if free <= since)
        self.free[unit] = until
        return unit + 1


def _humpings(task: Task, schedule: Schedule, humpings: int, bowl: _Bowl) -> dict[int, InboundRun]:
    """Each humping by its train's number, as yet without an entry."""
    yard, closing, runs = task.yard, closing_time(task.yard), {}
    leads, engines = _Units(yard.leads, in_turn=True), _Units(yard.hump_engines, in_turn=True)
    trains, starts, ends = (
        times.tolist() for times in (schedule.hump_train, schedule.hump_start, schedule.landing[1:])
    )
    for hump in sorted(range(humpings), key=starts.__getitem__):
        start, end = starts[hump], ends[hump]
        if start >= closing:
            break
        before, after = schedule.landed[hump : hump + 2].tolist()
        cuts = (bowl.moves(d, first, after[d] - first) for d, first in enumerate(before) if after[d] > first)
        runs[trains[hump]] = InboundRun(
            task.scenario.trains[trains[hump]].name,
            hump_engine=engines.take(start, end + yard.hump_engine_return),
            hump_lead=leads.take(start, end + yard.hump_interval),
            hump_start_s=start,
            hump_end_s=end,
            cuts=tuple(chain.from_iterable(cuts)),
        )
    return runs


def _inbound(task: Task, humped: dict[int, InboundRun]) -> Iterator[InboundRun]:
    """R1: each train enters as soon as a track is free."""
    yard, closing = task.yard, closing_time(task.yard)
    late = yard.arrival_late_release
    releases = {n: (run.hump_end_s if late else run.hump_start_s) or 0 for n, run in humped.items()}
    tracks = _Units(yard.arrival_tracks)
    track_free = [0] * yard.arrival_tracks + sorted(releases.values())
    for n, train in enumerate(task.scenario.trains):
        run = humped.get(n, InboundRun(train.name))
        enter = max(train.arrival_s, track_free[n]) if n < len(track_free) else closing
        if enter < closing:
            run = replace(run, enter_s=enter, track=tracks.take(enter, releases.get(n, closing)))
        yield run


def _outbound(task: Task, schedule: Schedule, jobs: int, bowl: _Bowl) -> Iterator[OutboundRun]:
    yard, namer = task.yard, Namer(task.scenario, ())
    engines, tracks = _Units(yard.assembly_engines, in_turn=True), _Units(yard.departure_tracks)
    pulls, interval = iter(schedule.pulls(1, jobs + 1).tolist()), yard.assembly_interval
    for count, start, depart in schedule.rows[1 : jobs + 1, [row.PULLS, row.START, row.DEPART]].tolist():
        end = start + task.scenario.assembly.duration_s(count)
        name, moves = namer.unbooked([move for _ in range(count) for move in bowl.moves(*next(pulls))])
        yield OutboundRun(
            name, engines.take(start, end + interval), tracks.take(start, depart), start, end, depart, moves
        )
