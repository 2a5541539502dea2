"""An invented yard that runs to a daily timetable, and uses every extension."""

from dataclasses import replace
from datetime import datetime

from yardplan.model import BookedTrain, Cut, InboundTrain, Scenario
from yardplan.traffic import generate

_DIRECTIONS = {
    "Harbour": 5,
    "Steelworks": 4,
    "Northgate": 3,
    "Moorside": 1.5,
    "Eastfield": 3,
    "Lakeside": 1.5,
    "Southport": 3,
    "Riverside": 2,
    "Westbury": 2.5,
    "Quarry": 1.5,
    "Local": 1,
}

# The letter of a service's trains, their directions, the hours at which they leave, and their most cars.
# Steelworks has no booked train: its cars leave whenever they make one up.
_SERVICES = (
    ("H", ("Harbour",), (2.5, 10.5, 18.5), None),
    ("N", ("Northgate", "Moorside"), (4, 12, 20), None),
    ("E", ("Eastfield", "Lakeside"), (1, 9, 17), None),
    ("S", ("Southport", "Riverside"), (5.25, 13.25, 21.25), None),
    ("W", ("Westbury", "Quarry"), (7.75, 15.75, 23.75), None),
    ("L", ("Local",), (8.25, 19.25), 40),
)

_ON_HAND = (("Harbour", 28), ("Eastfield", 30), ("Lakeside", 14), ("Northgate", 16), ("Steelworks", 22))


def timetable() -> Scenario:
    """A week of one day's 16 inbound, 3 through and 17 booked trains."""
    shift_change = {"from_min": 360, "to_min": 380, "every_min": 480}
    return Scenario(
        name="A week of a daily timetable",
        start=datetime(2025, 3, 3),
        horizon_min=7 * 1440,
        warmup_min=1440,
        repeat_min=1440,
        arrival={
            "tracks": 5,
            "inspection_min": 45,
            "track_cars": [90, 90, 75, 75, 60],
            "release": "hump_end",
        },
        hump={
            "engines": 2,
            "cars_per_min": 1.8,
            "interval_min": 10,
            "engine_return_min": 20,
            "no_hump_cut_min": 8,
        },
        bowl={"tracks": 24, "track_cars": [55] * 8 + [45] * 10 + [32] * 6, "release": "assembly_end"},
        assembly={
            "engines": 2,
            "first_pull_min": 20,
            "extra_pull_min": 12,
            "interval_min": 10,
            "min_cars": 45,
            "max_cars": 90,
        },
        departure={
            "tracks": 5,
            "inspection_min": 45,
            "interval_min": 8,
            "track_cars": [95, 95, 95, 90, 60],
            "max_delay_min": 60,
            "through_min": 25,
        },
        initial=[
            {"track": track, "direction": direction, "cars": cars}
            for track, (direction, cars) in enumerate(_ON_HAND, 1)
        ],
        closure=[
            {"facility": "hump", **shift_change},
            {"facility": "assembly", **shift_change},
            {"facility": "hump", "from_min": 3 * 1440 + 540, "to_min": 3 * 1440 + 690},
            {"facility": "bowl", "number": 9, "from_min": 2 * 1440, "to_min": 3 * 1440},
        ],
        inbound=(*_humped_trains(), *_through_trains()),
        timetable=_booked_trains(),
    )


def _humped_trains() -> list[InboundTrain]:
    trains = generate(
        days=1,
        trains_per_day=16,
        directions=_DIRECTIONS,
        train_cars=(45, 85),
        arrival_variance=0.25,
        profile=(3, 2, 2, 3),
        cut_cars=3,
    )
    timed = [replace(train, arrival_s=train.arrival_s // 300 * 300) for train in trains]
    for index in range(1, len(timed), 4):
        first, *rest = timed[index].cuts
        timed[index] = replace(timed[index], cuts=(first._replace(no_hump=True), *rest))
    return timed


def _through_trains() -> list[InboundTrain]:
    return [
        InboundTrain(f"T{number}", hour * 3600, (Cut("Harbour", 70),), through=True)
        for number, hour in enumerate((3, 11, 22), 1)
    ]


def _booked_trains() -> list[BookedTrain]:
    trains = [
        BookedTrain(f"{letter}{number}", round(hour * 3600), directions, max_cars=most)
        for letter, directions, hours, most in _SERVICES
        for number, hour in enumerate(hours, 1)
    ]
    return sorted(trains, key=lambda train: train.departure_s)
