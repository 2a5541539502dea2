"""The engine and the benchmark's SimPy model run the same simulation."""

import numpy as np
import pytest

import yardplan
from benchmarks import simpy_yard
from benchmarks.engine import Evaluator
from tests.yards import random_yard


def assert_same_dwell(scenario, seed, length):
    genes = np.random.default_rng(seed).integers(len(scenario.groups), size=(3, length))
    traffic = simpy_yard.Traffic(scenario)
    in_simpy = [simpy_yard.mean_dwell(traffic, chromosome) for chromosome in genes.tolist()]
    assert Evaluator(scenario, genes).dwell() == pytest.approx(in_simpy, abs=1e-9)


def test_on_the_papers_yard():
    assert_same_dwell(yardplan.example("paper"), 0, 300)


@pytest.mark.parametrize("cramped", [False, True])
def test_on_random_yards(cramped):
    for seed in range(100):
        assert_same_dwell(random_yard(seed, cramped=cramped, trains=20), seed, 1 + seed % 30)
