"""Every test here runs once for each method, which it sees only through `solve`."""

import pytest

from yardplan.checker import check
from yardplan.solvers import METHODS, GASettings, solve

BRIEF = {
    "search": {"effort": 0.02},
    "ga": {"ga": GASettings(subperiod_min=240, overlap_min=60, population=8, stall=3)},
    "exact": {"time_limit": 10},
}


@pytest.fixture(params=METHODS)
def method(request):
    if request.param == "exact":
        pytest.importorskip("ortools", reason="the extra 'exact' is not installed")
    return request.param


@pytest.fixture
def planned(method):
    def plan(scenario, **options):
        result = solve(scenario, method, threads=1, bound=False, **BRIEF.get(method, {}) | options)
        assert check(scenario, result.plan) == []
        return result

    return plan
