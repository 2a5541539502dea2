"""How much of a plan is drawn train by train. A year of it would make a page that no browser opens."""

from typing import NamedTuple

import numpy as np

from yardplan.model import Closure, Plan, Scenario
from yardplan.model.units import DAY_S, HOUR_S

# In bars of the working diagram. A cut, which only the replay and following need, weighs far less.
_BUDGET = 20_000
_BARS_A_TRAIN = 6
_BARS_A_CUT = 0.2


class Window(NamedTuple):
    """A half-open span of the plan, in seconds."""

    from_s: int
    to_s: int

    def meets(self, start_s: int, end_s: int) -> bool:
        """Whether anything from `start_s` to `end_s` falls inside."""
        return start_s < self.to_s and end_s >= self.from_s


def last_moment(scenario: Scenario, plan: Plan) -> int:
    """The horizon, or the end of the last job or departure that runs past it."""
    return max(
        scenario.horizon_s,
        *(run.depart_s for run in plan.outbound),
        *(run.depart_s or 0 for run in plan.through),
        *(run.hump_end_s or 0 for run in plan.inbound),
        0,
    )


def detail_window(scenario: Scenario, plan: Plan) -> Window:
    """The whole plan if it fits; else what fits from the end of the warm-up, or from just before a lock-up."""
    last_s = last_moment(scenario, plan)
    times, bars = _bars_by_time(scenario, plan)
    if bars.sum() <= _BUDGET:
        return Window(0, last_s)
    from_s = scenario.warmup_s
    if plan.lock_up:
        earlier = times <= plan.lock_up.time_s
        from_s = _where_spent(times[earlier][::-1], bars[earlier][::-1], _BUDGET // 2, otherwise=0)
        from_s -= from_s % HOUR_S
    later = times >= from_s
    length_s = _where_spent(times[later], bars[later], _BUDGET, otherwise=last_s) - from_s
    if from_s + length_s < last_s:
        length_s = max(HOUR_S, length_s - length_s % (DAY_S if length_s > DAY_S else HOUR_S))
    return Window(from_s, from_s + length_s)


def closed_numbers(scenario: Scenario, closure: Closure) -> range:
    """The tracks, leads or engines that a closure closes."""
    if closure.number is not None:
        return range(closure.number, closure.number + 1)
    units = {
        "arrival": scenario.arrival.tracks,
        "hump": scenario.hump.engines if closure.hump_engine else scenario.hump.leads,
        "bowl": scenario.bowl.tracks,
        "assembly": scenario.assembly.engines,
        "departure": scenario.departure.tracks,
    }
    return range(1, units[closure.facility] + 1)


def _bars_by_time(scenario: Scenario, plan: Plan) -> tuple[np.ndarray, np.ndarray]:
    loads: list[tuple[int, float]] = [(t.arrival_s, 1) for t in (*scenario.trains, *scenario.through_trains)]
    loads += [
        (run.hump_start_s or run.enter_s, _BARS_A_TRAIN + _BARS_A_CUT * len(run.cuts))
        for run in plan.inbound
        if run.enter_s is not None
    ]
    loads += [(run.start_s, _BARS_A_TRAIN + len(run.pulls)) for run in plan.outbound]
    for closure in scenario.closure:
        units = len(closed_numbers(scenario, closure))
        loads += [(start, units) for start, _ in closure.spans(scenario.horizon_s)]
    table = np.array(sorted(loads), dtype=float).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def _where_spent(times: np.ndarray, bars: np.ndarray, budget: int, otherwise: int) -> int:
    index = np.searchsorted(np.cumsum(bars), budget)
    return int(times[index]) if index < len(times) else otherwise
