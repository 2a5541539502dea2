"""Kernels index without checks. Here they run with checks on, in a process of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import yardplan
from tests.yards import EXTENSIONS, random_yard
from yardplan.solvers.dispatch.run import dispatch
from yardplan.solvers.task import Task

for seed in range(60):
    scenario = random_yard(seed, [(), EXTENSIONS, ("E3", "E6", "E8")][seed % 3], seed % 2, trains=10 + 2 * seed)
    plan = yardplan.solve(scenario, effort=0.01, bound=False, threads=1).plan
    yardplan.replan(scenario, plan, scenario.horizon_min / 2, "greedy", bound=False)

task = Task(random_yard(0))
rule = task.rule()
task.yard.cut_direction[0] = 10**6
try:
    dispatch(task.yard, task.first_state(), rule, task.yard.horizon, True)
except IndexError:
    print("checks are on")
"""


@pytest.mark.slow
def test_no_kernel_indexes_out_of_bounds():
    environment = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], env=environment, cwd=root, capture_output=True, text=True
    )
    assert done.stdout.strip() == "checks are on", done.stderr
