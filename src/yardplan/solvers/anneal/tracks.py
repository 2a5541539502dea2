"""Giving a schedule's cars their bowl tracks, with hindsight.

The cars of one pull are a *batch*, and need one track. A batch follows the one before it onto the same
track if there is room until that one is pulled. Such a *run* of batches holds a track without a break.
"""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from yardplan.engine.yard import NEVER
from yardplan.solvers.anneal import window as row
from yardplan.solvers.anneal.schedule import Schedule
from yardplan.solvers.task import Task

_ON_HAND = -1


@dataclass(slots=True)
class Run:
    direction: int
    since: int
    until: int
    most_cars: int
    end_car: int  # one past its last car, counting the direction's cars in order of landing
    track: int = 0  # from 1; 0 if none was free


def lay_out(task: Task, schedule: Schedule) -> list[Run]:
    """Every run with its track, by direction and then in order."""
    runs = list(_runs(task, schedule))
    lengths = task.scenario.bowl.capacities
    on_hand = {
        task.scenario.directions.index(entry.direction): entry.track for entry in task.scenario.initial
    }
    free = sorted((length, track) for track, length in enumerate(lengths, 1))
    busy: list[tuple[int, int]] = []
    for run in sorted(runs, key=lambda run: run.since):
        while busy and busy[0][0] <= run.since:
            track = heappop(busy)[1]
            insort(free, (lengths[track - 1], track))
        fitting = (n for n, (length, _) in enumerate(free) if length >= run.most_cars)
        if run.since == _ON_HAND:
            fitting = (n for n in fitting if free[n][1] == on_hand[run.direction])
        if (n := next(fitting, None)) is not None:
            run.track = free.pop(n)[1]
            heappush(busy, (run.until, run.track))
    return runs


def _runs(task: Task, schedule: Schedule) -> Iterator[Run]:
    yard, longest = task.yard, int(schedule.fixed["track_cars"])
    jobs, humpings = schedule.before_closing(yard)
    rows, pulls = schedule.rows[1 : jobs + 1], schedule.pulls(1, jobs + 1)
    assembling = yard.first_pull + (rows[:, row.PULLS] - 1) * yard.extra_pull
    freed = np.repeat(rows[:, row.START] + yard.bowl_late_release * assembling, rows[:, row.PULLS])
    # With several leads, cars may take their room before others that land sooner.
    room_from = np.minimum.accumulate(np.array([_ON_HAND, *schedule.hump_start[:humpings]])[::-1])[::-1]
    for direction, landed in enumerate(schedule.landed[: humpings + 1].T):
        own = pulls[:, row.DIRECTION] == direction
        ends = pulls[own, row.PULLED].cumsum().tolist()
        left_over = [*range(ends[-1] if ends else 0, landed[-1], longest), int(landed[-1])][1:]
        untils = [*freed[own].tolist(), *[NEVER] * len(left_over)]
        firsts = [0, *ends, *left_over]
        sinces = room_from[np.searchsorted(landed, firsts[:-1], side="right")].tolist()
        arrived = landed[np.searchsorted(room_from, untils) - 1].tolist()
        yield from _joined(direction, zip(firsts, firsts[1:], sinces, untils, arrived, strict=False), longest)


def _joined(direction: int, batches: Iterator[tuple[int, ...]], longest: int) -> list[Run]:
    """Each batch is its first car, end car, first and last time, and the cars in by its last time."""
    runs: list[Run] = []
    present: list[tuple[int, int, int]] = []
    for first, end, since, until, arrived in batches:
        present = [earlier for earlier in present if earlier[0] > since]
        most = max([end - first, *(min(cars_in, end) - oldest for _, oldest, cars_in in present)])
        if present and most <= longest:
            run = runs[-1]
            run.until, run.most_cars, run.end_car = max(run.until, until), max(run.most_cars, most), end
        else:
            runs.append(Run(direction, since, until, end - first, end))
            present = []
        present.append((until, first, arrived))
    return runs
