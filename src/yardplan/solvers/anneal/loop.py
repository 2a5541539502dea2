"""The annealing loop."""

import math

from yardplan.engine.jit import entry, kernel
from yardplan.engine.yard import NEVER, Yard
from yardplan.solvers.anneal.crowding import bowl_holds
from yardplan.solvers.anneal.hump_order import first_job_in, reorder_humps, restore_humps
from yardplan.solvers.anneal.moves import propose
from yardplan.solvers.anneal.trial import begin, keep_trial, try_edits
from yardplan.solvers.anneal.window import Window, below

_HUMP_MOVES = 15


@entry
def anneal(yard: Yard, window: Window, moves: int, hot: float, cold: float) -> None:
    """Try that many changes while the temperature, in car-seconds, falls from `hot` to `cold`."""
    temperature, cooling = hot, (cold / hot) ** (1 / max(1, moves))
    for _ in range(moves):
        temperature *= cooling
        begin(window)
        kind = below(window, 100 + _HUMP_MOVES)
        first = last = 0
        if kind < 100:
            if (window.jobs >= window.most_jobs and kind >= 55) or not propose(yard, window, kind):
                continue
            place, retimed_end = window.edit_place[0], 0
        else:
            first = window.first_free + below(window, window.end_free - window.first_free)
            last = first + 1 + below(window, 1 + below(window, 4))
            if last >= window.end_free or not _overlap(window, first, last):
                continue
            if not reorder_humps(yard, window, first, last, below(window, 3)):
                restore_humps(yard, window, first, last)
                continue
            place, retimed_end = first_job_in(window, first), first_job_in(window, window.end_saved + 1)
        limit = int(-temperature * math.log((1 + below(window, 1 << 30)) / (1 << 30))) + 1
        accepted = try_edits(yard, window, place, retimed_end, limit)
        if accepted and window.crowded:
            accepted = bowl_holds(yard, window, first if last else NEVER, window.end_saved if last else 0)
        if accepted:
            keep_trial(window)
        elif kind >= 100:
            restore_humps(yard, window, first, last)


@kernel
def _overlap(window: Window, first: int, last: int) -> bool:
    """Whether the later train is ready soon enough for going first to make any sense."""
    return bool(
        window.hump_ready[last] < window.landing[first + 1]
        or window.hump_ready[last] <= window.hump_start[last - 1]
    )
