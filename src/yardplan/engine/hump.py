"""R2: a humping starts, and ends. A `slot` is a place in the state's list of waiting trains."""

from yardplan.engine.arrival import free_track
from yardplan.engine.block import Ints
from yardplan.engine.bowl import has_room, place, take_room
from yardplan.engine.closures import is_open
from yardplan.engine.jit import kernel
from yardplan.engine.log import log_humping
from yardplan.engine.state import State
from yardplan.engine.yard import NEVER, NONE, Yard


@kernel
def earliest(times: Ints, count: int) -> int:
    first = int(times[0])
    for n in range(1, count):
        first = min(first, times[n])
    return first


@kernel
def earliest_after(times: Ints, count: int, now: int) -> int:
    first = NEVER
    for n in range(count):
        if times[n] > now:
            first = min(first, times[n])
    return first


@kernel
def free_unit(yard: Yard, free: Ints, count: int, first_unit: int, start: int, end: int) -> int:
    """Of the leads or engines that are free and open for a job, the one that has rested longest."""
    best = NONE
    for n in range(count):
        if free[n] > start or (best != NONE and free[n] >= free[best]):
            continue
        if is_open(yard, first_unit + n, start, end):
            best = n
    return best


@kernel
def hump_free_at(yard: Yard, state: State) -> int:
    """When a lead and an engine are both free."""
    return max(earliest(state.lead_free, yard.leads), earliest(state.hump_engine_free, yard.hump_engines))


@kernel
def inspected(state: State) -> int:
    """How many waiting trains are ready for the hump. They are the first slots."""
    count = 0
    while count < state.waiting and state.waiting_ready[count] <= state.now:
        count += 1
    return count


@kernel
def _lead_and_engine(yard: Yard, state: State, end: int) -> tuple[int, int]:
    lead = free_unit(yard, state.lead_free, yard.leads, yard.first_lead_unit, state.now, end)
    engine = free_unit(
        yard, state.hump_engine_free, yard.hump_engines, yard.first_hump_engine_unit, state.now, end
    )
    return lead, engine


@kernel
def can_hump(yard: Yard, state: State, slot: int) -> bool:
    """Whether an inspected train can go over the free hump now."""
    train = state.waiting_train[slot]
    if yard.has_closures:
        end = state.now + yard.train_hump_time[train]
        lead, engine = _lead_and_engine(yard, state, end)
        if lead == NONE or engine == NONE or not is_open(yard, state.waiting_track[slot], state.now, end):
            return False
    return has_room(yard, state, train)


@kernel
def start_humping(yard: Yard, state: State, slot: int) -> None:
    """Hump a train for which `can_hump` holds."""
    train, track = state.waiting_train[slot], state.waiting_track[slot]
    end = state.now + yard.train_hump_time[train]
    lead, engine = _lead_and_engine(yard, state, end)
    state.lead_free[lead] = end + yard.hump_interval
    state.hump_engine_free[engine] = end + yard.hump_engine_return
    state.humping_end[lead] = end
    state.humping_track[lead] = track
    state.landing_at = min(state.landing_at, end)
    state.overdue_seconds += max(0, state.now - state.waiting_ready[slot] - state.max_hump_wait)
    state.hump_blocked = 0

    place(yard, state, train)
    first = lead * yard.moves_per_lead
    for n in range(state.placements):
        take_room(yard, state, state.place_track[n], state.place_direction[n], state.place_cars[n])
        state.move_track[first + n] = state.place_track[n]
        state.move_cars[first + n] = state.place_cars[n]
    state.humping_moves[lead] = state.placements
    log_humping(state, train, lead, engine)

    _leave_queue(state, slot)
    state.hump_at = (
        max(hump_free_at(yard, state), state.waiting_ready[0], state.now) if state.waiting else NEVER
    )
    if not yard.arrival_late_release:
        free_track(yard, state, track)


@kernel
def _leave_queue(state: State, slot: int) -> None:
    state.waiting -= 1
    for n in range(slot, state.waiting):
        state.waiting_train[n] = state.waiting_train[n + 1]
        state.waiting_track[n] = state.waiting_track[n + 1]
        state.waiting_ready[n] = state.waiting_ready[n + 1]


@kernel
def pass_hump(yard: Yard, state: State) -> None:
    """Hump nothing now. The next chance comes with another train, lead or engine, or with more room."""
    state.hump_blocked = 1
    state.hump_at = min(
        earliest_after(state.waiting_ready, state.waiting, state.now),
        earliest_after(state.lead_free, yard.leads, state.now),
        earliest_after(state.hump_engine_free, yard.hump_engines, state.now),
    )


@kernel
def end_humping(yard: Yard, state: State) -> None:
    """The cars of each humping that ends now can be pulled."""
    for lead in range(yard.leads):
        if state.humping_end[lead] != state.now:
            continue
        first = lead * yard.moves_per_lead
        for move in range(first, first + state.humping_moves[lead]):
            track, cars = state.move_track[move], state.move_cars[move]
            state.track_landed[track] += cars
            state.direction_landed[state.track_direction[track]] += cars
        state.humping_end[lead] = NEVER
        if yard.arrival_late_release:
            free_track(yard, state, state.humping_track[lead])
    state.landing_at = earliest(state.humping_end, yard.leads)
    state.assembly_at = state.now
