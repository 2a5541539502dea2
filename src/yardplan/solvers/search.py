"""The default method: the best of some rules, then a beam search, then annealing.

Annealing gains most for its time, so it gets most of the work where it applies. Elsewhere the beam
grows wider instead.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from yardplan.model.units import DAY_S, HOUR_S
from yardplan.solvers.anneal.annealer import Annealer
from yardplan.solvers.anneal.cooling import cool_for, cool_until
from yardplan.solvers.anneal.schedule import can_anneal
from yardplan.solvers.beam.pace import Pace
from yardplan.solvers.beam.search import Beam, Shape
from yardplan.solvers.crew import Crew
from yardplan.solvers.dispatch.rule import FIRST_COME, Rule
from yardplan.solvers.incumbent import Incumbent
from yardplan.solvers.interrupt import stop_on_interrupt
from yardplan.solvers.solution import Solution
from yardplan.solvers.task import Task
from yardplan.solvers.warm import load_search_kernels

# The work at effort 1.
_FIRST_BEAM_WORK = 2_500  # choices looked ahead, for each inbound train
_BEAM_WORK = 12_000
_MOVES_A_JOB = 9_000
# A plan for fewer trains than this gets as much work as one for so many.
_SMALL = 100
# With so few trains there is time to try every kind of option.
_TINY = 20


def solve_search(task: Task, effort: float) -> Solution:
    """Improve on the greedy plan, for a fixed amount of work or until the deadline."""
    load_search_kernels(task)
    with Crew(task.threads) as crew, stop_on_interrupt(task.stop):
        search = _Search(task, crew)
        if task.deadline < math.inf:
            search.until_deadline()
        elif effort:
            search.at_effort(effort * min(10, max(1, _SMALL / max(1, task.yard.trains))))
        return Solution(search.best.plan, history=tuple(search.best.history))


class _Search:
    def __init__(self, task: Task, crew: Crew) -> None:
        self.task, self.crew = task, crew
        self.rng = np.random.default_rng(task.seed)
        self.best = Incumbent(task)
        self.rule = self.best.best_of_rules(self._rules())
        self.shape = Shape()
        if self.best.is_cramped() or task.yard.trains <= _TINY:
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
        trains = self.task.yard.trains
        self._beam(self.shape, work=_FIRST_BEAM_WORK * effort * trains)
        self._avoid_lock_up(_BEAM_WORK * effort * trains)
        annealed = self._anneal(partial(cool_for, moves_a_job=_MOVES_A_JOB * effort))
        if self.shape.cramped or not annealed:
            self._beam(self.shape, work=_BEAM_WORK * effort * trains)

    def until_deadline(self) -> None:
        task = self.task

        def after(share: float) -> float:
            return task.seconds + share * (task.deadline - task.seconds)

        self._beam(self.shape, until=after(0.04))
        self._avoid_lock_up(_BEAM_WORK * task.yard.trains)
        if self.shape.cramped:
            self._beam(self.shape, until=after(0.5))
        if self._anneal(partial(cool_until, until=after(0.02))):
            self._anneal(partial(cool_until, until=task.deadline))
        while not task.is_over:
            self._beam(self.shape, until=task.deadline)
            lookahead_s = int(self.rng.integers(2, 12)) * HOUR_S
            self.shape = Shape(breadth=int(self.rng.integers(4, 12)), cramped=True, lookahead_s=lookahead_s)

    def _avoid_lock_up(self, work: float) -> None:
        """While the bowl locks up, look further ahead."""
        for lookahead_s in (12 * HOUR_S, 2 * DAY_S):
            if self.best.lock_up and self.best.lock_up.facility == "bowl":
                self._beam(Shape(breadth=12, cramped=True, lookahead_s=lookahead_s), work=work)

    def _beam(self, shape: Shape, work: float = math.inf, until: float = math.inf) -> None:
        """A beam as wide as that work, or the time until then, allows."""
        if not self.task.is_over:
            pace = Pace(self.task, shape.breadth * (shape.lookahead_s / HOUR_S + 2), work, until)
            self.best.offer(Beam(self.task, self.crew, self.rule, self.best.plan, shape, pace).run(), "beam")

    def _anneal(self, cool: Callable[[Annealer], Iterator[float]]) -> bool:
        """Anneal the best plan. Returns whether that applies to this yard, and has had room in its bowl."""
        task = self.task
        if task.is_over or self.best.lock_up or not can_anneal(task):
            return False
        annealer = Annealer(task, self.crew, self.best.plan, self.rng)
        before = self.best.plan.mean_dwell_min(task.scenario)
        cost_is_dwell = not task.train_cost_s and task.max_hump_wait_s is None
        for done in cool(annealer):
            task.progress("Annealing", done)
            if cost_is_dwell:
                self.best.note("anneal", before - annealer.best_saving / 60 / task.scenario.cars)
        plan = annealer.best_plan()
        if plan:
            self.best.offer(plan, "anneal")
        return plan is not None
