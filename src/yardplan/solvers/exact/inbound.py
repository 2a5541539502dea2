"""R1, R2 and E7 in the exact model. What never happens is given the horizon as its time."""

from collections.abc import Sequence
from itertools import permutations

from yardplan.model import InboundTrain
from yardplan.solvers.exact.layout import Layout
from yardplan.solvers.exact.units import Cp, Pool, Use


class Call:
    """A train's entry onto a track."""

    def __init__(self, model: Cp, layout: Layout, train: InboundTrain) -> None:
        self.train, self.arrival = train, train.arrival_s // layout.step_s
        self.entry, self.entered = event(model, layout, self.arrival)


class Humping(Call):
    """An inbound train, from its arrival until its cars have landed."""

    def __init__(
        self, model: Cp, layout: Layout, train: InboundTrain, tracks: Pool, leads: Pool, engines: Pool
    ) -> None:
        super().__init__(model, layout, train)
        scenario, horizon = layout.scenario, layout.horizon
        self.inspection = layout.steps(scenario.arrival.inspection_min)
        lasts = scenario.hump_s(train) // layout.step_s
        self.start, self.humped = event(model, layout, self.arrival + self.inspection)
        self.end = self.start + lasts
        model.add(self.start >= self.entry + self.inspection).only_enforce_if(self.humped)
        model.add_implication(self.humped, self.entered)

        self.release = model.new_int_var(self.arrival, horizon + lasts, "")
        model.add(self.release == (self.end if scenario.arrival.release == "hump_end" else self.start))
        # A train that is never humped overlaps no closure: its job is put before time 0.
        job_end = model.new_int_var(0, horizon + lasts, "")
        model.add(job_end == self.end).only_enforce_if(self.humped)
        model.add(job_end == 0).only_enforce_if(~self.humped)
        jobs = (self.entry, self.entry + 1), (self.start, job_end)
        shortest = min(1, self.inspection)
        self.track = tracks.add(
            Use(self.entered, self.entry, self.release, shortest, jobs, train.cars, train.cars)
        )

        def use(rest_min: float) -> Use:
            rest = layout.steps(rest_min)
            return Use(self.humped, self.start, self.end + rest, lasts + rest, [(self.start, self.end)])

        self.lead = leads.add(use(scenario.hump.interval_min))
        self.engine = engines.add(use(scenario.hump.engine_return_min))


class ThroughCall(Call):
    """E7: a through train at a departure track."""

    def __init__(self, model: Cp, layout: Layout, train: InboundTrain, tracks: Pool, latest: int) -> None:
        super().__init__(model, layout, train)
        stay = layout.scenario.departure.through_s // layout.step_s
        self.departure = model.new_int_var(self.arrival + stay, latest, "")
        model.add(self.departure >= self.entry + stay)
        model.add(self.departure == latest).only_enforce_if(~self.entered)
        jobs = [(self.entry, self.entry + 1)]
        self.track = tracks.add(
            Use(self.entered, self.entry, self.departure, stay, jobs, train.cars, train.cars)
        )


def event(model: Cp, layout: Layout, earliest: int) -> tuple[Cp, Cp]:
    """The time of something that happens before the horizon or not at all, and whether it does."""
    time = model.new_int_var(min(earliest, layout.horizon), layout.horizon, "")
    return time, no_later(model, time, layout.horizon - 1)


def no_later(model: Cp, first: Cp, second: Cp) -> Cp:
    """A literal that is true exactly when `first` <= `second`."""
    holds = model.new_bool_var("")
    model.add(first <= second).only_enforce_if(holds)
    model.add(first > second).only_enforce_if(~holds)
    return holds


def keep_order(model: Cp, calls: Sequence[Call]) -> None:
    """Trains enter in their order of arrival; those of one second in any order."""
    for first, second in permutations(calls, 2):
        if first.arrival < second.arrival:
            model.add(first.entry <= second.entry)


def overdue(model: Cp, layout: Layout, humpings: Sequence[Humping], limit: int) -> Cp:
    """The steps that trains wait for the hump beyond a limit.

    Holding a train outside would hide its wait, so none is held while a track is free.
    """
    waits = []
    for humping in humpings:
        holding = []
        for other in humpings:
            if other is not humping:
                holding.append(model.new_bool_var(""))
                model.add(other.entry < humping.entry).only_enforce_if(holding[-1])
                model.add(other.release >= humping.entry).only_enforce_if(holding[-1])
        held = ~no_later(model, humping.entry, humping.arrival)
        model.add(sum(holding) >= layout.scenario.arrival.tracks * held)
        waits.append(model.new_int_var(0, layout.horizon, ""))
        model.add_max_equality(waits[-1], [0, humping.start - humping.entry - humping.inspection - limit])
    return sum(waits)
