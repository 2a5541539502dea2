"""How the temperature falls, over a given amount of work or of time. Both yield the share done after each round.

A temperature is in seconds: a change that delays one usual train by that long is taken one time in e.
"""

import math
from collections.abc import Iterator

from yardplan.solvers.anneal.annealer import Annealer

_COLD_S = 45.0
_TIMED_ROUNDS = 40


def _heat(moves_a_job: float, done: float) -> float:
    """The more work there is to mend the plan with, the more of it may be melted."""
    hot = min(1500.0, max(_COLD_S, 400 * math.pow(moves_a_job / 9000, 0.3)))
    return hot * math.pow(_COLD_S / hot, done)


def cool_for(annealer: Annealer, moves_a_job: float) -> Iterator[float]:
    rounds = min(_TIMED_ROUNDS, 2 + int(math.sqrt(moves_a_job) / 10))
    moves = math.ceil(moves_a_job * annealer.jobs / rounds)
    for n in range(rounds):
        if annealer.task.is_over:
            return
        annealer.cool(moves, _heat(moves_a_job, n / rounds), _heat(moves_a_job, (n + 1) / rounds))
        yield (n + 1) / rounds


def cool_until(annealer: Annealer, until: float) -> Iterator[float]:
    """Each round's speed sizes the next; the first is a short one, only to measure it."""
    task, began = annealer.task, annealer.task.seconds
    span, moves, moves_a_job, done, step = until - began, 200 * annealer.jobs, 0.0, 0.0, 0.0
    while done < 1 and not task.is_over:
        round_began = task.seconds
        annealer.cool(moves, _heat(moves_a_job, done), _heat(moves_a_job, done + step))
        moves_in_all = moves * span / (task.seconds - round_began)
        done = min(1.0, (task.seconds - began) / span) if span > 0 else 1.0
        step = min(1 - done, 1 / _TIMED_ROUNDS)
        moves, moves_a_job = max(50 * annealer.jobs, int(step * moves_in_all)), moves_in_all / annealer.jobs
        yield done
