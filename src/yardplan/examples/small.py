"""A yard small enough to read its whole plan."""

from yardplan.model import Scenario
from yardplan.traffic import generate


def small() -> Scenario:
    """Two days of 12 trains for four directions."""
    return Scenario(
        name="A small yard",
        horizon_min=2 * 1440,
        warmup_min=360,
        combinations=[["North", "East"]],
        arrival={"tracks": 3, "inspection_min": 40},
        hump={"engines": 1, "cars_per_min": 1, "interval_min": 20},
        bowl={"tracks": 10, "track_cars": 45},
        assembly={
            "engines": 1,
            "first_pull_min": 20,
            "extra_pull_min": 10,
            "interval_min": 10,
            "min_cars": 30,
            "max_cars": 60,
        },
        departure={"tracks": 3, "inspection_min": 40, "interval_min": 10},
        inbound=generate(
            days=2,
            trains_per_day=12,
            directions={"North": 2, "East": 1, "South": 3, "West": 2},
            train_cars=(30, 60),
            arrival_variance=0.5,
            cut_cars=6,
        ),
    )
