"""Files as an earlier release wrote them must open whole. Never write these files again."""

from pathlib import Path

import pytest

import yardplan

FORMAT_1 = Path(__file__).parent / "format_1"


def test_a_format_1_scenario_and_plan_open_whole():
    scenario, plan = yardplan.load(FORMAT_1 / "scenario.toml"), yardplan.read_plan(FORMAT_1 / "plan.json")
    assert scenario.timetable and scenario.initial and scenario.closure and scenario.through_trains
    assert plan.outbound and plan.through
    assert yardplan.check(scenario, plan) == []
    assert plan.mean_dwell_min(scenario) == pytest.approx(plan.stated_dwell_min, abs=1e-3)
