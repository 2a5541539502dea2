from collections import Counter

import numpy as np
import pytest

from tests.yards import EXTENSIONS, random_yard, small_yard, train
from yardplan.errors import InputError
from yardplan.examples import example
from yardplan.model import BookedTrain
from yardplan.traffic import generate, resample
from yardplan.traffic.pattern import pattern_of


def yard(days=5, **traffic):
    given = {"days": days, "trains_per_day": 20, "directions": ["A", "B"], "train_cars": (2, 9)} | traffic
    return small_yard(*generate(**given), horizon_min=days * 1440)


def times(scenario):
    return np.array([train.arrival_s for train in scenario.trains])


def mix(trains):
    return sum((train.cars_by_direction() for train in trains), Counter())


@pytest.mark.parametrize("scenario", [yard(), yard(poisson=True), yard(days=1), example("timetable")])
def test_todays_volume_gives_back_the_same_trains(scenario):
    again = resample(scenario, days=scenario.horizon_min / 1440)
    for kind in ("trains", "through_trains"):
        assert [(t.arrival_s, t.cuts) for t in getattr(again, kind)] == [
            (t.arrival_s, t.cuts) for t in getattr(scenario, kind)
        ]


@pytest.mark.parametrize("volume", [0.4, 1.2, 3])
@pytest.mark.parametrize("seed", [None, 1])
def test_volume_keeps_the_daily_pattern_and_the_mix(volume, seed):
    source = yard(profile=[0, 1, 3, 0])
    scaled = resample(source, volume=volume, days=50, seed=seed)
    assert scaled.cars == pytest.approx(10 * volume * source.cars, rel=0.002)
    assert mix(scaled.trains)["A"] == pytest.approx(10 * volume * mix(source.trains)["A"], rel=0.005)
    after, before = (
        np.bincount(times(s) % 86400 // 21600, minlength=4) / len(s.trains) for s in (scaled, source)
    )
    assert after == pytest.approx(before, abs=0.02)


def test_morning_cars_still_come_in_the_morning():
    day = [train(f"i{hour}", 60 * hour + 30, **{"A" if hour < 12 else "B": 5}) for hour in range(24)]
    scaled = resample(small_yard(*day, horizon_min=1440), volume=1.3, days=20, seed=1)
    hours = {
        name: [t.arrival_s / 3600 % 24 for t in scaled.trains if t.cuts[0].direction == name] for name in "AB"
    }
    assert np.mean(np.array(hours["A"]) < 12.5) > 0.95 < np.mean(np.array(hours["B"]) > 11.5)


@pytest.mark.parametrize("volume", [0.5, 1.04, 1.25])
def test_no_train_of_a_repeating_day_runs_ahead_of_the_others(volume):
    day = [train(f"i{hour}", 60 * hour + 30, **{f"D{hour}": 1}) for hour in range(24)]
    scaled = resample(small_yard(*day, repeat_min=1440, horizon_min=2880), volume=volume, days=30)
    for days in range(2, 31):
        uses = mix(t for t in scaled.trains if t.arrival_s < days * 86400)
        assert max(uses.values()) - min(uses[f"D{hour}"] for hour in range(24)) <= 1


def test_even_traffic_stays_even():
    assert set(np.diff(times(resample(yard(arrival_variance=0), volume=1.5, seed=3)))) == {48 * 60}


@pytest.mark.parametrize("volume", [0.5, 2])
def test_poisson_traffic_stays_poisson(volume):
    gaps = np.diff(times(resample(yard(days=100, poisson=True), volume=volume, seed=1)))
    assert gaps.std() / gaps.mean() == pytest.approx(1, abs=0.08)


def test_replications_differ_but_carry_the_same_cars():
    source = yard()
    first, second = resample(source, seed=1), resample(source, seed=2)
    assert first == resample(source, seed=1)
    assert times(first).tolist() != times(second).tolist()
    assert mix(first.trains) == mix(second.trains) == mix(source.trains)


def test_train_cars_stretches_trains_and_keeps_their_times():
    source = yard()
    longer = resample(source, train_cars=20)
    assert times(longer).tolist() == times(source).tolist()
    assert longer.cars / len(longer.trains) == pytest.approx(20, abs=0.1)


def test_arrival_variance_replaces_the_scatter_that_is_there():
    source = yard(days=50, arrival_variance=4)
    spreads = [np.diff(times(resample(source, arrival_variance=v))).std() / 60 for v in (0, 0.1, 4)]
    assert spreads[0] < 12 < spreads[1] < spreads[2]
    assert spreads[2] == pytest.approx(np.diff(times(source)).std() / 60, rel=0.1)


@pytest.mark.parametrize(
    ("first_hour", "last_hour", "horizon_hours", "days"),
    [(0, 47, 48, 2), (0, 47, 200, 2), (6, 29, 72, 1), (0, 55, 96, 2), (0, 59, 60, 2), (48, 71, 96, 1)],
)
def test_todays_traffic_is_not_diluted_by_empty_time(first_hour, last_hour, horizon_hours, days):
    hourly = [train(f"i{hour}", 60 * hour, A=10) for hour in range(first_hour, last_hour + 1)]
    pattern = pattern_of(small_yard(*hourly, horizon_min=60 * horizon_hours))
    assert (pattern.periods, pattern.cars_per_day) == (days, 240)


def test_the_timetable_goes_on_without_doubling_its_run_out():
    booked = [BookedTrain(f"b{day}", day * 86400 + 7200 + day, ("A",)) for day in range(1, 4)]
    source = yard(days=2).replace({"horizon_min": 4 * 1440, "timetable": booked})
    assert [t.departure_s // 86400 for t in resample(source, days=6).booked] == list(range(6))


def test_a_closure_keeps_its_share_of_the_time():
    closures = [
        {"facility": "hump", "from_min": 1500, "to_min": 1560},
        {"facility": "bowl", "number": 1, "from_min": 0, "to_min": 9999},
    ]
    once, always = resample(yard(days=2).replace({"closure": closures}), days=6).closure
    assert [start // 60 for start, _ in once.spans(6 * 86400)] == [1500, 4380, 7260]
    assert list(always.spans(6 * 86400)) == [(0, 6 * 86400)]


@pytest.mark.parametrize("seed", range(25))
def test_every_extension_survives(seed):
    source = random_yard(seed, EXTENSIONS)
    scaled = resample(source, volume=1.7, seed=seed)
    assert (scaled.booked, scaled.through_trains) == (source.booked, source.through_trains)
    assert (scaled.closure, scaled.initial, scaled.bowl) == (source.closure, source.initial, source.bowl)
    assert resample(source, days=3, seed=seed).booked_directions == source.booked_directions


@pytest.mark.parametrize(
    "bad", [{"volume": 0}, {"volume": 1e9}, {"days": 0}, {"train_cars": 0}, {"arrival_variance": -1}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        resample(yard(), **bad)
