"""A lift is the cars of one direction in one outbound train. Each direction chooses its own."""

from typing import NamedTuple

import numpy as np

from yardplan.bounds.kernels import Floats, Ints, cheapest_lifts

LONGEST = 256
"""A longer lift is priced as one of at least half this length, and further such pieces free of charge."""


class Offer(NamedTuple):
    """The lifts that a direction may choose from; `kernels.cheapest_lifts` explains the last two."""

    opens_s: Ints
    shape: Floats
    price: Floats


class Lifts(NamedTuple):
    """The lifts that a direction chose, with their total cost."""

    cost: float
    kind: Ints
    period: Ints
    cars: Ints
    start_s: Ints


def choose(ready_s: Ints, offer: Offer, edges_s: Ints, time_cost: Floats) -> Lifts:
    """The cheapest lifts, where a car lifted at each of `edges_s` costs `time_cost`, which never falls."""
    opens_s, shape, price = offer
    value = np.empty(len(ready_s) + 1)
    found = np.empty((len(ready_s), 3), np.int64)
    count = cheapest_lifts(
        np.interp(ready_s, edges_s, time_cost),
        np.searchsorted(opens_s, ready_s, "right") - 1,
        np.interp(opens_s, edges_s, time_cost),
        np.ascontiguousarray(shape[:, :, : len(ready_s)]),
        np.ascontiguousarray(price),
        np.empty((3, len(opens_s), min(shape.shape[2], len(ready_s)))),
        value,
        found,
    )
    kind, period, cars = found[:count].T.copy()
    return Lifts(value[0], kind, period, cars, np.maximum(ready_s[np.cumsum(cars) - 1], opens_s[period]))
