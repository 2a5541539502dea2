"""For replanning: the part of a plan that has started by some time, and whether it still stands."""

from yardplan.checker import check
from yardplan.errors import InputError, Problem
from yardplan.model import InboundRun, Plan, Scenario, ThroughRun
from yardplan.model.units import clock

_SHOWN = 10


def started_before(scenario: Scenario, plan: Plan, at_s: int) -> Plan:
    """The entries, humpings and assemblies that start before `at_s`, as a legal plan of `scenario`."""
    inbound = {run.train: _cut_short(run, at_s) for run in plan.inbound if _is_before(run.enter_s, at_s)}
    through = {run.train: run for run in plan.through if _is_before(run.enter_s, at_s)}
    kept = Plan(
        tuple(inbound.pop(train.name, InboundRun(train.name)) for train in scenario.trains),
        tuple(run for run in plan.outbound if run.start_s < at_s),
        tuple(through.pop(train.name, ThroughRun(train.name)) for train in scenario.through_trains),
    )
    when = clock(at_s, scenario.start)
    problems = [
        Problem(f"it has entered by {when}, but the scenario lacks it", "Put it back.", f"train {name}")
        for name in (*inbound, *through)
    ]
    problems = problems or [
        Problem(
            f"this has started by {when}, but the changed input forbids it. {violation.describe(scenario.start)}",
            _fix(violation.rule, kept, at_s),
            "replan",
        )
        for violation in check(scenario, kept)[:_SHOWN]
    ]
    if problems:
        raise InputError(*problems)
    return kept


def _is_before(time_s: int | None, at_s: int) -> bool:
    return time_s is not None and time_s < at_s


def _cut_short(run: InboundRun, at_s: int) -> InboundRun:
    return run if _is_before(run.hump_start_s, at_s) else InboundRun(run.train, run.enter_s, run.track)


def _fix(rule: str, kept: Plan, at_s: int) -> str:
    ends = [run.hump_end_s or 0 for run in kept.inbound] + [run.end_s for run in kept.outbound]
    if rule == "E4" and max(ends, default=0) > at_s:
        done = -(-max(ends) // 60)
        return f"Replan from before that job, or start the closure after it: all jobs in hand end by minute {done}."
    return "Replan from an earlier time, or change only what lies after it."
