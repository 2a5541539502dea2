"""Telling a yard that has locked up from one that merely ran out of time or traffic.

A train is locked out if it is longer than every track that it could enter, or if it would find no
room in the bowl even though every train that could ever be made up of the cars there had left.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from yardplan.model import InboundRun, InboundTrain, LockUp, Plan, Scenario
from yardplan.model.units import seconds

Bowl = dict[int, tuple[str, int]]
"""The direction and the cars of each track that is not empty."""


def find_lock_up(scenario: Scenario, plan: Plan) -> LockUp | None:
    """The earliest lock-up in a plan."""
    found = [*_too_long(scenario), *_bowl_full(scenario, plan)]
    return min(found, key=lambda lock_up: lock_up.time_s, default=None)


def _too_long(scenario: Scenario) -> Iterator[LockUp]:
    for facility, trains, lengths in (
        ("arrival", scenario.trains, scenario.arrival.capacities),
        ("departure", scenario.through_trains, scenario.departure.capacities),
    ):
        longest = max(lengths)
        if train := next((train for train in trains if train.cars > longest), None):
            cause = f"It has {train.cars} cars, and the longest {facility} track holds {longest}."
            remedy = f"Lengthen one {facility} track to {train.cars} cars ({facility}.track_cars), or split the train."
            yield LockUp(train.arrival_s, train.name, facility, cause, remedy)


def _bowl_full(scenario: Scenario, plan: Plan) -> Iterator[LockUp]:
    inspection = seconds(scenario.arrival.inspection_min)
    trains = {train.name: train for train in scenario.trains}
    ready = {
        run.train: run.enter_s + inspection
        for run in plan.inbound
        if run.enter_s is not None and run.hump_start_s is None
    }
    suspects = sorted((name for name in ready if ready[name] < scenario.horizon_s), key=ready.__getitem__)
    if not suspects:
        return
    bowl = _final_bowl(scenario, plan)
    outside = (trains[run.train] for run in plan.inbound if run.enter_s is None)
    waiting = _play_on(scenario, bowl, [trains[name] for name in ready], outside, set(suspects))
    if stuck := [trains[name] for name in suspects if trains[name] in waiting]:
        # A train that would not even fit an empty bowl is the surest cause.
        train = next((train for train in stuck if _fill(scenario, {}, train)), stuck[0])
        yield _explain(scenario, bowl, train, ready[train.name], plan.inbound)


def _play_on(
    scenario: Scenario,
    bowl: Bowl,
    waiting: list[InboundTrain],
    outside: Iterator[InboundTrain],
    suspects: set[str],
) -> list[InboundTrain]:
    """Clear the bowl and hump what fits, in turn, while any suspect waits. Returns the trains that still do."""
    while any(train.name in suspects for train in waiting):
        _clear(scenario, bowl)
        fitting = next((train for train in waiting if not _fill(scenario, dict(bowl), train)), None)
        if fitting is None:
            break
        _fill(scenario, bowl, fitting)
        waiting = [*(train for train in waiting if train is not fitting), *islice(outside, 1)]
    return waiting


def _final_bowl(scenario: Scenario, plan: Plan) -> Bowl:
    cars: Counter[tuple[int, str]] = Counter()
    for entry in scenario.initial:
        cars[entry.track, entry.direction] += entry.cars
    for run in plan.inbound:
        for cut in run.cuts:
            cars[cut.track, cut.direction] += cut.cars
    for job in plan.outbound:
        for pull in job.pulls:
            cars[pull.track, pull.direction] -= pull.cars
    return {track: (direction, count) for (track, direction), count in cars.items() if count}


def _clear(scenario: Scenario, bowl: Bowl) -> None:
    """Take away the cars that could still leave, had the plan gone on."""
    later = [t for t in scenario.timetable if scenario.repeat_min or t.departure_s >= scenario.horizon_s]
    longest = max(scenario.departure.capacities)
    services = [(train.directions, train.min_cars or 1) for train in later]
    services += [(group, scenario.assembly.min_cars) for group in scenario.groups]
    for directions, least in services:
        tracks = [track for track, (direction, _) in bowl.items() if direction in directions]
        if least <= min(longest, sum(bowl[track][1] for track in tracks)):
            for track in tracks:
                del bowl[track]


def _fill(scenario: Scenario, bowl: Bowl, train: InboundTrain) -> Counter[str]:
    """Put a train into the bowl, and return the cars that find no room."""
    lengths = dict(enumerate(scenario.bowl.capacities, 1))
    left = train.cars_by_direction()
    for track, (direction, cars) in bowl.items():
        placed = min(left[direction], lengths[track] - cars)
        left[direction] -= placed
        bowl[track] = direction, cars + placed
    empty = sorted(lengths.keys() - bowl.keys(), key=lengths.__getitem__)
    for direction, _ in left.most_common():
        while left[direction] and empty:
            track = next((track for track in empty if lengths[track] >= left[direction]), empty[-1])
            empty.remove(track)
            bowl[track] = direction, min(left[direction], lengths[track])
            left[direction] -= bowl[track][1]
    return +left


def _explain(
    scenario: Scenario, bowl: Bowl, train: InboundTrain, ready: int, runs: tuple[InboundRun, ...]
) -> LockUp:
    longest, tracks = max(scenario.bowl.capacities), scenario.bowl.tracks
    more = sum(-(-cars // longest) for cars in _fill(scenario, dict(bowl), train).values())
    add = f"{more} more bowl track{'s' * (more > 1)} (bowl.tracks = {tracks + more})"
    if _fill(scenario, {}, train):
        cause = f"Its {train.cars} cars of {len(train.cars_by_direction())} direction(s) would not fit an empty bowl."
        return LockUp(ready, train.name, "bowl", cause, f"It needs {add}, or must be split.")

    held: Counter[str] = Counter()
    for direction, cars in bowl.values():
        held[direction] += cars
    cause = f"It finds no room: {len(bowl)} of the {tracks} bowl tracks hold cars that no train can take."
    remedies = [add]
    fullest = max((sum(held[direction] for direction in group) for group in scenario.groups), default=0)
    if fullest := min(fullest, max(scenario.departure.capacities)):
        remedies.append(f"a shorter least train (assembly.min_cars = {fullest})")
    if unserved := sorted(scenario.booked_directions.intersection(held)):
        remedies.append(f"another booked train for {', '.join(unserved[:5])}")
    last_humping = max((run.hump_end_s or 0 for run in runs), default=0)
    time = min(max(ready, last_humping), scenario.horizon_s)
    return LockUp(time, train.name, "bowl", cause, f"It would be freed by {', or '.join(remedies)}.")
