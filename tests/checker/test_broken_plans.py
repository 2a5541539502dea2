"""One legal plan, broken in one way at a time. Each fault must be named, and nothing else."""

from dataclasses import replace
from datetime import datetime

import pytest

from tests.plans import booked, called, closure, entered, humped, made_up, moves, on_hand, plan_of, sec
from tests.yards import small_yard, train
from yardplan.checker import check
from yardplan.model import Cut, InboundRun, InboundTrain, ThroughRun

TRAINS = (train("i1", 0, A=20, B=10, C=10), train("i2", 20, C=25, A=5))
RUNS = {
    "i1": humped("i1", 0, 30, 50, "A20@1 B10@2 C10@3"),
    "i2": humped("i2", 20, 60, 75, "C25@3 A5@1", track=2),
    "o1": made_up("o1", 50, 75, 105, "A20@1 B10@2"),
    "o2": made_up("o2", 85, 95, 125, "C35@3", track=2),
}
PASSING = (*TRAINS, train("t1", 130, through=True, A=50), train("t2", 135, through=True, A=20))


def changed(name, **fields):
    return replace(RUNS[name], **fields)


def faults(*runs, without=(), trains=TRAINS, **keys):
    """What the checker finds once those runs replace their namesakes and the yard has those keys."""
    kept = {name: run for name, run in RUNS.items() if name not in without}
    plan = plan_of(*(kept | {run.train: run for run in runs}).values())
    found = check(small_yard(*trains, **keys), plan)
    return [(v.rule, v.train, v.facility, v.time_s) for v in found]


def test_the_plan_is_legal():
    assert faults() == []


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (changed("i2", enter_s=1199), ("R1", "i2", "arrival track 2", 1199)),
        (changed("i2", track=1), ("R1", "i2", "arrival track 1", 1200)),
        (changed("i2", track=3), ("R1", "i2", "arrival track 3", 1200)),
        (changed("i2", track=0), ("R1", "i2", "arrival track 0", 1200)),
        (entered("i3", 0), ("R1", "i3", "", None)),
        (changed("i2", enter_s=1801), ("R2", "i2", "hump lead 1", 3600)),
        (changed("i2", hump_end_s=4499), ("R2", "i2", "hump lead 1", 3600)),
        (changed("i2", hump_end_s=4501), ("R2", "i2", "hump lead 1", 3600)),
        (changed("i2", hump_start_s=3599, hump_end_s=4499), ("R2", "i2", "hump lead 1", 3599)),
        (changed("i2", hump_lead=2), ("R2", "i2", "hump lead 2", 3600)),
        (changed("i2", hump_engine=2), ("R2", "i2", "hump engine 2", 3600)),
        (changed("i2", cuts=moves("C25@3 A4@1")), ("R3", "i2", "bowl", 3600)),
        (changed("i2", cuts=moves("C25@3")), ("R3", "i2", "bowl", 3600)),
        (changed("i2", cuts=moves("C25@3 A5@4")), ("R3", "i2", "bowl track 4", 3600)),
        (changed("i2", cuts=moves("C25@3 A5@1 A0@2")), ("R3", "i2", "bowl track 2", 3600)),
        (changed("o2", end_s=5699), ("R4", "o2", "assembly engine 1", 5100)),
        (changed("o2", start_s=5099, end_s=5699), ("R4", "o2", "assembly engine 1", 5099)),
        (changed("o2", engine=2), ("R4", "o2", "assembly engine 2", 5100)),
        (changed("o2", pulls=moves("C36@3")), ("R4", "o2", "bowl track 3", 5100)),
        (changed("o2", pulls=moves("B35@3")), ("R4", "o2", "bowl track 3", 5100)),
        (made_up("o2", 300, 310, 340, "C35@3"), ("R4", "o2", "assembly engine 1", 18000)),
        (changed("o2", pulls=moves("C29@3")), ("R5", "o2", "departure track 2", 5100)),
        (changed("o1", pulls=moves("B10@2 A20@1")), ("R5", "o1", "departure track 1", 3000)),
        (changed("o2", depart_s=7499), ("R6", "o2", "departure track 2", 7499)),
        (changed("o1", depart_s=6901), ("R6", "o2", "exit", 7500)),
        (changed("o2", track=1), ("R6", "o2", "departure track 1", 5100)),
        (changed("o2", track=3), ("R6", "o2", "departure track 3", 5100)),
    ],
)
def test_a_changed_train_breaks_one_base_rule(run, expected):
    assert faults(run) == [expected]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"hump__engine_return_min": 10.01}, ("R2", "i2", "hump engine 1", 3600)),
        ({"bowl__track_cars": 34}, ("R3", "i2", "bowl track 3", 3600)),
        ({"assembly__max_cars": 34}, ("R5", "o2", "departure track 2", 5100)),
        ({"combinations": [["A", "C"], ["B", "C"]]}, ("R5", "o1", "departure track 1", 3000)),
        ({"arrival__track_cars": [39, 40]}, ("E5", "i1", "arrival track 1", 0)),
        ({"bowl__track_cars": [40, 9, 40]}, ("E5", "i1", "bowl track 2", 1800)),
        ({"departure__track_cars": [35, 34]}, ("E5", "o2", "departure track 2", 5100)),
        ({"initial": on_hand("C6@3")}, ("R3", "i2", "bowl track 3", 3600)),
        ({"repeat_min": 290}, ("E2", "i1#2", "", 17400)),
    ],
)
def test_a_changed_yard_breaks_one_rule(keys, expected):
    assert faults(**keys) == [expected]


@pytest.mark.parametrize(
    "keys",
    [
        {"hump__engine_return_min": 10},
        {
            "bowl__track_cars": [20, 10, 35],
            "arrival__track_cars": [40, 30],
            "departure__track_cars": [30, 35],
        },
        {"combinations": [["B", "A"], ["A", "C", "B"]]},
        {"initial": on_hand("C5@3")},
        {"horizon_min": 85.02},
        {"repeat_min": 300},
    ],
)
def test_a_plan_at_the_very_limit_is_legal(keys):
    assert faults(**keys) == []


def test_trains_enter_in_order_of_arrival():
    late = humped("i1", 21, 51, 71, "A20@1 B10@2 C10@3")
    expected = [("R1", "i2", "arrival track 2", 1200)]
    assert faults(late, entered("i2", 20, track=2), without=("o1", "o2")) == expected
    assert faults(InboundRun("i1"), entered("i2", 20, track=2), without=("o1", "o2")) == expected


def test_trains_of_the_same_second_enter_in_either_order():
    twins = (train("i1", 0, A=1), train("i2", 0, A=1))
    for first, second in (("i1", "i2"), ("i2", "i1")):
        assert faults(entered(first, 0), entered(second, 9, 2), without=RUNS, trains=twins) == []
        assert faults(entered(first, 0), InboundRun(second), without=RUNS, trains=twins) == []


def test_a_train_that_is_never_humped_keeps_its_track():
    found = faults(entered("i1", 0), entered("i2", 299), without=RUNS)
    assert found == [("R1", "i2", "arrival track 1", 17940)]


def test_nothing_starts_at_the_horizon():
    assert faults(entered("i2", 300), without=["o2"]) == [("R1", "i2", "arrival track 1", 18000)]
    last = humped("i2", 20, 300, 315, "C25@3 A5@1", track=2)
    assert faults(last, without=["o2"]) == [("R2", "i2", "hump lead 1", 18000)]


def test_each_inbound_train_is_listed_once():
    assert faults(without=["i2", "o2"]) == [("R1", "i2", "", 1200)]
    twice = check(small_yard(*TRAINS), plan_of(*RUNS.values(), RUNS["i2"]))
    assert [(v.rule, v.train) for v in twice] == [("R1", "i2")]


def test_a_humped_train_has_entered():
    assert faults(changed("i2", enter_s=None), without=["o2"]) == [("R2", "i2", "", None)]


def test_humping_time_is_exact_where_floats_are_not():
    # 60 x 33 / 1.1 is exactly 1800, and 60 x 1 / 1.1 is 54.5.
    one = {"without": RUNS, "hump__cars_per_min": 1.1}
    assert faults(humped("i1", 0, 30, 60, "A33@1"), trains=[train("i1", 0, A=33)], **one) == []
    rounded_up = humped("i1", 0, 30, 30 + 55 / 60, "A1@1")
    assert faults(rounded_up, trains=[train("i1", 0, A=1)], **one) == []


def test_a_track_holds_one_direction():
    found = faults(changed("i2", cuts=moves("C25@2 A5@3")), without=["o2"])
    assert found == [("R3", "i2", "bowl track 3", 3600)]


def test_cars_are_pulled_only_once_their_humping_ends():
    early = made_up("o2", 74, 84, 115, "C35@3", track=2, engine=2)
    assert faults(early, assembly__engines=2) == [("R4", "o2", "bowl track 3", 4440)]
    assert faults(made_up("o2", 75, 85, 115, "C35@3", track=2, engine=2), assembly__engines=2) == []


def test_room_freed_in_a_second_can_be_taken_in_it():
    keys = {"without": ["o2"], "bowl__track_cars": [25, 25, 10]}
    second = changed("i2", cuts=moves("C25@2 A5@1"))
    assert faults(second, made_up("o1", 60, 85, 115, "A20@1 B10@2"), **keys) == []
    late = changed("o1", start_s=3601, end_s=5101, depart_s=6901)
    assert ("R3", "i2", "bowl track 2", 3600) in faults(second, late, **keys)


def test_a_direction_stands_in_one_block():
    split = made_up("o1", 50, 90, 120, "A10@1 B10@2 A10@1")
    assert faults(split, without=["o2"]) == [("R5", "o1", "departure track 1", 3000)]
    assert faults(made_up("o1", 50, 90, 120, "A10@1 A10@1 B10@2"), without=["o2"]) == []


@pytest.mark.parametrize(("stated", "legal"), [(120.3571, True), (120.36, True), (120.37, False), (0, False)])
def test_a_stated_dwell_is_verified(stated, legal):
    # 30 x 105 + 10 x 125 + 25 x 105 + 5 x 280 = 8425 car-minutes, for 70 cars.
    found = check(small_yard(*TRAINS), plan_of(*RUNS.values(), stated_dwell_min=stated))
    assert [v.rule for v in found] == ([] if legal else ["R7"])


def test_dwell_has_cars_on_hand_and_not_through_cars_and_stops_at_the_horizon():
    yard = small_yard(
        *TRAINS, train("t", 0, True, A=9), initial=on_hand("D30@4"), bowl__tracks=4, horizon_min=120
    )
    dwell = (30 * 105 + 10 * 120 + 30 * 100 + 30 * 120) / 100
    assert check(yard, plan_of(*RUNS.values(), ThroughRun("t"), stated_dwell_min=dwell)) == []


@pytest.mark.parametrize(
    ("booking", "max_delay", "facility"),
    [
        (booked("o1", 105, "AB"), 0, None),
        (booked("o1", 95, "ADB", 30, 30), 10, None),
        (booked("o1", 0, "AB"), None, None),
        (booked("o1", 105.02, "AB"), None, "exit"),
        (booked("o1", 94.98, "AB"), 10, "exit"),
        (booked("o1", 105, "BA"), 0, "departure track 1"),
        (booked("o1", 105, "A"), 0, "departure track 1"),
        (booked("o1", 105, "AB", least=31), 0, "departure track 1"),
        (booked("o1", 105, "AB", most=29), 0, "departure track 1"),
        (booked("b1", 105, "A"), 0, "departure track 1"),
        (booked("o1", 300, "B"), None, "departure track 1"),
    ],
)
def test_a_booked_train_keeps_to_the_timetable(booking, max_delay, facility):
    found = faults(timetable=[booking], departure__max_delay_min=max_delay)
    assert [fault[:3] for fault in found] == ([("E1", "o1", facility)] if facility else [])


def test_a_booked_train_has_its_own_size_and_may_be_annulled():
    timetable = [booked("o1", 105, "AB"), booked("o2", 125, "C", most=35), booked("o3", 200, "A")]
    assert faults(timetable=timetable, assembly__min_cars=31, assembly__max_cars=31) == []
    assert {f[:2] for f in faults(timetable=timetable, assembly__min_cars=1, assembly__max_cars=29)} == {
        ("E1", "o1")
    }


def test_a_booked_train_runs_once_for_each_repeat():
    again = made_up("o1", 200, 210, 290, "A5@1")
    yard = small_yard(*TRAINS, timetable=[booked("o1", 105, "AB")])
    assert [(v.rule, v.time_s) for v in check(yard, plan_of(*RUNS.values(), again))] == [("E1", sec(200))]
    keys = {"timetable": [booked("o1", 5, "AB")], "repeat_min": 290}
    repeats = (InboundRun("i1#2"), replace(again, train="o1#2"))
    assert faults(*repeats, **keys) == [("E1", "o1#2", "exit", sec(290))]


def test_cars_on_hand_can_be_pulled_at_once_but_no_more_than_there_are():
    keys = {"initial": on_hand("D30@4"), "bowl__tracks": 4}
    assert faults(made_up("o0", 0, 10, 40, "D30@4"), **keys) == []
    assert faults(made_up("o0", 0, 10, 40, "D31@4"), **keys) == [("R4", "o0", "bowl track 4", 0)]
    assert ("R3", "i1", "bowl track 2", 1800) in faults(initial=on_hand("D1@2"))


@pytest.mark.parametrize(
    ("closed", "expected"),
    [
        (closure("arrival", 20, 21), [("i2", "arrival track 2")]),
        (closure("arrival", 49, 55, number=1), [("i1", "arrival track 1")]),
        (closure("arrival", 1, 20), []),
        (closure("arrival", 21, 60, number=2), []),
        (closure("hump", 49, 61), [("i1", "hump lead 1"), ("i2", "hump lead 1")]),
        (closure("hump", 74, 80, hump_engine=True, number=1), [("i2", "hump engine 1")]),
        (closure("hump", 50, 60), []),
        (closure("hump", 0, 10, every_min=65), [("i2", "hump lead 1")]),
        (closure("hump", 0, 10, every_min=50), []),
        (closure("hump", 80, 90, every_min=20), []),
        (closure("bowl", 35, 36, number=2), [("i1", "bowl track 2")]),
        (closure("bowl", 70, 72, number=2), [("o1", "bowl track 2")]),
        (closure("bowl", 75, 85), []),
        (closure("assembly", 94, 99), [("o2", "assembly engine 1")]),
        (closure("assembly", 75, 85), []),
        (closure("departure", 60, 61), [("o1", "departure track 1")]),
        (closure("departure", 95, 200), []),
    ],
)
def test_no_job_or_entry_overlaps_a_closure(closed, expected):
    assert [fault[:3] for fault in faults(closure=[closed])] == [("E4", *fault) for fault in expected]


def test_a_long_closure_is_not_hidden_by_a_short_one_inside_it():
    found = faults(closure=[closure("assembly", 76, 200), closure("assembly", 80, 81)])
    assert found == [("E4", "o2", "assembly engine 1", 5100)]


def test_a_repeating_closure_goes_on_past_the_horizon():
    found = faults(closure=[closure("assembly", 0, 5, every_min=90)], horizon_min=86)
    assert found == [("E4", "o2", "assembly engine 1", 5100)]


def test_each_no_hump_cut_adds_time():
    marked = InboundTrain("i2", 1200, (Cut("C", 20, True), Cut("A", 5), Cut("C", 5, True)))
    keys = {"trains": (TRAINS[0], marked), "hump__no_hump_cut_min": 4}
    assert faults(**keys) == [("E6", "i2", "hump lead 1", 3600)]
    assert faults(changed("i2", hump_end_s=sec(83)), **keys) == []


@pytest.mark.parametrize(
    ("first", "keys", "expected"),
    [
        (called("t1", 130, 150), {}, None),
        (called("t1", 129, 150), {}, ("E7", "t1", "departure track 1")),
        (called("t1", 130, 149), {}, ("E7", "t1", "departure track 1")),
        (called("t1", 130, 150), {"departure__through_min": None}, ("E7", "t1", "departure track 1")),
        (called("t1", 130, None), {}, ("E7", "t1", "")),
        (called("t1", 130, 150, track=2), {}, ("E7", "t2", "departure track 2")),
        (called("t1", 136, 156), {}, ("E7", "t2", "departure track 2")),
        (ThroughRun("t1"), {}, ("E7", "t2", "departure track 2")),
        (called("t1", 130, 161), {}, ("R6", "t2", "exit")),
        (called("t1", 130, 150), {"departure__track_cars": 49}, ("E5", "t1", "departure track 1")),
        (
            called("t1", 130, 150),
            {"closure": [closure("departure", 130, 131)]},
            ("E4", "t1", "departure track 1"),
        ),
        (called("t1", 130, 150), {"closure": [closure("departure", 136, 200)]}, None),
    ],
)
def test_through_trains(first, keys, expected):
    found = faults(first, called("t2", 135, 170, 2), trains=PASSING, **{"departure__through_min": 20} | keys)
    assert [fault[:3] for fault in found] == ([expected] if expected else [])


def test_through_trains_are_listed_and_not_humped():
    found = faults(entered("t1", 130), ThroughRun("t2"), trains=PASSING)
    assert [fault[:2] for fault in found] == [("R1", "t1"), ("E7", "t1")]


def test_late_release_of_an_arrival_track():
    follower = changed("i2", enter_s=1800, track=1)
    assert faults(follower) == []
    assert faults(follower, arrival__release="hump_end") == [("E8", "i2", "arrival track 1", 1800)]


@pytest.mark.parametrize(
    ("cuts", "lengths", "track"), [("C25@3 A5@1", [24, 40, 40], 1), ("C25@3 A5@2", 40, 2)]
)
def test_late_release_of_bowl_room_and_direction(cuts, lengths, track):
    keys = {"bowl__track_cars": lengths, "without": ["o2"]}
    assert faults(changed("i2", cuts=moves(cuts)), **keys) == []
    keys["bowl__release"] = "assembly_end"
    assert faults(changed("i2", cuts=moves(cuts)), **keys) == [("E8", "i2", f"bowl track {track}", 3600)]
    assert faults(humped("i2", 20, 75, 90, cuts, track=2), **keys) == []


def test_a_violation_reads_as_a_sentence():
    (violation,) = check(small_yard(*TRAINS, hump__interval_min=11.5), plan_of(*RUNS.values()))
    assert (
        str(violation) == "R2 train i2, hump lead 1, day 1 01:00 (3600 s): i1 has it for another 1 min 30 s."
    )
    assert "2025-03-01 07:00" in violation.describe(datetime(2025, 3, 1, 6))
