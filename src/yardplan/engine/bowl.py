"""R3: where a train's cars find room in the bowl, and how that room is taken and given back."""

from yardplan.engine.closures import is_open
from yardplan.engine.jit import kernel
from yardplan.engine.state import State
from yardplan.engine.yard import NONE, Yard


@kernel
def has_room(yard: Yard, state: State, train: int) -> bool:
    """Whether all the train's cars have room if it is humped now."""
    if yard.bowl_is_plain and state.empties >= yard.train_tracks[train]:
        return True
    empties = state.empties
    for cut in range(yard.first_cut[train], yard.first_cut[train + 1]):
        beyond = yard.cut_cars[cut] - state.direction_room[yard.cut_direction[cut]]
        empties -= beyond > 0
        if beyond > yard.bowl_longest:
            empties -= (beyond - 1) // yard.bowl_longest
        if empties < 0:
            return False
    return bool(yard.bowl_is_plain) or place(yard, state, train)


@kernel
def place(yard: Yard, state: State, train: int) -> bool:
    """Find tracks for all the train's cars, and note them in the state's `place_` arrays.

    Cars fill their direction's tracks, then empty ones. Long tracks save pulls, so they go first;
    if the train does not fit like that, it may when each cut takes the shortest track that will do.
    """
    thrifty = False
    while not _place_cuts(yard, state, train, thrifty):
        if thrifty or yard.bowl_is_plain:
            return False
        thrifty = True
    return True


@kernel
def _place_cuts(yard: Yard, state: State, train: int, thrifty: bool) -> bool:
    end = state.now + yard.train_hump_time[train]
    plain, empties, count = yard.bowl_is_plain, state.empties, 0
    for cut in range(yard.first_cut[train], yard.first_cut[train + 1]):
        direction, cars = yard.cut_direction[cut], yard.cut_cars[cut]
        own = state.first_track[direction]
        while cars > 0:
            if own != NONE:
                track, own = own, state.next_track[own]
                if not plain and not is_open(yard, yard.first_bowl_unit + track, state.now, end):
                    continue
            else:
                if empties == 0 or not (
                    plain or _raise_empty_track(yard, state, empties, cars, end, thrifty)
                ):
                    return False
                empties -= 1
                track = state.empty_track[empties]
            placed = min(cars, yard.bowl_length[track] - state.track_held[track])
            if placed > 0:
                state.place_track[count] = track
                state.place_cars[count] = placed
                state.place_direction[count] = direction
                count += 1
                cars -= placed
    state.placements = count
    return True


@kernel
def _raise_empty_track(yard: Yard, state: State, empties: int, cars: int, end: int, thrifty: bool) -> bool:
    """Bring the best open track to the top of the first `empties` of the stack, if there is one."""
    best, best_rank = NONE, 0
    for n in range(empties):
        track = state.empty_track[n]
        length = yard.bowl_length[track]
        # The track's number breaks ties, so that trying a placement never changes a later choice.
        rank = ((1 << 40) - length if thrifty and length >= cars else length) * yard.bowl_tracks - track
        if rank > best_rank and is_open(yard, yard.first_bowl_unit + track, state.now, end):
            best, best_rank = n, rank
    if best == NONE:
        return False
    state.empty_track[best], state.empty_track[empties - 1] = (
        state.empty_track[empties - 1],
        state.empty_track[best],
    )
    return True


@kernel
def take_room(yard: Yard, state: State, track: int, direction: int, cars: int) -> None:
    """Take room as placed. An empty track is the top of the stack."""
    if state.track_held[track] == 0:
        state.empties -= 1
        state.track_direction[track] = direction
        state.direction_room[direction] += yard.bowl_length[track]
        last = state.first_track[direction]
        if last == NONE:
            state.first_track[direction] = track
        else:
            while state.next_track[last] != NONE:
                last = state.next_track[last]
            state.next_track[last] = track
    state.track_held[track] += cars
    state.direction_room[direction] -= cars


@kernel
def give_room(yard: Yard, state: State, track: int, cars: int) -> None:
    """Give room back; an emptied track may take any direction."""
    direction = state.track_direction[track]
    state.track_held[track] -= cars
    state.direction_room[direction] += cars
    if state.hump_blocked:
        state.hump_at = state.now
    if state.track_held[track] > 0:
        return
    state.direction_room[direction] -= yard.bowl_length[track]
    before = state.first_track[direction]
    if before == track:
        state.first_track[direction] = state.next_track[track]
    else:
        while state.next_track[before] != track:
            before = state.next_track[before]
        state.next_track[before] = state.next_track[track]
    state.next_track[track] = NONE
    state.track_direction[track] = NONE
    state.empty_track[state.empties] = track
    state.empties += 1
