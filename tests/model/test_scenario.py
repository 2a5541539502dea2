import pickle
from datetime import datetime
from pathlib import Path

import pytest

from tests.yards import small_yard, train
from yardplan.errors import InputError
from yardplan.model import BookedTrain, Closure, Cut, InboundTrain
from yardplan.model.units import clock, seconds


def test_minutes_round_to_the_nearest_second_as_written():
    assert [seconds(minutes) for minutes in (0, 45, 0.025, 0.008, 151.55, 1.025)] == [0, 2700, 2, 0, 9093, 62]


def test_clock():
    assert clock(90_005) == "day 2 01:00:05"
    assert clock(3600, datetime(2025, 3, 4, 23, 30)) == "2025-03-05 00:30"


def test_humping_time_is_exact_and_counts_no_hump_cuts():
    yard = small_yard(hump__cars_per_min=2.2, hump__no_hump_cut_min=5)
    assert yard.hump_s(train("i", 0, A=33)) == 900
    assert yard.hump_s(InboundTrain("i", 0, (Cut("A", 1, True), Cut("A", 1, True)))) == 55 + 600


def test_trains_repeat_until_the_horizon():
    yard = small_yard(train("a", 100, A=1), train("b", 20, A=2), train("c", 300, A=4), repeat_min=200)
    assert [(t.name, t.arrival_s // 60) for t in yard.trains] == [("b", 20), ("a", 100), ("b#2", 220)]
    assert yard.cars == 5
    assert "1 train(s) with 4 cars" in yard.notes[0]


def test_groups_leave_out_booked_directions():
    yard = small_yard(train("a", 0, A=1, B=1, C=1), timetable=[BookedTrain("o", 0, ("B",))])
    assert yard.groups == (("A",), ("C",))


def test_a_closure_repeats():
    closure = Closure(facility="hump", from_min=1, to_min=2, every_min=10)
    assert list(closure.spans(1260)) == [(60, 120), (660, 720)]


def test_origin_is_kept_but_is_no_key_and_no_part_of_equality():
    plain = small_yard(train("a", 0, A=1, B=1))
    assert plain.notes == ()
    read = plain.with_origin([Path("a.toml")], ["a note"])
    assert (read, hash(read), read.model_dump()) == (plain, hash(plain), plain.model_dump())
    for kept in (read.replace({"bowl.tracks": 9}), pickle.loads(pickle.dumps(read))):
        assert (kept.sources, kept.notes) == ((Path("a.toml"),), ("a note",))
    assert plain.sources == ()
    for key in ("sources", "read_notes", "source"):
        with pytest.raises(InputError, match="unknown key") as caught:
            read.replace({key: ()})
        assert "sources" not in caught.value.problems[0].fix


def test_trains_are_equal_however_their_cars_are_split():
    def made_of(*cuts):
        return InboundTrain("i", 0, tuple(Cut(*cut) for cut in cuts))

    assert made_of(("A", 1), ("A", 2)) == made_of(("A", 3))
    assert made_of(("A", 1, True), ("A", 2, True)) != made_of(("A", 3, True))
    assert made_of(("A", 1), ("B", 2)) != made_of(("B", 2), ("A", 1))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hump__engine": 2}, "Did you mean 'engines'"),
        ({"cars_per_min": 2}, "It belongs under [hump]"),
        ({"bowl__tracks": True}, "not true or false"),
        ({"bowl__track_cars": [40, 40]}, "2 lengths are given for 3 tracks"),
        ({"warmup_min": 300}, "the warm-up lasts the whole horizon"),
        ({"assembly__min_cars": 61}, "above max_cars"),
        ({"initial": [{"track": 1, "direction": "A", "cars": 41}]}, "holds 40 cars"),
        ({"closure": [{"facility": "hump", "from_min": 5, "to_min": 5}]}, "ends before it starts"),
        ({"closure": [{"facility": "bowl", "number": 4, "from_min": 0, "to_min": 5}]}, "no number 4"),
        ({"inbound": [train("a", 0, A=1), train("a", 5, A=1)]}, "two trains are named 'a'"),
        ({"inbound": [train("a", 0, A=1)], "horizon_min": 10**6, "repeat_min": 1}, "above the limit"),
    ],
)
def test_an_unusable_scenario_says_why(changes, words):
    with pytest.raises(InputError) as caught:
        small_yard(**changes)
    assert words in str(caught.value)
