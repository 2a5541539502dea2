"""Inbound trains and booked departures."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import NamedTuple


class Cut(NamedTuple):
    """Adjacent cars of one direction in an inbound train."""

    direction: str
    cars: int
    no_hump: bool = False


# A year's traffic has millions of cuts, but few different ones.
shared_cut = lru_cache(maxsize=2**16)(Cut)


def merge_cuts(cuts: Iterable[Cut], no_hump_too: bool = False) -> list[Cut]:
    """Join adjacent cuts of one direction. No-hump cuts stay apart unless asked, since E6 counts them."""
    merged: list[Cut] = []
    last = None
    for cut in cuts:
        if last and cut[0] == last[0] and cut[2] == last[2] and (no_hump_too or not cut[2]):
            merged[-1] = last = shared_cut(cut[0], last[1] + cut[1], cut[2])
        else:
            merged.append(last := cut)
    return merged


@dataclass(frozen=True, eq=False)
class InboundTrain:
    """A train that arrives at the station. A `through` train (E7) is not humped.

    Trains are equal if they have the same cars in the same order, however those are split into cuts.
    """

    name: str
    arrival_s: int
    cuts: tuple[Cut, ...]
    through: bool = False

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, InboundTrain):
            return NotImplemented
        if (self.name, self.arrival_s, self.through) != (other.name, other.arrival_s, other.through):
            return False
        return self.cuts == other.cuts or merge_cuts(self.cuts) == merge_cuts(other.cuts)

    def __hash__(self) -> int:
        return hash((self.name, self.arrival_s, self.through))

    @cached_property
    def cars(self) -> int:
        """The train's length."""
        return sum(map(itemgetter(1), self.cuts))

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
