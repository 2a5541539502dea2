"""The cars of a scenario as the assembly engines can meet them at the earliest."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from yardplan.bounds.kernels import Ints
from yardplan.bounds.landing import Landings
from yardplan.bounds.opening import Units, first_fit, merge
from yardplan.model import Scenario
from yardplan.model.units import seconds


class Supply:
    """Every bound is `standing` less the most that departures can save, in car-seconds.

    `standing` is the total dwell if nothing ever leaves. A car whose assembly starts at t saves at most
    `cut_off_s` - t, so nothing is gained by starting at `cut_off_s` or later.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        horizon = scenario.horizon_s
        self.landings = Landings(scenario)
        self._on_hand: defaultdict[str, int] = defaultdict(int)
        for entry in scenario.initial:
            self._on_hand[entry.direction] += entry.cars
        self.cars_on_hand = sum(self._on_hand.values())
        self.standing = int(self.landings.cars @ (horizon - self.landings.arrival_s))
        self.standing += self.cars_on_hand * horizon
        self.outbound_s = scenario.assembly.duration_s(1) + seconds(scenario.departure.inspection_min)
        self.cut_off_s = horizon - self.outbound_s
        self.engines = Units(scenario, "assembly", horizon)
        needed = (self.engines, Units(scenario, "bowl", horizon), Units(scenario, "departure", horizon))
        self.stops = merge(units.all_closed() for units in needed)

    @cached_property
    def pooled(self) -> Ints:
        """The earliest start of the assembly that takes the q-th car, of whatever direction."""
        cars = self.landings.cars
        return self._ready(np.arange(len(cars)), cars, self.cars_on_hand)

    def of(self, direction: str) -> Ints:
        """The earliest start of the assembly that takes the q-th car of a direction."""
        trains, cars = np.array(self._lots[direction], np.int64).reshape(-1, 2).T
        trains, lot = np.unique(trains, return_inverse=True)
        return self._ready(trains, np.bincount(lot, cars).astype(np.int64), self._on_hand[direction])

    @cached_property
    def _lots(self) -> defaultdict[str, list[int]]:
        """For each direction, the index of a train and then a number of cars, for each of its cuts."""
        lots: defaultdict[str, list[int]] = defaultdict(list)
        for index, train in enumerate(self.scenario.trains):
            for direction, cars, _ in train.cuts:
                lots[direction] += index, cars
        return lots

    def _ready(self, trains: Ints, cars: Ints, on_hand: int) -> Ints:
        landed = self.landings.curve(trains, cars, on_hand)
        ready = np.maximum.accumulate(first_fit(landed, self.scenario.assembly.duration_s(1), self.stops))
        return ready[: np.searchsorted(ready, self.cut_off_s)]
