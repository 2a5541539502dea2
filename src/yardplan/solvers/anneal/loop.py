"""The annealing loop."""

import math

from yardplan.engine.jit import entry, kernel
from yardplan.engine.yard import NEVER, Yard
from yardplan.solvers.anneal.crowding import bowl_holds
from yardplan.solvers.anneal.hump_order import reorder_humps, restore_humps
from yardplan.solvers.anneal.moves import ADVANCE, REORDER_HUMPS, propose
from yardplan.solvers.anneal.trial import begin, keep_trial, try_edits
from yardplan.solvers.anneal.window import Window, below, first_job_in

_HUMP_MOVES = 15


@entry
def anneal(yard: Yard, window: Window, moves: int, hot: float, cold: float) -> None:
    """Try that many changes while the temperature, in car-seconds, falls from `hot` to `cold`."""
    temperature, cooling = hot, (cold / hot) ** (1 / max(1, moves))
    for _ in range(moves):
        temperature *= cooling
        begin(window)
        kind = window.kinds[below(window, 115)]
        first = last = retimed_end = 0
        place = start = 1 + below(window, window.jobs + 1)
        if kind == REORDER_HUMPS:
            first = window.first_free + below(window, window.end_free - window.first_free)
            last = first + 1 + below(window, 1 + below(window, window.reach))
            if last >= window.end_free or not _overlap(window, first, last):
                continue
            if not reorder_humps(yard, window, first, last, below(window, 3)):
                restore_humps(yard, window, first, last)
                continue
            start, retimed_end = first_job_in(window, first), first_job_in(window, window.end_saved + 1)
            if below(window, 100) < window.compound:
                place = first_job_in(window, first + 1)
                place += below(window, first_job_in(window, last + 3) - place)
                kind = ADVANCE if below(window, 2) else window.kinds[below(window, 115)]
        if kind != REORDER_HUMPS:
            if not propose(yard, window, kind, place):
                if last:
                    restore_humps(yard, window, first, last)
                continue
            start = min(start, window.edit_place[0]) if last else window.edit_place[0]
        limit = int(-temperature * math.log((1 + below(window, 1 << 30)) / (1 << 30))) + 1
        accepted = try_edits(yard, window, start, retimed_end, limit)
        if accepted and window.crowded:
            accepted = bowl_holds(yard, window, first if last else NEVER, window.end_saved if last else 0)
        if accepted:
            keep_trial(window)
        elif last:
            restore_humps(yard, window, first, last)


@kernel
def _overlap(window: Window, first: int, last: int) -> bool:
    """Whether the later train is ready soon enough for going first to make any sense."""
    return bool(
        window.hump_ready[last] < window.landing[first + 1]
        or window.hump_ready[last] <= window.hump_start[last - 1]
    )
