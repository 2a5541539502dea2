"""The state to plan from: the cars on hand at 0, or all that an earlier plan has started by some time."""

from collections import defaultdict

import numpy as np

from yardplan.engine.state import State, empty_state
from yardplan.engine.yard import NEVER, Yard
from yardplan.model import Plan, Scenario

NOTHING = Plan((), ())


def resume(scenario: Scenario, yard: Yard, kept: Plan, now: int, recording: bool) -> State:
    """The state at `now`, given a legal plan of what started before then."""
    state = empty_state(yard, recording, scenario.cars)
    state.now = state.assembly_at = state.hump_at = now
    state.next_reopening = int(np.searchsorted(yard.reopening, now, side="right"))
    state.reopening_at = yard.reopening[state.next_reopening]
    _arrival_and_hump(scenario, yard, state, kept)
    _bowl(scenario, yard, state, kept)
    _assembly(scenario, yard, state, kept)
    _departure(scenario, yard, state, kept)
    return state


def _arrival_and_hump(scenario: Scenario, yard: Yard, state: State, kept: Plan) -> None:
    number = {train.name: n for n, train in enumerate(scenario.trains)}
    entered = [run for run in kept.inbound if run.enter_s is not None]
    state.next_train = len(entered)
    state.entry_at = max(state.now, yard.train_arrival[len(entered)])
    for run in sorted(entered, key=lambda run: run.enter_s or 0):
        assert run.enter_s is not None and run.track is not None
        if run.hump_end_s is None:
            state.arrival_taken[run.track - 1] = 1
            state.waiting_train[state.waiting] = number[run.train]
            state.waiting_track[state.waiting] = run.track - 1
            state.waiting_ready[state.waiting] = run.enter_s + yard.arrival_inspection
            state.waiting += 1
            continue
        assert run.hump_lead is not None and run.hump_engine is not None
        lead, engine, end = run.hump_lead - 1, run.hump_engine - 1, run.hump_end_s
        state.lead_free[lead] = max(state.lead_free[lead], end + yard.hump_interval)
        state.hump_engine_free[engine] = max(state.hump_engine_free[engine], end + yard.hump_engine_return)
        if end > state.now:
            state.arrival_taken[run.track - 1] |= yard.arrival_late_release
            state.humping_end[lead], state.humping_track[lead] = end, run.track - 1
            rolling: defaultdict[int, int] = defaultdict(int)
            for cut in run.cuts:
                rolling[cut.track - 1] += cut.cars
            moves = slice(lead * yard.moves_per_lead, lead * yard.moves_per_lead + len(rolling))
            state.move_track[moves], state.move_cars[moves] = list(rolling), list(rolling.values())
            state.humping_moves[lead] = len(rolling)
    state.landing_at = state.humping_end.min()
    state.hump_free = max(state.lead_free.min(), state.hump_engine_free.min())


def _bowl(scenario: Scenario, yard: Yard, state: State, kept: Plan) -> None:
    held, landed = state.track_held, state.track_landed
    number = {direction: n for n, direction in enumerate(scenario.directions)}
    owner = {}
    for entry in scenario.initial:
        owner[entry.track - 1] = entry.direction
        held[entry.track - 1] += entry.cars
        landed[entry.track - 1] += entry.cars
    for run in sorted(kept.inbound, key=lambda run: run.hump_start_s or 0):
        for direction, cars, track in run.cuts:
            owner[track - 1] = direction
            held[track - 1] += cars
            landed[track - 1] += cars * ((run.hump_end_s or 0) <= state.now)
    for job in kept.outbound:
        for direction, cars, track in job.pulls:
            state.direction_pulled[number[direction]] += cars
            landed[track - 1] -= cars
            if yard.bowl_late_release and job.end_s > state.now:
                state.track_leaving[track - 1] += cars
                state.track_release[track - 1] = max(state.track_release[track - 1], job.end_s)
                state.release_at = min(state.release_at, job.end_s)
            else:
                held[track - 1] -= cars

    # Each direction's list is built from its end, so that the fullest track comes first.
    for track in sorted(np.flatnonzero(held).tolist(), key=lambda track: (held[track], -track)):
        index = number[owner[track]]
        state.track_direction[track] = index
        state.next_track[track], state.first_track[index] = state.first_track[index], track
        state.direction_landed[index] += landed[track]
        state.direction_room[index] += yard.bowl_length[track] - held[track]
    empty = np.flatnonzero(held == 0)[::-1]
    state.empties, state.empty_track[: len(empty)] = len(empty), empty


def _assembly(scenario: Scenario, yard: Yard, state: State, kept: Plan) -> None:
    state.outbound = len(kept.outbound)
    for job in kept.outbound:
        free = max(state.assembly_free[job.engine - 1], job.end_s + yard.assembly_interval)
        state.assembly_free[job.engine - 1] = free
    names = {job.train for job in kept.outbound}
    ran = [n for n, train in enumerate(scenario.booked) if train.name in names]
    state.next_booked = int(np.searchsorted(yard.booked_time, state.now - yard.max_delay))
    for booked in ran:
        if booked >= state.next_booked:
            state.booked_run[booked % yard.booked_window] = booked


def _departure(scenario: Scenario, yard: Yard, state: State, kept: Plan) -> None:
    """Trains that are on departure tracks keep their departure times, which are known to be legal."""
    through = {train.name: (-1 - n, train.cars) for n, train in enumerate(scenario.through_trains)}
    trains = [(n, job.cars, job.track, job.depart_s) for n, job in enumerate(kept.outbound)]
    for call in kept.through:
        if call.track is not None and call.depart_s is not None:
            trains.append((*through[call.train], call.track, call.depart_s))
            state.next_through += 1
    state.through_at = max(state.now, yard.through_arrival[state.next_through])
    for train, cars, track, departs in trains:
        if departs < state.now:
            state.exit_free = max(state.exit_free, departs + yard.departure_interval)
            if train >= 0:
                state.gone_cars += cars
                state.gone_seconds += cars * departs
            continue
        n = state.standing
        state.departure_taken[track - 1] = state.standing_fixed[n] = 1
        state.standing_train[n], state.standing_track[n] = train, track - 1
        state.standing_cars[n], state.standing_ready[n] = cars, departs
        state.standing = state.reserved = n + 1
    state.departure_at = min(state.standing_ready[: state.standing], default=NEVER)
