"""Which cars leave on which train. A plan holds only counts; "oldest first" gives the rest."""

import numpy as np

from yardplan.measure.runs import Runs, refuse
from yardplan.measure.steps import NEVER, Ints, ints, running, sum_by


class Groups:
    """Cars that go all the way together: one cut, one bowl track, one pull.

    They are in order of inbound train, after the cars on hand, and then as its cuts are listed.
    `inbound` is -1 for cars on hand, `outbound` is -1 for cars that are never pulled, and
    `track` is 0 for cars that are never humped.
    """

    def __init__(self, runs: Runs) -> None:
        self._runs = runs
        on_hand, cuts = runs.on_hand, runs.inbound.cuts
        train = np.concatenate((on_hand.train - 1, cuts.train))
        track = np.concatenate((on_hand.track, cuts.track))
        cars = np.concatenate((on_hand.cars, cuts.cars))
        # With several leads, the cars whose humping ends first are the first that can be pulled.
        oldest_first = np.lexsort((np.append(runs.inbound.end, 0)[train], track))
        pull_train, pull_cars = self._pulls(track, cars)

        # Lay all cars in one row, track after track. Cuts divide that row one way and pulls another.
        cut_ends, pull_ends = np.cumsum(cars[oldest_first]), np.cumsum(pull_cars)
        edges = np.unique(np.concatenate(([0], cut_ends, pull_ends)))
        cut = oldest_first[np.searchsorted(cut_ends, edges[1:])]
        order = np.argsort(cut, kind="stable")
        cut = cut[order]

        self.cars: Ints = np.diff(edges)[order]
        self.inbound: Ints = train[cut]
        self.outbound: Ints = pull_train[np.searchsorted(pull_ends, edges[1:])][order]
        self.track: Ints = track[cut]
        self.direction: Ints = np.concatenate((on_hand.direction, cuts.direction))[cut]
        self.arrival = self.of_inbound(runs.inbound.arrival)
        self.landed = self.of_inbound(runs.inbound.end)
        self.pulled = self.of_outbound(runs.outbound.start)
        self.depart = self.of_outbound(runs.outbound.depart)
        if (self.pulled < self.landed).any():
            refuse("pulls cars before they are humped")

    def of_inbound(self, values: Ints, on_hand: int = 0) -> Ints:
        """The value that each group's inbound train has."""
        return np.append(values, on_hand)[self.inbound]

    def of_outbound(self, values: Ints, unpulled: int = NEVER) -> Ints:
        """The value that each group's outbound train has."""
        return np.append(values, unpulled)[self.outbound]

    def each_car(self) -> tuple[Ints, Ints]:
        """Each car's group, and its position from 1 in its train or among the cars on hand."""
        scenario, on_hand = self._runs.scenario, self._runs.on_hand
        codes = {direction: code for code, direction in enumerate(scenario.directions)}
        width = len(codes)
        cuts = [cut for train in scenario.trains for cut in train.cuts]
        train = np.repeat(np.arange(len(scenario.trains)), ints(len(t.cuts) for t in scenario.trains))
        keys = np.concatenate((on_hand.direction - width, train * width + ints(codes[c[0]] for c in cuts)))
        as_arrived = np.repeat(keys, np.concatenate((on_hand.cars, ints(cut[1] for cut in cuts))))
        # Sorted by train and direction, the cars and the groups stand in the same order.
        by_key = np.argsort(self.inbound * width + self.direction, kind="stable")
        group = np.empty(len(as_arrived), np.int64)
        group[np.argsort(as_arrived, kind="stable")] = np.repeat(by_key, self.cars[by_key])
        first = running(np.append(on_hand.cars.sum(), self._runs.inbound.cars))
        return group, np.arange(1, len(group) + 1) - first[self.inbound[group] + 1]

    def _pulls(self, track: Ints, cars: Ints) -> tuple[Ints, Ints]:
        """Each track's pulls in order of time, and then one by train -1 for what is left."""
        pulls, tracks = self._runs.outbound.pulls, self._runs.scenario.bowl.tracks + 1
        left = sum_by(track, cars, tracks) - sum_by(pulls.track, pulls.cars, tracks)
        if (left < 0).any():
            refuse("pulls cars that are not there")
        order = np.argsort(np.concatenate((pulls.track, np.arange(tracks))), kind="stable")
        return np.append(pulls.train, np.full(tracks, -1))[order], np.append(pulls.cars, left)[order]
