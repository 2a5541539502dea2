"""Section 4 of the paper: the plan that a chromosome stands for.

A gene names the combination of the next unbooked train. Booked trains (E1) need no gene: they are
assembled as they fall due.
"""

from yardplan.engine.assembly import can_pull, fill_train, pass_assembly, start_assembly, train_room
from yardplan.engine.block import Block, Ints, copy
from yardplan.engine.clock import ASSEMBLE, DONE, next_choice
from yardplan.engine.hump import can_hump, inspected, pass_hump, start_humping
from yardplan.engine.jit import entry, kernel
from yardplan.engine.state import State
from yardplan.engine.yard import NEVER, NONE, Yard
from yardplan.solvers.dispatch.booked import choose_booked, delays_booked
from yardplan.solvers.dispatch.unbooked import group_cars


class Population(Block):
    """One subperiod's code sections, `length` genes each, and how each did."""

    length: int
    train_cost: int
    genes: Ints
    used: Ints  # genes read; the rest is padding
    saved: Ints  # car-seconds between the departures and the subperiod's end, less the trains' cost


@entry
def evaluate(
    yard: Yard, start: State, state: State, population: Population, first: int, end: int, until: int
) -> None:
    """Run each chromosome from `first` to `end` from the saved state `start`, in `state`."""
    for individual in range(first, end):
        copy(state, start)
        population.used[individual] = _simulate(
            yard, state, population, individual * population.length, until
        )
        saved = (state.gone_cars - start.gone_cars) * until - (state.gone_seconds - start.gone_seconds)
        population.saved[individual] = saved - (state.outbound - start.outbound) * population.train_cost


@kernel
def _simulate(yard: Yard, state: State, population: Population, section: int, until: int) -> int:
    used = 0
    while True:
        choice = next_choice(yard, state, until)
        if choice == DONE:
            return used
        if choice == ASSEMBLE:
            used = _assemble(yard, state, population, section, used)
        else:
            _hump(yard, state, population.genes[section + used % population.length])


@kernel
def _assemble(yard: Yard, state: State, population: Population, section: int, used: int) -> int:
    """Start the next gene's train if it has its cars. Returns the genes read by now."""
    booked, wake = choose_booked(yard, state)
    if booked == NONE:
        read = _make_up_next(yard, state, population, section, used)
        if read == used or delays_booked(yard, state, wake):
            pass_assembly(yard, state, wake)
            return used
        used = read
    start_assembly(yard, state, booked)
    return used


@kernel
def _make_up_next(yard: Yard, state: State, population: Population, section: int, used: int) -> int:
    """Make up the next train and count its gene as read, with any that had to be skipped."""
    if not yard.groups:
        return used
    if _make_up(yard, state, population.genes[section + used % population.length]):
        return used + 1
    if not _no_cars_to_come(yard, state):
        return used
    for group in range(yard.groups):
        if _make_up(yard, state, group):
            for gene in range(used, used + population.length):
                if _make_up(yard, state, population.genes[section + gene % population.length]):
                    return gene + 1
            # No gene names a combination that has its cars, and the yard must not lock up for that.
            _make_up(yard, state, group)
            return used + 1
    return used


@kernel
def _no_cars_to_come(yard: Yard, state: State) -> bool:
    """Whether the bowl is too full for every inspected train, or all the traffic is in it."""
    if state.landing_at != NEVER:
        return False
    return bool(
        (state.hump_blocked and state.hump_at > state.now)
        or (state.waiting == 0 and state.next_train == yard.trains)
    )


@kernel
def _make_up(yard: Yard, state: State, group: int) -> bool:
    """Pull direction by direction, in the combination's order, up to the greatest size."""
    if group_cars(yard, state, group) < yard.min_cars:
        return False
    count = 0
    for member in range(yard.first_member[group], yard.first_member[group + 1]):
        track = state.first_track[yard.member_direction[member]]
        while track != NONE:
            if can_pull(yard, state, track, 1):
                state.pull_track[count] = track
                count += 1
            track = state.next_track[track]
    cars = fill_train(state, count, yard.max_cars)
    if not yard.assembly_is_plain:
        cars = fill_train(state, state.pulls, min(cars, train_room(yard, state, state.pulls)))
    return cars >= yard.min_cars


@kernel
def _hump(yard: Yard, state: State, group: int) -> None:
    """Of the inspected trains that fit, hump the one with most cars for the next combination."""
    best, most, ready = NONE, -1, inspected(state)
    _mark_group(yard, state, group, ready > 1)
    for slot in range(ready):
        if can_hump(yard, state, slot):
            cars = _marked_cars(yard, state, state.waiting_train[slot]) if ready > 1 else 0
            if cars > most:
                best, most = slot, cars
    _mark_group(yard, state, group, False)
    if best != NONE:
        start_humping(yard, state, best)
        return
    state.assembly_at = state.now  # a gene may have to be skipped now
    pass_hump(yard, state)


@kernel
def _mark_group(yard: Yard, state: State, group: int, mark: bool) -> None:
    if yard.groups:
        for member in range(yard.first_member[group], yard.first_member[group + 1]):
            state.direction_mark[yard.member_direction[member]] = mark


@kernel
def _marked_cars(yard: Yard, state: State, train: int) -> int:
    cars = 0
    for cut in range(yard.first_cut[train], yard.first_cut[train + 1]):
        cars += yard.cut_cars[cut] * state.direction_mark[yard.cut_direction[cut]]
    return cars
