"""The beam, round by round, and the plan of its best yard."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from yardplan.engine.block import Ints
from yardplan.engine.state import State
from yardplan.engine.yard import NEVER, NONE
from yardplan.model import Plan
from yardplan.solvers.beam.branch import CHILD_WORDS, COST, LIKENESS, OPTION, TIME, Round, branch
from yardplan.solvers.beam.choices import MOST_OPTIONS, Menu
from yardplan.solvers.beam.lineage import Lineage
from yardplan.solvers.beam.outlook import Outlook
from yardplan.solvers.crew import Crew
from yardplan.solvers.dispatch.rule import Rule
from yardplan.solvers.task import Task


@dataclass(frozen=True)
class Shape:
    """How a beam searches.

    Attributes:
        breadth: Trains or sets of tracks tried at a choice.
        cramped: Also try what only saves bowl tracks.
        lookahead_s: How far the rule runs on to judge an option.
    """

    breadth: int = 4
    cramped: bool = False
    lookahead_s: int = 4 * 3600
    slice_s: int = 900
    stride_s: int = 3600
    bend: int = 150
    price: float = 0.5
    fine: int = 1
    same: int = 0


Width = Callable[[float], int]
"""Gives the width, from the share of the horizon that is done. 0 ends the search."""


class Beam:
    """A beam of up to `most` yards, judged by `rule` and by what is usual in the plan `like`."""

    def __init__(self, task: Task, crew: Crew, rule: Rule, like: Plan, shape: Shape, most: int) -> None:
        self.task, self.crew, self.rule, self.shape, self.most = task, crew, rule, shape, most
        self.yard, self.start = task.yard, task.first_state()
        self.outlook = _outlook(task, like, shape, rule)
        menu = Menu(breadth=shape.breadth, cramped=shape.cramped, option=MOST_OPTIONS, rank=MOST_OPTIONS)
        self.tools = [(self.start.times(1), menu.times(2)) for _ in range(crew.size)]
        each = np.zeros(most, np.int64)
        child = np.zeros(most * MOST_OPTIONS * CHILD_WORDS, np.int64)
        self.turn = Round(
            fine=shape.fine, parent=each, option=each, cost=each, children=each, work=each, child=child
        )
        self.work = 0

    def run(self, width: Width) -> Plan:
        """Search to the horizon or until `width` gives 0, after which the rule plans the rest."""
        turn, horizon, lineage = self.turn, self.yard.horizon, Lineage()
        parent, option, cost, counts, work = turn.parent, turn.option, turn.cost, turn.children, turn.work
        children, slots = turn.child.reshape(-1, CHILD_WORDS), np.arange(MOST_OPTIONS)
        parents, states = self.start.times(self.most), self.start.times(self.most)
        nodes, time, until = 1, self.task.start_s, 0
        parent[0], option[0] = 0, NONE
        while time < horizon:
            wanted = min(self.most, width((time - self.task.start_s) / (horizon - self.task.start_s)))
            if not wanted:
                break
            turn.due = time + self.shape.slice_s
            if until < min(horizon, time + self.shape.lookahead_s):
                until = min(horizon, time + self.shape.lookahead_s + self.shape.stride_s)
                self._look_until(until)
                cost[:] = NEVER
            self._branch(parents, states, nodes)
            self.work += int(work[:nodes].sum())
            born = np.flatnonzero(slots < counts[:nodes, None])
            kept = born[_best_unlike(children[born], wanted, self.shape.same)]
            nodes, best = len(kept), children[kept]
            parent[:nodes], option[:nodes], cost[:nodes] = (
                kept // MOST_OPTIONS,
                best[:, OPTION],
                best[:, COST],
            )
            lineage.add(parent[:nodes], option[:nodes])
            parents, states, time = states, parents, int(best[:, TIME].min())
        return self._replay(lineage.path_of_first())

    def _branch(self, parents: State, states: State, nodes: int) -> None:
        def share(member: int, first: int, end: int) -> None:
            branch(
                self.yard,
                self.rule,
                self.outlook,
                self.turn,
                parents,
                states,
                *self.tools[member],
                first,
                end,
            )

        self.crew.share(nodes, share, least=12)

    def _look_until(self, until: int) -> None:
        yard, outlook = self.yard, self.outlook
        trains = int(np.searchsorted(yard.train_arrival, until))
        cuts = slice(yard.first_cut[outlook.arrived_trains], yard.first_cut[trains])
        np.add.at(outlook.arrived, yard.cut_direction[cuts], yard.cut_cars[cuts])
        outlook.until, outlook.arrived_trains = until, trains

    def _replay(self, path: list[int]) -> Plan:
        """Take the same options in a recording state."""
        state, turn = self.task.first_state(recording=True), self.turn
        self.outlook.until, turn.due, turn.parent[0] = self.yard.horizon, -1, 0
        option = turn.option
        for option[0] in [NONE, *path]:
            branch(self.yard, self.rule, self.outlook, turn, state, state, *self.tools[0], 0, 1)
        return self.task.finish(state, self.rule)


def _best_unlike(children: Ints, count: int, same: int) -> Ints:
    """The cheapest children, best first, without those that are like a cheaper one."""
    order = children[:, COST].argsort(kind="stable")
    if count == 1:
        return order[:1]
    if same:
        costs = children[order, COST]
        order = order[np.r_[True, costs[1:] != costs[:-1]]]
    _, firsts = np.unique(children[order, LIKENESS], return_index=True)
    firsts.sort()
    return order[firsts[:count]]


def _outlook(task: Task, like: Plan, shape: Shape, rule: Rule) -> Outlook:
    scenario, yard = task.scenario, task.yard
    pulled = defaultdict(list)
    for job in like.outbound:
        for pull in job.pulls:
            pulled[pull.direction].append(pull.cars)
    batch = np.array([np.mean(pulled.get(direction, [yard.min_cars])) for direction in scenario.directions])
    number = {direction: n for n, direction in enumerate(scenario.directions)}
    arrived = [0] * len(number)
    for entry in scenario.initial:
        arrived[number[entry.direction]] += entry.cars
    bookings: list[list[int]] = [[] for _ in number]
    for booked, train in enumerate(scenario.booked):
        for direction in number.keys() & train.directions:
            bookings[number[direction]].append(booked)

    cars = max(1, sum(job.cars for job in like.outbound))
    assembling = sum(job.cars * (job.end_s - job.start_s) for job in like.outbound) // cars
    busy = sum(job.end_s - job.start_s + yard.assembly_interval for job in like.outbound)
    free = [d not in scenario.booked_directions for d in scenario.directions]
    saved = sum(
        len(pulled[d]) * b * b * g / 2
        for d, b, g, f in zip(scenario.directions, batch, rule.car_gap, free)
        if f
    )
    cycles = np.maximum(
        (yard.train_hump_time + yard.hump_interval) // yard.leads,
        (yard.train_hump_time + yard.hump_engine_return) // yard.hump_engines,
    )
    work_before = np.cumsum([0, *cycles])
    return Outlook(
        leaving_time=assembling + yard.departure_inspection,
        engine_price=int(shape.price * (shape.bend / 100 - 1) * saved / max(1, busy)),
        bend=shape.bend,
        train_cost=task.train_cost_s,
        arrived=arrived,
        batch=batch.round(),
        cars_before=[0, *accumulate(yard.train_cars)],
        work_before=work_before,
        delay_before=np.cumsum([0, *(yard.train_cars * (work_before[:-1] + yard.train_hump_time))]),
        first_booking=[0, *accumulate(map(len, bookings))],
        booking=list(chain(*bookings)),
    )
