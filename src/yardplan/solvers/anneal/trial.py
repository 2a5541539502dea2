"""Trying a change: timing the jobs anew from the first edit until the schedule is as it was."""

from yardplan.engine.assembly import assembly_time
from yardplan.engine.jit import kernel
from yardplan.engine.yard import NEVER, NONE, Yard
from yardplan.solvers.anneal.edits import put
from yardplan.solvers.anneal.window import (
    AFTER,
    BEFORE,
    CARS,
    DEPART,
    DIRECTION,
    EPOCH,
    MASK,
    MOST_EDITS,
    PULLED,
    PULLS,
    STAMP,
    START,
    Window,
    bit,
    copy_row,
    find_pull,
    first_job_in,
    pull_at,
    taken_before,
)

_BORROW_DEPTH = 4


@kernel
def begin(window: Window) -> None:
    """Forget the last trial."""
    for n in range(window.touched):
        window.ahead[window.touched_direction[n]] = 0
    window.stamp += 1
    window.edits = window.fresh = window.dropped = window.touched = window.change = 0
    window.ahead_cars = window.behind_cars = window.ahead_mask = 0


@kernel
def try_edits(yard: Yard, window: Window, first: int, retimed_end: int, limit: int) -> bool:
    """Whether the edits give a legal schedule that costs less than `limit` more.

    The jobs from `first` to `retimed_end` are timed anew in any case.
    """
    rows, place, edit, in_step = window.rows, first, 0, True
    window.first_tried = window.end_tried = first
    window.tried[first - 1] = window.order[first - 1]
    while True:
        edited = edit < window.edits and window.edit_place[edit] == place
        if edited:
            job, drops = window.edit_job[edit], window.edit_drops[edit]
            edit += 1
        elif place > window.jobs:
            break
        else:
            job, drops = window.order[place], 1
            if in_step and place >= retimed_end:
                if edit == window.edits and not (window.ahead_cars or window.behind_cars):
                    break
                if not rows[job + MASK] & window.ahead_mask:
                    window.tried[window.end_tried] = job
                    window.end_tried += 1
                    place += 1
                    continue
        place += drops
        if edited or place <= retimed_end or not _retime(yard, window, job):
            if drops:
                _drop(yard, window, window.order[place - 1])
            if job != NONE and not _append(yard, window, job, place, not edited):
                return False
        last = window.tried[window.end_tried - 1]
        in_step = _same_timing(window, last, window.order[place - 1])
        if (
            edit == window.edits
            and place >= retimed_end
            and _least_change(yard, window, last, window.order[place - 1]) >= limit
        ):
            return False
    window.end_replaced = place
    fits = window.is_last or (in_step and not (window.ahead_cars or window.behind_cars))
    return bool(fits and window.change < limit)


@kernel
def _least_change(yard: Yard, window: Window, last: int, old: int) -> int:
    """A guess at the least that the change can come to, once the cars that are out of step have left."""
    soonest = min(0, window.rows[last + START] + yard.first_pull + yard.departure_inspection - yard.horizon)
    cars = window.behind_cars * soonest - window.ahead_cars * min(0, soonest + window.hope)
    sooner = 0
    for word in range(window.timing, window.timing + window.engines):
        sooner += max(0, window.rows[old + word] - window.rows[last + word])
    return int(window.change + cars - sooner * window.hope_cars)


@kernel
def keep_trial(window: Window) -> None:
    """Make the trial the schedule."""
    shift = window.end_tried - window.end_replaced
    if shift > 0:
        for place in range(window.jobs, window.end_replaced - 1, -1):
            window.order[place + shift] = window.order[place]
    elif shift < 0:
        for place in range(window.end_replaced, window.jobs + 1):
            window.order[place + shift] = window.order[place]
    for place in range(window.first_tried, window.end_tried):
        window.order[place] = window.tried[place]
    window.jobs += shift
    window.unused -= window.fresh
    for n in range(window.dropped):
        window.unused_row[window.unused + n] = window.dropped_row[n]
    window.unused += window.dropped
    window.cost += window.change


@kernel
def _car_cost(yard: Yard, window: Window, job: int) -> int:
    """R7: a car that leaves saves the time from then to the horizon."""
    return min(0, int(window.rows[job + DEPART]) - yard.horizon)


@kernel
def _shift(yard: Yard, window: Window, direction: int, cars: int) -> None:
    """Note that the trial has pulled that many more cars of a direction."""
    was = window.ahead[direction]
    window.ahead[direction] = was + cars
    window.ahead_cars += max(0, was + cars) - max(0, was)
    window.behind_cars += min(0, was) - min(0, was + cars)
    window.touched_direction[window.touched] = direction
    window.touched += was == 0
    window.ahead_mask |= bit(direction)
    window.ahead_mask ^= bit(direction) * (was + cars == 0 and yard.directions <= 64)


@kernel
def _drop(yard: Yard, window: Window, job: int) -> None:
    rows = window.rows
    for n in range(rows[job + PULLS]):
        _shift(yard, window, rows[pull_at(job, n) + DIRECTION], -rows[pull_at(job, n) + PULLED])
    window.change -= rows[job + CARS] * _car_cost(yard, window, job) + window.train_cost
    window.dropped_row[window.dropped] = job
    window.dropped += 1


@kernel
def _fresh_row(window: Window, source: int, words: int) -> int:
    window.fresh += 1
    job = int(window.unused_row[window.unused - window.fresh])
    copy_row(window, job, source, words)
    window.rows[job + STAMP] = window.stamp
    return job


@kernel
def _same_timing(window: Window, one: int, other: int) -> bool:
    difference = window.rows[one + START] ^ window.rows[other + START]
    difference |= window.rows[one + EPOCH] ^ window.rows[other + EPOCH]
    for word in range(window.timing, window.width):
        difference |= window.rows[one + word] ^ window.rows[other + word]
    return bool(difference == 0)


@kernel
def _retime(yard: Yard, window: Window, source: int) -> bool:
    """The usual case, and quick: a job that only moves in time, and finds the same cars as before."""
    rows, previous = window.rows, window.tried[window.end_tried - 1]
    epoch = rows[source + EPOCH]
    start = max(rows[previous + window.timing], rows[previous + window.timing + window.engines])
    if rows[source + AFTER] == epoch:
        start = max(start, window.landing[epoch])
    same_epoch = window.landing[epoch] <= start < min(yard.horizon, window.landing[epoch + 1])
    if not same_epoch or rows[source + MASK] & window.ahead_mask:
        return False
    job = _fresh_row(window, source, window.timing)
    window.tried[window.end_tried] = job
    window.end_tried += 1
    window.dropped_row[window.dropped] = source
    window.dropped += 1
    rows[job + START] = start
    _leave(yard, window, job, previous)
    window.change += rows[job + CARS] * (_car_cost(yard, window, job) - _car_cost(yard, window, source))
    return True


@kernel
def _append(yard: Yard, window: Window, source: int, place: int, was_here: bool) -> bool:
    """Time a job as the next of the trial, where the schedule has got to `place`."""
    rows, pulls = window.rows, window.rows[source + PULLS]
    previous = window.tried[window.end_tried - 1]
    job = _fresh_row(window, source, pull_at(0, pulls))
    window.tried[window.end_tried] = job
    window.end_tried += 1
    for n in range(pulls):
        direction = rows[pull_at(job, n) + DIRECTION]
        if was_here:
            last = find_pull(window, source, direction)
            taken = rows[last + BEFORE] + rows[last + PULLED]
        else:
            taken = taken_before(window, place, direction)
        rows[pull_at(job, n) + BEFORE] = taken + window.ahead[direction]
    if not _start(yard, window, job, previous):
        return False
    if _postpone(window, job, previous, place):
        window.end_tried -= 1
        window.fresh -= 1
        return True
    _leave(yard, window, job, previous)
    for n in range(pulls):
        _shift(yard, window, rows[pull_at(job, n) + DIRECTION], rows[pull_at(job, n) + PULLED])
    window.change += rows[job + CARS] * _car_cost(yard, window, job) + window.train_cost
    return rows[job + CARS] >= yard.min_cars or _borrow(yard, window)


@kernel
def _start(yard: Yard, window: Window, job: int, previous: int) -> bool:
    """Start once an engine, a departure track and nearly enough cars are there."""
    rows = window.rows
    start = max(rows[previous + window.timing], rows[previous + window.timing + window.engines])
    epoch = max(rows[previous + EPOCH], rows[job + AFTER])
    while epoch < window.epochs:
        start = max(start, window.landing[epoch])
        if window.landing[epoch + 1] > start:
            if start >= yard.horizon:
                return False
            if _load(yard, window, job, epoch) >= max(1, yard.min_cars - max(2, yard.min_cars // 5)):
                rows[job + START], rows[job + EPOCH] = start, epoch
                return True
            if epoch > rows[previous + EPOCH] + 2:
                return False
        epoch += 1
    return False


@kernel
def _postpone(window: Window, job: int, previous: int, place: int) -> bool:
    """If a job has had to wait for its cars, put it after the jobs that it would hold up."""
    rows, epoch = window.rows, window.rows[job + EPOCH]
    waited = (
        epoch > max(rows[previous + EPOCH], rows[job + AFTER]) and rows[job + START] == window.landing[epoch]
    )
    if (
        not waited
        or place > window.jobs
        or rows[window.order[place] + EPOCH] >= epoch
        or window.edits == MOST_EDITS
    ):
        return False
    put(window, first_job_in(window, epoch), job, epoch, 0)
    return True


@kernel
def _load(yard: Yard, window: Window, job: int, epoch: int) -> int:
    """Let each pull take what it can. Returns the cars, or 0 if a pull finds none."""
    rows, cars = window.rows, 0
    for n in range(rows[job + PULLS]):
        pull = pull_at(job, n)
        if n and rows[pull + DIRECTION] == rows[pull_at(job, n - 1) + DIRECTION]:
            rows[pull + BEFORE] = rows[pull_at(job, n - 1) + BEFORE] + rows[pull_at(job, n - 1) + PULLED]
        there = window.landed[epoch * yard.directions + rows[pull + DIRECTION]] - rows[pull + BEFORE]
        rows[pull + PULLED] = min(there, window.track_cars, window.max_cars - cars)
        if rows[pull + PULLED] <= 0:
            return 0
        cars += rows[pull + PULLED]
    rows[job + CARS] = cars
    return cars


@kernel
def _leave(yard: Yard, window: Window, job: int, previous: int) -> None:
    """Take the first free slot at the exit, and note when the engines and tracks are free."""
    rows, start = window.rows, window.rows[job + START]
    end = start + assembly_time(yard, rows[job + PULLS])
    tracks = window.timing + window.engines
    depart = max(end + yard.departure_inspection, rows[previous + tracks] + yard.departure_interval)
    for word in range(tracks + 1, window.width):
        other = rows[previous + word]
        depart = other + yard.departure_interval if abs(other - depart) < yard.departure_interval else depart
    rows[job + DEPART] = depart
    # Times that are past are all alike, so that schedules with the same future compare equal.
    _replace_first(window, job, previous, window.timing, tracks, end + yard.assembly_interval, start)
    _replace_first(window, job, previous, tracks, window.width, depart, start - yard.departure_interval)


@kernel
def _replace_first(
    window: Window, job: int, previous: int, first: int, end: int, time: int, past: int
) -> None:
    """Copy a rising list of times from the previous job, with `time` in place of the first."""
    rows, lower = window.rows, past
    for word in range(first, end - 1):
        upper = max(past, rows[previous + word + 1])
        rows[job + word] = max(lower, min(upper, time))
        lower = upper
    rows[job + end - 1] = max(lower, time)


@kernel
def _borrow(yard: Yard, window: Window) -> bool:
    """Bring the last job up to the least size with cars that earlier jobs leave behind for it."""
    rows, index = window.rows, window.end_tried - 1
    for _ in range(_BORROW_DEPTH):
        job = window.tried[index]
        open_mask, nearest, nearest_pull = rows[job + MASK], 0, 0
        for earlier in range(index - 1, 0, -1):
            lender = window.tried[earlier] if earlier >= window.first_tried else window.order[earlier]
            shared = rows[lender + MASK] & open_mask
            if not shared:
                continue
            for n in range(rows[job + PULLS]):
                pull = pull_at(job, n)
                if shared & bit(rows[pull + DIRECTION]) and find_pull(window, lender, rows[pull + DIRECTION]):
                    if not nearest:
                        nearest, nearest_pull = earlier, pull
                    lender = _lend(yard, window, earlier, job, pull, rows[lender + CARS] - yard.min_cars)
            open_mask &= ~shared
            if rows[job + CARS] >= yard.min_cars:
                return True
            if not open_mask:
                break
        if not nearest:
            return False
        # No one has cars to spare, so the nearest lends all the same and borrows in its turn.
        _lend(yard, window, nearest, job, nearest_pull, NEVER)
        if rows[job + CARS] < yard.min_cars:
            return False
        index = nearest
    return False


@kernel
def _lend(yard: Yard, window: Window, index: int, job: int, pull: int, most: int) -> int:
    """Pass cars from the trial's job at `index` on to a later pull. Returns the lender's row."""
    rows = window.rows
    while window.first_tried > index:
        window.first_tried -= 1
        window.tried[window.first_tried] = window.order[window.first_tried]
    lender = int(window.tried[index])
    source = find_pull(window, lender, rows[pull + DIRECTION])
    cars = min(
        most,
        yard.min_cars - rows[job + CARS],
        rows[source + PULLED] - 1,
        window.track_cars - rows[pull + PULLED],
    )
    if cars <= 0 or rows[source + BEFORE] + rows[source + PULLED] != rows[pull + BEFORE]:
        return lender
    if rows[lender + STAMP] != window.stamp:
        window.dropped_row[window.dropped] = lender
        window.dropped += 1
        window.tried[index] = _fresh_row(window, lender, window.width)
        source, lender = source + window.tried[index] - lender, window.tried[index]
    rows[source + PULLED] -= cars
    rows[lender + CARS] -= cars
    rows[pull + BEFORE] -= cars
    rows[pull + PULLED] += cars
    rows[job + CARS] += cars
    window.change += cars * (_car_cost(yard, window, job) - _car_cost(yard, window, lender))
    return lender
