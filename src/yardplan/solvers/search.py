"""The default method: the best of some rules, then a beam search, then annealing.

Annealing gains most for its time, so it gets most of the work where it applies. Elsewhere the beam
grows wider instead.
"""

import math
from dataclasses import replace

import numpy as np

from yardplan.model import Plan
from yardplan.model.units import DAY_S
from yardplan.solvers.anneal.annealer import Annealer
from yardplan.solvers.anneal.schedule import can_anneal
from yardplan.solvers.beam.search import Beam, Shape
from yardplan.solvers.crew import Crew
from yardplan.solvers.dispatch.rule import FIRST_COME, Rule
from yardplan.solvers.incumbent import Incumbent
from yardplan.solvers.interrupt import stop_on_interrupt
from yardplan.solvers.solution import Solution
from yardplan.solvers.task import Task
from yardplan.solvers.warm import load_search_kernels

# The work at effort 1.
_FIRST_WIDTH = 8
_WIDTH = 80
_MOVES_A_JOB = 9_000
# A plan for fewer trains than this gets as much work as one for so many.
_SMALL = 100

_HOT_S, _COLD_S = 1000.0, 30.0
_BEAM_BYTES = 300e6


def solve_search(task: Task, effort: float) -> Solution:
    """Improve on the greedy plan, for a fixed amount of work or until the deadline."""
    load_search_kernels(task)
    with Crew(task.threads) as crew, stop_on_interrupt(task.stop):
        search = _Search(task, crew)
        if task.deadline < math.inf:
            search.until_deadline()
        elif effort:
            search.at_effort(effort * min(4, max(1, _SMALL / max(1, task.yard.trains))))
        return Solution(search.best.plan, history=tuple(search.best.history))


class _Search:
    def __init__(self, task: Task, crew: Crew) -> None:
        self.task, self.crew = task, crew
        self.rng = np.random.default_rng(task.seed)
        self.best = Incumbent(task)
        self.rule = self.best.best_of_rules(self._rules())
        self.shape = Shape()
        if self.best.is_cramped():
            self.shape = Shape(breadth=8, cramped=True)

    def _rules(self) -> list[Rule]:
        """The greedy rule first; then rules for scarce engines, and for scarce departure tracks or slots."""
        task, yard = self.task, self.task.yard
        rules = [task.rule(), task.rule(FIRST_COME)]
        rules += [task.rule(by_worth=True, engine_price=price) for price in (10, 30, 90)]
        for overhead in (yard.departure_inspection + yard.departure_interval, 10 * DAY_S):
            rules.append(task.rule(overhead=overhead))
            for delay_s in (600, 2400, 9600):
                price = task.train_cost_s + delay_s * yard.max_cars
                rules.append(task.rule(by_worth=True, overhead=overhead, train_price=price))
        return rules

    def at_effort(self, effort: float) -> None:
        self._beam(self.shape, min(32, math.ceil(_FIRST_WIDTH * math.sqrt(effort))))
        self._avoid_lock_up(effort)
        annealed = self._anneal(moves_a_job=int(_MOVES_A_JOB * effort))
        if self.shape.cramped and annealed:
            effort /= 2
        if (self.shape.cramped or not annealed) and _WIDTH * effort > 2 * _FIRST_WIDTH * math.sqrt(effort):
            self._beam(self.shape, int(_WIDTH * effort))

    def until_deadline(self) -> None:
        task = self.task

        def share(part: float) -> float:
            return task.seconds + part * (task.deadline - task.seconds)

        self._beam(self.shape, 4 * _FIRST_WIDTH, share(0.1))
        self._avoid_lock_up(1)
        if self.shape.cramped:
            self._beam(self.shape, None, share(0.5))
        if self._anneal(until=share(0.03)):
            self._anneal(until=task.deadline)
        while not task.is_over and task.yard.trains + task.yard.directions:
            self._beam(self.shape, None, task.deadline)
            lookahead_s = int(self.rng.integers(3, 12)) * 3600
            self.shape = Shape(breadth=int(self.rng.integers(4, 12)), cramped=True, lookahead_s=lookahead_s)

    def _avoid_lock_up(self, effort: float) -> None:
        """Look further ahead, and wider, for as long as that puts the lock-up off."""
        for days, width in ((0.5, 16), (2, 64)):
            before = self.best.lock_up
            if before is None or before.facility != "bowl":
                return
            shape = replace(self.shape, breadth=12, cramped=True, lookahead_s=int(days * DAY_S))
            self._beam(shape, math.ceil(width * math.sqrt(effort)))

    def _beam(self, shape: Shape, width: int | None, until: float = math.inf) -> None:
        """A beam of that width, narrower if it must be to end at `until`; with no width, as wide as may be."""
        task = self.task
        if task.is_over:
            return
        most = max(1, min(width or 4000, int(_BEAM_BYTES / (2 * task.first_state().words.nbytes + 1000))))
        pace = _Pace(task, most, until)
        self.best.offer(Beam(task, self.crew, self.rule, self.best.plan, shape, most).run(pace.width), "beam")

    def _anneal(self, moves_a_job: int = 0, until: float = math.inf) -> bool:
        """Cool for so many moves, or until that time. Returns whether annealing applies to this yard."""
        task = self.task
        if task.is_over or not can_anneal(task) or self.best.lock_up:
            return False
        annealer = Annealer(task, self.crew, self.best.plan, self.rng)
        before, done = self.best.plan.mean_dwell_min(task.scenario), 0.0
        rounds = 3 + int(math.sqrt(moves_a_job) / 8)
        began, moves = task.seconds, moves_a_job * annealer.jobs // rounds or 100 * annealer.jobs
        step = 1 / rounds if moves_a_job else 0.0
        while done < 1 - 1e-9 and not task.is_over:
            task.progress("Annealing", done)
            round_began = task.seconds
            annealer.cool(moves, *(_HOT_S * (_COLD_S / _HOT_S) ** at for at in (done, done + step)))
            if not moves_a_job:
                done = (task.seconds - began) / max(1e-3, until - began)
                step = min(1 - done, 1 / 40)
                moves = 1 + int(moves * min(20, step * (until - began) / (task.seconds - round_began)))
            else:
                done += step
            if annealer.best and not task.train_cost_s and task.max_hump_wait_s is None:
                self.best.note("anneal", before - max(0, annealer.best[0]) / 60 / task.scenario.cars)
        plan = annealer.best_plan()
        if plan:
            self.best.offer(plan, "anneal")
        return plan is not None


class _Pace:
    """Sets a beam's width so that it reaches the horizon at `until`."""

    def __init__(self, task: Task, most: int, until: float) -> None:
        self.task, self.most, self.until = task, most, until
        self.current = most if until == math.inf else min(most, 8)
        self.marks = task.seconds, 0.0
        self.effort = 0.0  # the width, added up over the share of the horizon
        self.began = task.seconds

    def width(self, done: float) -> int:
        if self.task.is_over:
            return 0
        if done - self.marks[1] >= 0.005:
            self.task.progress("Beam search", done)
            now = self.task.seconds
            self.effort += self.current * (done - self.marks[1])
            self.marks = now, done
            if self.until < math.inf:
                affordable = 0.95 * (self.until - now) / (1 - done) * self.effort / (now - self.began)
                self.current = int(min(self.most, 2 * self.current, max(1, affordable)))
        return self.current
