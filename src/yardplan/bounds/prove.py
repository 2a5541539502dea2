"""The lower bound on R7."""

from dataclasses import dataclass

from yardplan.model import Scenario
from yardplan.model.units import seconds
from yardplan.progress import Progress, silent


@dataclass(frozen=True)
class Bound:
    """No legal plan has a mean dwell (R7) below `lower_bound_min`."""

    lower_bound_min: float


def bound(
    scenario: Scenario,
    *,
    quick: bool = False,
    time_limit: float | None = 60,
    threads: int | None = None,
    progress: Progress = silent,
) -> Bound:
    """Prove a lower bound on the mean dwell of every legal plan."""
    horizon = scenario.horizon_s
    outbound = scenario.assembly.duration_s(1) + seconds(scenario.departure.inspection_min)
    both = seconds(scenario.arrival.inspection_min) + outbound
    total = sum(t.cars * min(horizon - t.arrival_s, both + scenario.hump_s(t)) for t in scenario.trains)
    total += sum(entry.cars for entry in scenario.initial) * min(horizon, outbound)
    return Bound(total / 60 / max(1, scenario.cars))
