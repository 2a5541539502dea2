"""Inbound trains and booked departures."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Cut(NamedTuple):
    """Adjacent cars of one direction in an inbound train."""

    direction: str
    cars: int
    no_hump: bool = False


@dataclass(frozen=True)
class InboundTrain:
    """A train that arrives at the station. A `through` train (E7) is not humped."""

    name: str
    arrival_s: int
    cuts: tuple[Cut, ...]
    through: bool = False

    @cached_property
    def cars(self) -> int:
        """The train's length."""
        return sum(cut.cars for cut in self.cuts)

    def cars_by_direction(self) -> Counter[str]:
        """Cars of each direction, in order of first appearance."""
        counts: Counter[str] = Counter()
        for direction, cars, _ in self.cuts:
            counts[direction] = counts.get(direction, 0) + cars
        return counts


@dataclass(frozen=True)
class BookedTrain:
    """E1: a departure in the timetable.

    Its directions stand in the order given. It has no least size unless `min_cars` gives one;
    `max_cars`, where given, replaces the yard's.
    """

    name: str
    departure_s: int
    directions: tuple[str, ...]
    min_cars: int | None = None
    max_cars: int | None = None
