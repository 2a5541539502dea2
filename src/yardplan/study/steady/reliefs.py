"""The changes to a yard that a capacity study tries."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from yardplan.model import Facility, Scenario, limits

# Quicker work is tried at this share of its time, and longer tracks and trains at its inverse.
_SHORTER = 0.8


@dataclass(frozen=True)
class Relief:
    """A change. Tests name the bottleneck; options are things that could be built or changed."""

    facility: str
    name: str
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)
    kind: Literal["test", "option"] = "option"

    @property
    def spelt_out(self) -> str:
        return ", ".join(
            "each booked train's max_cars" if key == "timetable" else f"{key} = {value}"
            for key, value in self.changes.items()
        )


AS_IT_IS = Relief("", "")


def tests(scenario: Scenario) -> dict[Facility, Relief]:
    """Twice as much of each facility, in every respect that could bind.

    They add units and leave speeds alone, as a faster hump would also free the bowl sooner. They
    double, so that they are alike in size and a step too small to matter cannot hide a limit.
    """
    hump, departure = scenario.hump, scenario.departure
    tracks = {
        yard: min(2 * getattr(scenario, yard).tracks, limits.TRACKS)
        for yard in ("arrival", "bowl", "departure")
    }
    engines = {
        name: min(2 * count, limits.ENGINES)
        for name, count in (
            ("hump.leads", hump.leads),
            ("hump.engines", hump.engines),
            ("assembly.engines", scenario.assembly.engines),
        )
    }
    experiments: dict[Facility, tuple[str, dict[str, Any]]] = {
        "arrival": ("twice the arrival tracks", {"arrival.tracks": tracks["arrival"]}),
        "hump": (
            "twice the hump leads and engines",
            {key: engines[key] for key in ("hump.leads", "hump.engines")},
        ),
        "bowl": ("twice the bowl tracks", {"bowl.tracks": tracks["bowl"]}),
        "assembly": ("twice the assembly engines", {"assembly.engines": engines["assembly.engines"]}),
        "departure": (
            "twice the departure tracks and exit slots",
            {"departure.tracks": tracks["departure"], "departure.interval_min": departure.interval_min / 2},
        ),
    }
    return {
        facility: Relief(facility, name, changes, "test") for facility, (name, changes) in experiments.items()
    }


def options(scenario: Scenario) -> list[Relief]:
    """One step of each kind that the yard could take."""
    arrival, hump, bowl, assembly = scenario.arrival, scenario.hump, scenario.bowl, scenario.assembly
    rate = round(hump.cars_per_min / _SHORTER, 4)
    more = math.ceil(bowl.tracks / 10)
    second_hump = {"hump.leads": hump.leads + 1, "hump.engines": hump.engines + 1}
    return [
        Relief("arrival", "one more arrival track", {"arrival.tracks": arrival.tracks + 1}),
        *_quicker(scenario, "arrival", "20% shorter inbound inspection", "inspection_min"),
        *_longer_tracks(scenario, "arrival", max(train.cars for train in scenario.trains)),
        Relief("hump", "one more hump engine", {"hump.engines": hump.engines + 1}),
        Relief("hump", "one more hump lead with its engine", second_hump),
        Relief("hump", "25% faster humping", {"hump.cars_per_min": rate}),
        *_quicker(scenario, "hump", "20% shorter gaps between humpings", "interval_min", "engine_return_min"),
        Relief(
            "bowl",
            "one more bowl track" if more == 1 else f"{more} more bowl tracks",
            {"bowl.tracks": bowl.tracks + more},
        ),
        Relief("assembly", "one more assembly engine", {"assembly.engines": assembly.engines + 1}),
        *_quicker(
            scenario, "assembly", "20% quicker assembly", "first_pull_min", "extra_pull_min", "interval_min"
        ),
        Relief("departure", "one more departure track", {"departure.tracks": scenario.departure.tracks + 1}),
        *_quicker(scenario, "departure", "20% shorter outbound inspection", "inspection_min"),
        *_quicker(scenario, "departure", "20% shorter gaps between departures", "interval_min"),
        *_longer_tracks(scenario, "departure", assembly.max_cars),
        longer_trains(scenario),
    ]


def longer_trains(scenario: Scenario) -> Relief:
    """Outbound trains a quarter longer, with the departure tracks to hold them."""
    changes: dict[str, Any] = {"assembly.max_cars": _longer(scenario.assembly.max_cars)}
    if any(train.max_cars for train in scenario.timetable):
        changes["timetable"] = [
            replace(train, max_cars=train.max_cars and _longer(train.max_cars))
            for train in scenario.timetable
        ]
    if scenario.departure.track_cars:
        changes["departure.track_cars"] = [_longer(cars) for cars in scenario.departure.capacities]
    return Relief("trains", "25% longer outbound trains", changes)


def together(first: Relief, second: Relief) -> Relief:
    """Two changes at once, for when each runs straight into the other's limit."""
    return Relief("several", f"{first.name} and {second.name}", {**first.changes, **second.changes})


def _quicker(scenario: Scenario, facility: Facility, name: str, *keys: str) -> Iterator[Relief]:
    times = {f"{facility}.{key}": getattr(getattr(scenario, facility), key) for key in keys}
    if changes := {key: round(time * _SHORTER, 4) for key, time in times.items() if time > 0.1}:
        yield Relief(facility, name, changes)


def _longer_tracks(scenario: Scenario, facility: Facility, cars: int) -> Iterator[Relief]:
    lengths = getattr(scenario, facility).capacities
    if min(lengths) < cars:
        changes = {f"{facility}.track_cars": [max(length, cars) for length in lengths]}
        yield Relief(facility, f"{facility} tracks that all hold {cars} cars", changes)


def _longer(cars: int) -> int:
    return min(math.ceil(cars / _SHORTER), limits.TRACK_CARS)
