"""A plan as arrays, with an entry a train or a move. What does not happen is at `NEVER`, on number 0."""

from collections.abc import Iterable, Sequence
from typing import NoReturn, TypeVar

import numpy as np

from yardplan.errors import InputError, Problem
from yardplan.measure.steps import NEVER, Ints, ints, sum_by
from yardplan.model import InboundRun, InboundTrain, Move, Plan, Scenario, ThroughRun
from yardplan.model.units import seconds

Run = TypeVar("Run", InboundRun, ThroughRun)


def refuse(fault: str) -> NoReturn:
    """Figures from a plan that does not fit its scenario would be wrong ones."""
    fix = "Only a legal plan can be measured: check it against this scenario."
    raise InputError(Problem(f"the plan {fault}", fix))


def _times(values: Iterable[int | None]) -> Ints:
    return ints(NEVER if value is None else value for value in values)


def _in_order(runs: Sequence[Run], trains: Sequence[InboundTrain]) -> list[Run]:
    by_name = {run.train: run for run in runs}
    if len(runs) != len(trains) or any(train.name not in by_name for train in trains):
        refuse("does not list the scenario's trains")
    return [by_name[train.name] for train in trains]


class Moves:
    """Cuts or pulls, in the plan's order. `train` and `direction` are indices."""

    def __init__(self, by_train: Sequence[Sequence[Move]], scenario: Scenario) -> None:
        codes = {direction: code for code, direction in enumerate(scenario.directions)}
        moves = [move for own in by_train for move in own]
        self.train = np.repeat(np.arange(len(by_train)), ints(map(len, by_train)))
        self.direction = ints([codes.get(move[0], -1) for move in moves])
        self.cars = ints([move[1] for move in moves])
        self.track = ints([move[2] for move in moves])
        if (self.direction < 0).any() or (self.track > scenario.bowl.tracks).any():
            refuse("names a direction or a bowl track that the scenario lacks")


class Inbound:
    """The trains to hump, in order of arrival."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        trains = scenario.trains
        self.runs = runs = _in_order(plan.inbound, trains)
        self.names = [train.name for train in trains]
        self.cars = ints(train.cars for train in trains)
        self.arrival = ints(train.arrival_s for train in trains)
        self.enter = _times(run.enter_s for run in runs)
        self.inspected = self.enter + seconds(scenario.arrival.inspection_min)
        self.start = _times(run.hump_start_s for run in runs)
        self.end = _times(run.hump_end_s for run in runs)
        self.track = ints(run.track or 0 for run in runs)
        self.engine = ints(run.hump_engine or 0 for run in runs)
        self.lead = ints(run.hump_lead or 0 for run in runs)
        # A train that is never humped keeps its cars, as cuts on track 0.
        cuts = [
            run.cuts or [Move(direction, cars, 0) for direction, cars in train.cars_by_direction().items()]
            for run, train in zip(runs, trains, strict=True)
        ]
        self.cuts = Moves(cuts, scenario)
        if (sum_by(self.cuts.train, self.cuts.cars, len(runs)) != self.cars).any():
            refuse("humps cars that its trains do not have")


class Outbound:
    """The trains made up, in order of assembly. `booking` indexes `scenario.booked`, or is -1."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.runs = runs = sorted(plan.outbound, key=lambda run: run.start_s)
        self.names = [run.train for run in runs]
        self.start = ints(run.start_s for run in runs)
        self.end = ints(run.end_s for run in runs)
        self.inspected = self.end + seconds(scenario.departure.inspection_min)
        self.depart = ints(run.depart_s for run in runs)
        self.track = ints(run.track for run in runs)
        self.engine = ints(run.engine for run in runs)
        self.pulls = Moves([run.pulls for run in runs], scenario)
        self.cars = sum_by(self.pulls.train, self.pulls.cars, len(runs))
        bookings = {train.name: index for index, train in enumerate(scenario.booked)}
        self.booking = ints(bookings.get(name, -1) for name in self.names)
        self.booked = ints([*(train.departure_s for train in scenario.booked), NEVER])[self.booking]


class Through:
    """The through trains, in order of arrival."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        trains = scenario.through_trains
        runs = _in_order(plan.through, trains)
        self.names = [train.name for train in trains]
        self.cars = ints(train.cars for train in trains)
        self.arrival = ints(train.arrival_s for train in trains)
        self.enter = _times(run.enter_s for run in runs)
        self.ready = self.enter + scenario.departure.through_s
        self.depart = _times(run.depart_s for run in runs)
        self.track = ints(run.track or 0 for run in runs)


class Runs:
    """A scenario and all the trains of its plan."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario = scenario
        self.horizon, self.warmup = scenario.horizon_s, scenario.warmup_s
        self.inbound = Inbound(scenario, plan)
        self.outbound = Outbound(scenario, plan)
        self.through = Through(scenario, plan)
        self.on_hand = Moves([[Move(e.direction, e.cars, e.track) for e in scenario.initial]], scenario)

    def length(self, since: Ints, until: Ints) -> Ints:
        """The seconds of each span that lie before the horizon."""
        return np.minimum(until, self.horizon) - np.minimum(since, self.horizon)
