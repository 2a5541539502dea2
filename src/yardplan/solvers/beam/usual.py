"""What is usual in a yard, taken from a plan for it, so that the beam can guess at the future."""

from collections import defaultdict
from itertools import accumulate, chain
from typing import Any

import numpy as np

from yardplan.engine.yard import Yard
from yardplan.model import Plan, Scenario
from yardplan.solvers.beam.outlook import Outlook
from yardplan.solvers.dispatch.rule import Rule
from yardplan.solvers.task import Task

# Were engines the only reason to gather cars, an engine-second would be worth all the waiting that its
# pulls end. Least sizes are a reason too; this share did best on the reference cases, by little.
_ENGINE_SHARE = 0.25


def usual_outlook(task: Task, like: Plan, rule: Rule) -> Outlook:
    scenario, yard = task.scenario, task.yard
    pulled, on_hand = defaultdict(list), dict.fromkeys(scenario.directions, 0)
    for pull in chain.from_iterable(job.pulls for job in like.outbound):
        pulled[pull.direction].append(pull.cars)
    for entry in scenario.initial:
        on_hand[entry.direction] += entry.cars

    batch = [round(np.mean(pulled[direction] or [yard.min_cars])) for direction in scenario.directions]
    gathering = sum(
        len(pulled[direction]) * cars * cars * int(gap) / 2
        for direction, cars, gap in zip(scenario.directions, batch, rule.car_gap, strict=True)
        if direction not in scenario.booked_directions
    )
    busy = sum(job.end_s - job.start_s for job in like.outbound) + len(like.outbound) * yard.assembly_interval
    assembling = sum(job.cars * (job.end_s - job.start_s) for job in like.outbound)
    return Outlook(
        leaving_time=assembling // max(1, sum(job.cars for job in like.outbound)) + yard.departure_inspection,
        train_cost=task.train_cost_s,
        engine_price=int(_ENGINE_SHARE * gathering / max(1, busy)),
        arrived=list(on_hand.values()),
        batch=batch,
        **_hump_totals(yard),
        **_bookings(scenario),
    )


def _hump_totals(yard: Yard) -> dict[str, Any]:
    cycles = np.maximum(
        (yard.train_hump_time + yard.hump_interval) // yard.leads,
        (yard.train_hump_time + yard.hump_engine_return) // yard.hump_engines,
    )
    work = np.cumsum([0, *cycles])
    return {
        "cars_before": np.cumsum([0, *yard.train_cars]),
        "work_before": work,
        "delay_before": np.cumsum([0, *(yard.train_cars * (work[:-1] + yard.train_hump_time))]),
    }


def _bookings(scenario: Scenario) -> dict[str, Any]:
    served: dict[str, list[int]] = {direction: [] for direction in scenario.directions}
    for booked, train in enumerate(scenario.booked):
        for direction in served.keys() & train.directions:
            served[direction].append(booked)
    return {
        "first_booking": [0, *accumulate(map(len, served.values()))],
        "booking": list(chain(*served.values())),
    }
