"""The search, stage by stage."""

from yardplan.solvers.dispatch.run import dispatch
from yardplan.solvers.solution import Solution
from yardplan.solvers.task import Task


def solve_search(task: Task, effort: float) -> Solution:
    """Plan by the best of some dispatching rules."""
    rules = [task.rule()] + [task.rule(by_worth=True, engine_price=p) for p in (0, 10, 20, 40, 80, 160)]
    best, most = rules[0], -1
    for rule in rules:
        state = task.first_state()
        dispatch(task.yard, state, rule, task.yard.horizon, False)
        saved = state.gone_cars * task.yard.horizon - state.gone_seconds
        if saved > most:
            best, most = rule, saved
    return Solution(task.finish(task.first_state(recording=True), best))
