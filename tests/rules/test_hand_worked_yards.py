"""Yards in which the rules leave one sensible plan. Every time is worked out from the rules.

In `small_yard`, inspection takes 30 min in and out, 30 cars take 15 min over the hump, a first pull
takes 10 min and a further one 15, every interval is 10 min, and a train has 30 to 60 cars.
"""

from typing import NamedTuple

import pytest

from tests.plans import booked, closure, on_hand, sec
from tests.yards import small_yard, train
from yardplan.model import Cut, InboundTrain, Scenario

ONE = train("i1", 0, A=30)
TWO = (ONE, train("i2", 1, C=30))
FIRST_IN, FIRST_OUT = (0, 30, 45), (45, 55, 85, 30)


class Case(NamedTuple):
    """Minutes of (entry, hump start, hump end), and of (assembly start, end, departure) with the cars."""

    yard: Scenario
    inbound: list
    outbound: list


CASES = {
    "one train": Case(small_yard(ONE), [FIRST_IN], [FIRST_OUT]),
    "R1 held outside until the humping ahead starts": Case(
        small_yard(*TWO, arrival__tracks=1), [FIRST_IN, (30, 60, 75)], [FIRST_OUT, (75, 85, 115, 30)]
    ),
    "R2 the lead's interval": Case(small_yard(*TWO), [FIRST_IN, (1, 55, 70)], [FIRST_OUT, (70, 80, 110, 30)]),
    "R2 31 cars at 2.2 a minute take 845.45 s, rounded up": Case(
        small_yard(train("i1", 0, A=31), hump__cars_per_min=2.2), [(0, 30, 44.1)], [(44.1, 54.1, 84.1, 31)]
    ),
    "R2 the engine's return outlasts the interval": Case(
        small_yard(*TWO, hump__engine_return_min=25), [FIRST_IN, (1, 70, 85)], [FIRST_OUT, (85, 95, 125, 30)]
    ),
    "R2 a second engine waits only for the lead": Case(
        small_yard(*TWO, hump__engines=2, hump__engine_return_min=25),
        [FIRST_IN, (1, 55, 70)],
        [FIRST_OUT, (70, 80, 110, 30)],
    ),
    "R2 a second lead waits only for the engine": Case(
        small_yard(*TWO, hump__leads=2, hump__engine_return_min=5),
        [FIRST_IN, (1, 50, 65)],
        [FIRST_OUT, (65, 75, 105, 30)],
    ),
    "R3 a track emptied in one second takes another direction in it": Case(
        small_yard(*TWO, bowl__tracks=1, hump__interval_min=0, assembly__interval_min=0),
        [FIRST_IN, (1, 45, 60)],
        [FIRST_OUT, (60, 70, 100, 30)],
    ),
    "R3 a direction spreads over two tracks": Case(
        small_yard(train("i1", 0, A=50), assembly__min_cars=50), [(0, 30, 55)], [(55, 80, 110, 50)]
    ),
    "R4 one engine rests between two trains humped at once": Case(
        small_yard(*TWO, hump__leads=2, hump__engines=2),
        [FIRST_IN, (1, 31, 46)],
        [FIRST_OUT, (65, 75, 105, 30)],
    ),
    "R4 two engines leave it to R6's interval": Case(
        small_yard(*TWO, hump__leads=2, hump__engines=2, assembly__engines=2),
        [FIRST_IN, (1, 31, 46)],
        [FIRST_OUT, (46, 56, 95, 30)],
    ),
    "R5 a combination takes two pulls": Case(
        small_yard(train("i1", 0, B=10, A=20)), [FIRST_IN], [(45, 70, 100, 30)]
    ),
    "R5 other directions do not mix": Case(small_yard(train("i1", 0, A=20, C=10)), [FIRST_IN], []),
    "R5 cars wait for the least size": Case(
        small_yard(train("i1", 0, A=20), train("i2", 100, A=10)),
        [(0, 30, 40), (100, 130, 135)],
        [(135, 145, 175, 30)],
    ),
    "R5 the greatest size leaves cars for a second train": Case(
        small_yard(train("i1", 0, A=70), bowl__track_cars=70, assembly__max_cars=40),
        [(0, 30, 65)],
        [(65, 75, 105, 40), (85, 95, 125, 30)],
    ),
    "R6 a train keeps the only departure track": Case(
        small_yard(*TWO, departure__tracks=1), [FIRST_IN, (1, 55, 70)], [FIRST_OUT, (85, 95, 125, 30)]
    ),
    "E1 a late train runs within its permitted delay, however short": Case(
        small_yard(train("i1", 0, A=4), timetable=[booked("b", 62, "A")], departure__max_delay_min=10),
        [(0, 30, 32)],
        [(32, 42, 72, 4)],
    ),
    "E1 a minute less, and it is annulled": Case(
        small_yard(train("i1", 0, A=4), timetable=[booked("b", 62, "A")], departure__max_delay_min=9),
        [(0, 30, 32)],
        [],
    ),
    "E1 it is annulled below its own least size": Case(
        small_yard(ONE, timetable=[booked("b", 100, "A", least=31)]), [FIRST_IN], []
    ),
    "E1 its own greatest size replaces the yard's": Case(
        small_yard(train("i1", 0, A=70), bowl__track_cars=70, timetable=[booked("b", 105, "A", most=70)]),
        [(0, 30, 65)],
        [(65, 75, 105, 70)],
    ),
    "E1 other directions leave when full": Case(
        small_yard(ONE, timetable=[booked("b", 200, "B")]), [FIRST_IN], [FIRST_OUT]
    ),
    "E2 the day repeats until the horizon": Case(
        small_yard(ONE, repeat_min=100),
        [FIRST_IN, (100, 130, 145), (200, 230, 245)],
        [FIRST_OUT, (145, 155, 185, 30), (245, 255, 285, 30)],
    ),
    "E3 cars on hand are ready at once": Case(small_yard(initial=on_hand("A30@2")), [], [(0, 10, 40, 30)]),
    "E3 they count towards a train": Case(
        small_yard(train("i1", 0, A=10), initial=on_hand("A20@2")), [(0, 30, 35)], [(35, 45, 75, 30)]
    ),
    "E4 no entry to a closed track": Case(
        small_yard(ONE, closure=[closure("arrival", 0, 20)]), [(20, 50, 65)], [(65, 75, 105, 30)]
    ),
    "E4 a humping that would run into a closure waits for its end": Case(
        small_yard(ONE, closure=[closure("hump", 44, 60)]), [(0, 60, 75)], [(75, 85, 115, 30)]
    ),
    "E4 only an interval or a standing train runs into these": Case(
        small_yard(
            ONE,
            closure=[closure("arrival", 1, 30), closure("hump", 45, 60), closure("departure", 55, 200)],
        ),
        [FIRST_IN],
        [FIRST_OUT],
    ),
    "E4 the other lead stays open": Case(
        small_yard(ONE, hump__leads=2, closure=[closure("hump", 0, 300, number=1)]), [FIRST_IN], [FIRST_OUT]
    ),
    "E4 a hump engine's break": Case(
        small_yard(ONE, closure=[closure("hump", 20, 50, hump_engine=True)]),
        [(0, 50, 65)],
        [(65, 75, 105, 30)],
    ),
    "E4 a closed bowl": Case(
        small_yard(ONE, closure=[closure("bowl", 0, 50)]), [(0, 50, 65)], [(65, 75, 105, 30)]
    ),
    "E4 a repeating break of the assembly engine": Case(
        small_yard(ONE, closure=[closure("assembly", 0, 20, every_min=50)]), [FIRST_IN], [(70, 80, 110, 30)]
    ),
    "E4 a closed departure yard": Case(
        small_yard(ONE, closure=[closure("departure", 0, 100)]), [FIRST_IN], [(100, 110, 140, 30)]
    ),
    "E5 only one arrival track is long enough": Case(
        small_yard(*TWO, arrival__track_cars=[29, 30]),
        [FIRST_IN, (30, 60, 75)],
        [FIRST_OUT, (75, 85, 115, 30)],
    ),
    "E5 only one departure track is": Case(
        small_yard(*TWO, departure__track_cars=[29, 30]),
        [FIRST_IN, (1, 55, 70)],
        [FIRST_OUT, (85, 95, 125, 30)],
    ),
    "E5 the cars fit the bowl in only one way": Case(
        small_yard(train("i1", 0, C=10, A=30), bowl__tracks=2, bowl__track_cars=[30, 10]),
        [(0, 30, 50)],
        [(50, 60, 90, 30)],
    ),
    "E6 two no-hump cuts add 4 min each": Case(
        small_yard(
            InboundTrain("i1", 0, (Cut("A", 2, True), Cut("A", 25), Cut("A", 3, True))),
            hump__no_hump_cut_min=4,
        ),
        [(0, 30, 53)],
        [(53, 63, 93, 30)],
    ),
    "E8 the arrival track is free when the humping ends": Case(
        small_yard(*TWO, arrival__tracks=1, arrival__release="hump_end"),
        [FIRST_IN, (45, 75, 90)],
        [FIRST_OUT, (90, 100, 130, 30)],
    ),
    "E8 the bowl track is free when the assembly ends": Case(
        small_yard(*TWO, bowl__tracks=1, hump__interval_min=0, bowl__release="assembly_end"),
        [FIRST_IN, (1, 55, 70)],
        [FIRST_OUT, (70, 80, 110, 30)],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_every_time(name, planned):
    yard, inbound, outbound = CASES[name]
    result = planned(yard)
    leaving = sorted(result.plan.outbound, key=lambda run: run.depart_s)
    assert [(run.depart_s, run.cars) for run in leaving] == [(sec(t), cars) for _, _, t, cars in outbound]
    assert result.lock_up is None
    assert [(run.start_s, run.end_s) for run in leaving] == [(sec(a), sec(b)) for a, b, _, _ in outbound]
    times = [(run.enter_s, run.hump_start_s, run.hump_end_s) for run in result.plan.inbound]
    assert times == [tuple(map(sec, expected)) for expected in inbound]


def test_directions_stand_in_the_order_of_their_combination_or_timetable(planned):
    mixed = train("i1", 0, A=10, B=20)
    for keys, order in (
        ({}, "AB"),
        ({"combinations": [["B", "A"]]}, "BA"),
        ({"timetable": [booked("b", 150, "BA")]}, "BA"),
    ):
        (run,) = planned(small_yard(mixed, **keys)).plan.outbound
        assert "".join(pull.direction for pull in run.pulls) == order


def test_dwell_stops_at_the_horizon_and_leaves_out_later_trains(planned):
    # 30 cars leave at 85, and 10 wait from 100 to 300.
    yard = small_yard(ONE, train("i2", 100, C=10), train("i3", 300, C=40), warmup_min=200)
    result = planned(yard)
    assert result.mean_dwell_min == (30 * 85 + 10 * 200) / 40
    assert [run.train for run in result.plan.inbound] == ["i1", "i2"]


def test_a_full_booked_train_leaves_the_rest_for_its_next_run(planned):
    yard = small_yard(
        train("i1", 0, A=30), timetable=[booked("b", 100, "A", most=20)], repeat_min=150, horizon_min=260
    )
    leaving = [(run.train, run.depart_s, run.cars) for run in planned(yard).plan.outbound]
    assert leaving == [("b", sec(100), 20), ("b#2", sec(250), 20)]


def test_trains_booked_for_one_minute_leave_an_interval_apart(planned):
    timetable = [booked("a", 200, "A"), booked("c", 200, "C")]
    result = planned(small_yard(train("i1", 0, A=10, C=10), timetable=timetable, departure__max_delay_min=10))
    assert sorted(run.depart_s for run in result.plan.outbound) == [sec(200), sec(210)]


def test_through_trains_queue_for_a_departure_track_and_are_outside_dwell(planned):
    passing = (train("t1", 100, through=True, A=50), train("t2", 105, through=True, A=50))
    result = planned(small_yard(ONE, *passing, departure__tracks=1, departure__through_min=20))
    calls = [(run.train, run.enter_s, run.depart_s) for run in result.plan.through]
    assert calls == [("t1", sec(100), sec(120)), ("t2", sec(120), sec(140))]
    assert result.mean_dwell_min == 85
