"""The instant baselines."""

from yardplan.solvers.solution import Solution
from yardplan.solvers.task import Task


def solve_greedy(task: Task, hump_order: int) -> Solution:
    """Hump in the given order, and pull the tracks that give most cars for each engine-minute."""
    task.load_kernels()
    return Solution(task.finish(task.first_state(recording=True), task.rule(hump_order)))
