"""The optimum of a tiny yard, by trying every move in every minute. It shares nothing with the product.

All times of the scenario are whole minutes. There are no through trains and no repeats.
"""

from functools import cache
from itertools import product
from math import inf
from typing import NamedTuple


class Track(NamedTuple):
    direction: str = ""
    ready: int = 0
    landing: tuple = ()  # (minutes to go, cars)
    leaving: tuple = ()

    @property
    def cars(self):
        return self.ready + sum(cars for _, cars in self.landing + self.leaving)


class State(NamedTuple):
    """Each unit has the minutes until it is free, or until its train can go on."""

    now: int
    outside: frozenset
    arrival: tuple  # (train or None, minutes)
    leads: tuple
    hump_engines: tuple
    bowl: tuple
    engines: tuple
    departure: tuple  # None, or (cars, minutes, last minute to leave)
    exit: int
    booked: frozenset


def put(items, index, value):
    return (*items[:index], value, *items[index + 1 :])


def least_dwell(scenario):
    """R7 of the best legal plan."""
    yard = BruteForce(scenario)
    standing = scenario.cars * yard.horizon - sum(t.cars * t.arrival_s // 60 for t in scenario.trains)
    return (standing - yard.saving(yard.first_state())) / scenario.cars


class BruteForce:
    def __init__(self, scenario):
        self.yard, self.horizon = scenario, scenario.horizon_min
        self.saving = cache(self._saving)

    def first_state(self):
        yard = self.yard
        bowl = [Track()] * yard.bowl.tracks
        for entry in yard.initial:
            bowl[entry.track - 1] = Track(entry.direction, entry.cars)
        arrival, departure = ((None, 0),) * yard.arrival.tracks, (None,) * yard.departure.tracks
        leads, humpers, engines = (
            (0,) * n for n in (yard.hump.leads, yard.hump.engines, yard.assembly.engines)
        )
        outside, booked = frozenset(range(len(yard.trains))), frozenset(range(len(yard.booked)))
        return State(0, outside, arrival, leads, humpers, tuple(bowl), engines, departure, 0, booked)

    def _saving(self, state):
        waiting = [train for train in state.departure if train]
        if any(last < state.now for _, _, last in waiting):
            return -inf
        if state.now >= self.horizon and all(last == inf for _, _, last in waiting):
            return 0
        best = self.saving(self.tick(state)) if self.in_order(state) else -inf
        for number, train in enumerate(state.departure):
            if train and not train[1] and not state.exit:
                departure = put(state.departure, number, None)
                after = state._replace(departure=departure, exit=self.yard.departure.interval_min)
                best = max(best, train[0] * max(0, self.horizon - state.now) + self.saving(after))
        if state.now < self.horizon:
            for after in (*self.entries(state), *self.humpings(state), *self.assemblies(state)):
                best = max(best, self.saving(after))
        return best

    def in_order(self, state):
        """R1 compares seconds of entry, so the order need hold only once the second is over."""
        arrivals = [train.arrival_s for train in self.yard.trains]
        entered = [arrival for index, arrival in enumerate(arrivals) if index not in state.outside]
        return all(arrivals[index] >= max(entered, default=0) for index in state.outside)

    def tick(self, state):
        def down(minutes):
            return max(0, minutes - 1)

        def later(track):
            ready = track.ready + sum(cars for minutes, cars in track.landing if minutes == 1)
            landing, leaving = (tuple((m - 1, cars) for m, cars in lots if m > 1) for lots in track[2:])
            return Track(track.direction, ready, landing, leaving) if ready or landing or leaving else Track()

        return state._replace(
            now=state.now + 1,
            arrival=tuple((train, down(minutes)) for train, minutes in state.arrival),
            leads=tuple(map(down, state.leads)),
            hump_engines=tuple(map(down, state.hump_engines)),
            bowl=tuple(map(later, state.bowl)),
            engines=tuple(map(down, state.engines)),
            departure=tuple(train and (train[0], down(train[1]), train[2]) for train in state.departure),
            exit=down(state.exit),
        )

    def is_open(self, facility, index, now, minutes, hump_engine=False):
        return not any(
            (closure.facility, closure.hump_engine) == (facility, hump_engine)
            and closure.number in (None, index + 1)
            and closure.from_min < now + minutes
            and now < closure.to_min
            for closure in self.yard.closure
        )

    def free(self, units, facility, now, minutes, hump_engine=False):
        return [
            n
            for n, busy in enumerate(units)
            if not busy and self.is_open(facility, n, now, minutes, hump_engine)
        ]

    def entries(self, state):
        trains = self.yard.trains
        for index, (number, track) in product(state.outside, enumerate(state.arrival)):
            arrival = trains[index].arrival_s
            fits = trains[index].cars <= self.yard.arrival.capacities[number]
            usable = track == (None, 0) and fits and self.is_open("arrival", number, state.now, 1)
            if usable and arrival <= 60 * state.now:
                tracks = put(state.arrival, number, (index, self.yard.arrival.inspection_min))
                yield state._replace(outside=state.outside - {index}, arrival=tracks)

    def humpings(self, state):
        hump, now = self.yard.hump, state.now
        for number, (index, inspection) in enumerate(state.arrival):
            if index is None or inspection:
                continue
            train = self.yard.trains[index]
            minutes = train.cars / hump.cars_per_min + hump.no_hump_cut_min * sum(
                c.no_hump for c in train.cuts
            )
            if not self.is_open("arrival", number, now, minutes):
                continue
            bowls = {state.bowl}
            for direction in (cut.direction for cut in train.cuts for _ in range(cut.cars)):
                bowls = {new for bowl in bowls for new in self.roll(bowl, direction, now, minutes)}
            leads = self.free(state.leads, "hump", now, minutes)
            engines = self.free(state.hump_engines, "hump", now, minutes, hump_engine=True)
            kept = minutes if self.yard.arrival.release == "hump_end" else 0
            for bowl, lead, engine in product(bowls, leads, engines):
                yield state._replace(
                    arrival=put(state.arrival, number, (None, kept)),
                    leads=put(state.leads, lead, minutes + hump.interval_min),
                    hump_engines=put(state.hump_engines, engine, minutes + hump.engine_return_min),
                    bowl=bowl,
                )

    def roll(self, bowl, direction, now, minutes):
        for number, track in enumerate(bowl):
            room = track.cars < self.yard.bowl.capacities[number] and track.direction in ("", direction)
            if room and self.is_open("bowl", number, now, minutes):
                landing = tuple(sorted((*track.landing, (minutes, 1))))
                yield put(bowl, number, track._replace(direction=direction, landing=landing))

    def assemblies(self, state):
        assembly, now = self.yard.assembly, state.now
        for taken in product(*(range(track.ready + 1) for track in state.bowl)):
            pulled = [number for number, cars in enumerate(taken) if cars]
            minutes = assembly.first_pull_min + assembly.extra_pull_min * (len(pulled) - 1)
            if not pulled or not all(self.is_open("bowl", number, now, minutes) for number in pulled):
                continue
            bowl = tuple(
                self.pull(track, cars, minutes) for track, cars in zip(state.bowl, taken, strict=True)
            )
            services = self.services(state, {state.bowl[n].direction for n in pulled}, sum(taken))
            engines = self.free(state.engines, "assembly", now, minutes)
            tracks = self.free(state.departure, "departure", now, minutes)
            for (booked, first, last), engine, track in product(services, engines, tracks):
                if sum(taken) <= self.yard.departure.capacities[track]:
                    train = sum(taken), max(minutes + self.yard.departure.inspection_min, first - now), last
                    yield state._replace(
                        bowl=bowl,
                        engines=put(state.engines, engine, minutes + assembly.interval_min),
                        departure=put(state.departure, track, train),
                        booked=state.booked - {booked},
                    )

    def pull(self, track, cars, minutes):
        late = cars and self.yard.bowl.release == "assembly_end"
        track = track._replace(
            ready=track.ready - cars, leaving=track.leaving + ((minutes, cars),) * bool(late)
        )
        return track if track.cars else Track()

    def services(self, state, directions, cars):
        """The booked train, or None, that can take these cars, with its first and last minute to leave."""
        yard, delay = self.yard, self.yard.departure.max_delay_min
        if not any(directions.intersection(train.directions) for train in yard.timetable):
            allowed = len(directions) == 1 or any(directions <= set(group) for group in yard.combinations)
            if allowed and yard.assembly.min_cars <= cars <= yard.assembly.max_cars:
                yield None, 0, inf
        for index in state.booked:
            train = yard.booked[index]
            fits = (train.min_cars or 1) <= cars <= (train.max_cars or yard.assembly.max_cars)
            if fits and directions <= set(train.directions):
                first = train.departure_s // 60
                yield index, first, inf if delay is None else first + delay
