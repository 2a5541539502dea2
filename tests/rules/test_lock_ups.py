"""A yard that can never go on is a lock-up. One that only runs out of traffic or time is not."""

import pytest

from tests.plans import booked, closure, on_hand, sec
from tests.yards import random_yard, small_yard, train

SHORT_CUTS = train("i1", 0, C=5, D=5, E=5)
ONE = train("i1", 0, A=30)

LOCKED = {
    "more directions than bowl tracks": (small_yard(train("i1", 0, A=9, B=9, C=9, D=9)), "i1", "bowl"),
    "more cars than the bowl holds": (small_yard(train("i1", 0, A=121)), "i1", "bowl"),
    "every track holds a cut too short to leave": (
        small_yard(SHORT_CUTS, train("i2", 100, A=30), arrival__tracks=1, horizon_min=600),
        "i2",
        "bowl",
    ),
    "cars on hand fill the bowl": (small_yard(ONE, initial=on_hand("C5@1 D5@2 E5@3")), "i1", "bowl"),
    "the bowl holds less than the least train": (
        small_yard(train("i1", 0, A=20), train("i2", 100, A=20), bowl__tracks=1, bowl__track_cars=25),
        "i2",
        "bowl",
    ),
    "no booked train is left for the cars in the way": (
        small_yard(
            train("i1", 50, C=30),
            train("i2", 100, C=30),
            bowl__tracks=1,
            timetable=[booked("b", 10, "C")],
            departure__max_delay_min=0,
        ),
        "i2",
        "bowl",
    ),
    "no arrival track is long enough": (small_yard(ONE, arrival__track_cars=29), "i1", "arrival"),
    "no departure track holds a through train": (
        small_yard(train("t", 0, through=True, A=50), departure__track_cars=49),
        "t",
        "departure",
    ),
}

HARMLESS = {
    "no traffic": small_yard(),
    "short cuts are left on every track": small_yard(SHORT_CUTS),
    "a train is still being inspected": small_yard(SHORT_CUTS, train("i2", 290, C=30)),
    "the hump is busy at the horizon": small_yard(train("i1", 260, A=40), train("i2", 261, A=40)),
    "the hump is closed at the horizon": small_yard(ONE, closure=[closure("hump", 0, 400)]),
    "a full train in the bowl waits for a closed engine": small_yard(
        ONE, train("i2", 60, C=30), bowl__tracks=1, closure=[closure("assembly", 0, 400)]
    ),
    "cars in the way wait for a train booked after the horizon": small_yard(
        ONE, train("i2", 60, C=30), bowl__tracks=1, timetable=[booked("b", 400, "A")]
    ),
}


@pytest.mark.parametrize("name", LOCKED)
def test_a_lock_up_names_the_time_the_train_and_a_remedy(name, planned):
    yard, stuck, facility = LOCKED[name]
    result = planned(yard)
    lock_up = result.lock_up
    assert (lock_up.train, lock_up.facility) == (stuck, facility)
    arrival = next(t.arrival_s for t in yard.inbound if t.name == stuck)
    assert arrival <= lock_up.time_s <= arrival + sec(30)
    assert lock_up.cause and lock_up.remedy
    assert result.summary["locked_up"] and stuck in result.warnings[0]


@pytest.mark.parametrize("name", HARMLESS)
def test_running_out_of_traffic_or_time_is_no_lock_up(name, planned):
    result = planned(HARMLESS[name])
    assert result.lock_up is None
    assert all(warning.startswith("No booked train serves") for warning in result.warnings)


def test_one_more_track_frees_it(planned):
    yard = LOCKED["every track holds a cut too short to leave"][0]
    assert "bowl.tracks = 4" in planned(yard).lock_up.remedy
    freed = planned(yard.replace({"bowl.tracks": 4}))
    assert freed.lock_up is None
    assert [(run.depart_s, run.cars) for run in freed.plan.outbound] == [(sec(185), 30)]


def test_a_train_that_fits_passes_one_that_does_not(planned):
    # i2 needs the track that C holds, and i3 brings the cars with which C can leave.
    trains = (train("i1", 0, C=20), train("i2", 60, A=30), train("i3", 70, C=10))
    result = planned(small_yard(*trains, bowl__tracks=1))
    assert result.lock_up is None
    assert sum(run.cars for run in result.plan.outbound) == 60


@pytest.mark.parametrize("method", ["greedy", "fcfs", "ga", "search"])
def test_a_yard_that_stands_still_for_days_has_locked_up(method, planned):
    for seed, extensions in ((45, ()), (205, ()), (46, ("E3",)), (76, ("E5",)), (288, ("E5", "E6", "E7"))):
        yard = random_yard(seed, extensions, cramped=True)
        result = planned(yard.replace({"horizon_min": yard.horizon_min + 2 * 1440}))
        assert result.lock_up or result.summary["cars_left_unhumped"] == 0, seed
