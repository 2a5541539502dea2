"""Cooling a schedule round by round, its windows side by side."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from yardplan.model import Plan
from yardplan.solvers.anneal import window as row
from yardplan.solvers.anneal.loop import anneal
from yardplan.solvers.anneal.realise import realise
from yardplan.solvers.anneal.schedule import Schedule, read_schedule
from yardplan.solvers.anneal.tracks import Run, lay_out
from yardplan.solvers.anneal.window import Window
from yardplan.solvers.crew import Crew
from yardplan.solvers.task import Task

# A window has about this many jobs, and a plan is cut in two unless it has fewer than the least.
_WINDOW_JOBS = 150
_LEAST_JOBS = 60
# Moves in one call of the kernel: a few hundredths of a second, so that Ctrl-C is answered.
_CHUNK = 50_000
# The quick count of bowl tracks is made when the bowl has fewer than this many to spare.
_SPARE_TRACKS = 3


class Annealer:
    """Holds the schedule as it cools, and the best one that has had room in the bowl."""

    def __init__(self, task: Task, crew: Crew, plan: Plan, rng: np.random.Generator) -> None:
        self.task, self.crew, self.rng = task, crew, rng
        self.schedule = read_schedule(task, plan)
        self.runs = lay_out(task, self.schedule)
        self.saved = 0  # car-seconds, against the plan
        self.best: tuple[int, Schedule, list[Run]] | None = None
        self.cars_a_job = max(task.yard.min_cars, float(self.schedule.rows[:, row.CARS].sum()) / self.jobs)

    @property
    def jobs(self) -> int:
        return max(1, self.schedule.jobs)

    @property
    def best_saving(self) -> int:
        return max(0, self.best[0]) if self.best else 0

    def best_plan(self) -> Plan | None:
        return self.best and realise(self.task, *self.best[1:])

    def cool(self, moves: int, hot_s: float, cold_s: float) -> None:
        """One round, in which the temperature falls from `hot_s` to `cold_s`."""
        count = max(self.jobs // _WINDOW_JOBS // 2 * 2, 2 if self.jobs >= _LEAST_JOBS else 1)
        shift = self.rng.uniform(-0.45, 0.45)
        cuts = [0, *(int((n + shift) * self.jobs / count) for n in range(1, count))]
        tracks = {run.track for run in self.runs}
        crowded = 0 in tracks or len(tracks) + _SPARE_TRACKS > self.task.yard.bowl_tracks
        windows = self.schedule.windows(cuts, crowded, self.rng)
        # Windows at the ends differ in length, but each gets the same work so that no thread waits.
        chunks = -(-moves // count // _CHUNK) or 1
        heats = np.geomspace(hot_s, cold_s, chunks + 1) * self.cars_a_job

        def share(member: int, first: int, end: int) -> None:
            for chunk in range(chunks):
                for window in windows[first:end]:
                    if self.task.is_over:
                        return
                    anneal(self.task.yard, window, moves // count // chunks, heats[chunk], heats[chunk + 1])

        self.crew.share(count, share)
        self._merge(windows, self.schedule.rows[cuts, row.START].tolist())

    def _merge(self, windows: list[Window], starts: list[int]) -> None:
        """Take over each window's changes, unless they leave more cars without a track than before."""

        def trackless(runs: list[Run]) -> Iterator[int]:
            return (max(0, bisect_right(starts, run.since) - 1) for run in runs if not run.track)

        allowed = np.bincount(list(trackless(self.runs)), minlength=len(windows))
        taken = np.ones(len(windows), bool)
        for _ in range(3):
            schedule = self.schedule.merged(windows, taken)
            runs = lay_out(self.task, schedule)
            worse = np.bincount(list(trackless(runs)), minlength=len(windows)) > allowed
            if not worse.any():
                self.schedule, self.runs = schedule, runs
                self.saved -= sum(window.cost for window, take in zip(windows, taken, strict=True) if take)
                break
            taken &= ~worse
        if all(run.track for run in self.runs) and (self.best is None or self.saved > self.best[0]):
            self.best = self.saved, self.schedule, self.runs
