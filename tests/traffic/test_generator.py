from collections import Counter

import numpy as np
import pytest
from scipy import stats

from yardplan.errors import InputError
from yardplan.traffic import generate


def trains(**changes):
    return generate(**{"days": 100, "trains_per_day": 12, "directions": ["A"], "train_cars": 1} | changes)


def hours(found):
    return np.array([train.arrival_s for train in found]) / 3600


def test_a_seed_gives_the_same_trains_and_another_gives_others():
    assert trains(days=2, seed=1) == trains(days=2, seed=1) != trains(days=2, seed=2)


def test_without_variance_trains_are_evenly_spaced():
    assert hours(trains(days=1, arrival_variance=0)).tolist() == list(range(1, 24, 2))


def test_arrival_variance_is_in_hours_squared():
    lateness = hours(trains(days=1500, trains_per_day=1, arrival_variance=2)) % 24 - 12
    assert lateness.var() == pytest.approx(2, rel=0.1)


def test_poisson_gaps_are_exponential():
    assert stats.kstest(np.diff(hours(trains(poisson=True))), "expon", args=(0, 2)).pvalue > 0.01


@pytest.mark.parametrize("poisson", [False, True])
def test_a_profile_sets_each_part_of_the_day(poisson):
    counts = np.bincount(
        (hours(trains(profile=[0, 1, 3, 0], poisson=poisson)) % 24 // 6).astype(int), minlength=4
    )
    assert counts[0] == counts[3] == 0
    assert counts[2] / counts.sum() == pytest.approx(0.75, abs=0.04)


@pytest.mark.parametrize("cut_cars", [1, 5])
def test_lengths_and_weights(cut_cars):
    found = trains(directions={"A": 3, "B": 1, "C": 0}, train_cars=(10, 12), cut_cars=cut_cars)
    cars = sum((train.cars_by_direction() for train in found), Counter())
    assert {train.cars for train in found} == {10, 11, 12}
    assert set(cars) == {"A", "B"}
    assert cars["A"] / cars.total() == pytest.approx(0.75, abs=0.03)


def test_other_times_leave_the_make_up_alone():
    calm, wild = (
        trains(days=2, directions=["A", "B"], train_cars=(5, 9), arrival_variance=v) for v in (0, 4)
    )
    assert [train.cuts for train in calm] == [train.cuts for train in wild]


@pytest.mark.parametrize(
    "bad",
    [
        {"days": 0},
        {"days": float("nan")},
        {"trains_per_day": 1e9},
        {"train_cars": (9, 5)},
        {"directions": []},
        {"directions": "AB"},
        {"directions": {"A": -1}},
        {"arrival_variance": -1},
        {"arrival_variance": 1, "poisson": True},
        {"profile": [1] * 23},
        {"profile": [0, 1], "days": 0.25},
        {"cut_cars": 0},
        {"seed": -1},
    ],
    ids=str,
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(InputError) as caught:
        trains(**bad)
    assert caught.value.problems[0].place == next(iter(bad))
