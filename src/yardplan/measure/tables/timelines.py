"""The tables that run along the clock: what stands where, and how much has come and gone."""

import numpy as np
import pandas as pd

from yardplan.measure.ledger import Ledger
from yardplan.measure.steps import NEVER, Ints, Spans, Steps
from yardplan.measure.tables.columns import frame, moment, named

_TAKEN = {
    "arrival": "arrival_tracks",
    "hump": "hump_leads",
    "hump_engine": "hump_engines",
    "bowl": "bowl_tracks",
    "assembly": "assembly_engines",
    "departure": "departure_tracks",
}


def track_assignments(ledger: Ledger) -> pd.DataFrame:
    bowl = ledger.bowl
    return frame(
        bowl_track=bowl.track.copy(),
        direction=named(ledger.scenario.directions, bowl.direction),
        from_at_min=moment(bowl.since),
        to_at_min=moment(bowl.until),
        cars=bowl.cars.copy(),
        most_cars=bowl.most_cars.copy(),
    )


def occupancy(ledger: Ledger) -> pd.DataFrame:
    groups, inbound, through = ledger.groups, ledger.runs.inbound, ledger.runs.through
    table = _sampled(
        ledger,
        held_trains=ledger.held_trains,
        held_cars=Steps.of(Spans(inbound.arrival, inbound.enter, inbound.cars)),
        held_through_trains=Steps.of(Spans(through.arrival, through.enter)),
        **{column: ledger.usages[facility].taken() for facility, column in _TAKEN.items()},
        bowl_cars=ledger.bowl_cars,
        cars_in_yard=Steps.of(Spans(groups.arrival, groups.depart, groups.cars)),
        backlog_cars=ledger.backlog,
    )
    capacities = {f"{column}_capacity": ledger.usages[facility].count for facility, column in _TAKEN.items()}
    return table.assign(**capacities, bowl_cars_capacity=sum(ledger.scenario.bowl.capacities))


def cumulative(ledger: Ledger) -> pd.DataFrame:
    inbound, outbound = ledger.runs.inbound, ledger.runs.outbound

    def so_far(times: Ints, weight: Ints | int = 1) -> Steps:
        return Steps.of(Spans(times, np.full_like(times, NEVER), weight))

    return _sampled(
        ledger,
        cars_arrived=so_far(ledger.groups.arrival, ledger.groups.cars),
        cars_humped=so_far(inbound.end, inbound.cars),
        cars_departed=so_far(outbound.depart, outbound.cars),
        trains_arrived=so_far(inbound.arrival),
        trains_humped=so_far(inbound.end),
        trains_departed=so_far(outbound.depart),
    )


def _sampled(ledger: Ledger, **counts: Steps) -> pd.DataFrame:
    """A row for 0, for each moment at which a count may change, and for the horizon."""
    horizon = ledger.runs.horizon
    times = np.unique(np.minimum(np.concatenate([[horizon], *(c.times for c in counts.values())]), horizon))
    return frame(time_at_min=times / 60, **{name: steps.at(times) for name, steps in counts.items()})
