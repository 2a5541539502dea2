"""A plan as what each track, lead and engine does in turn. The diagram and the replay both draw this."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from yardplan.model import InboundRun, InboundTrain, Move, OutboundRun, Plan, Scenario, ThroughRun
from yardplan.model.units import clock, seconds
from yardplan.report.plan.window import Window, closed_numbers
from yardplan.report.wording import count, listing, number

State = Literal["held", "inspection", "waiting", "working", "interval", "collecting", "through", "closed"]
NO_TRAIN = -1

GROUPS = {
    "outside": "Held outside",
    "arrival": "Arrival track",
    "hump": "Hump lead",
    "hump_engine": "Hump engine",
    "bowl": "Bowl track",
    "assembly": "Assembly engine",
    "departure": "Departure track",
    "exit": "Exit",
}


class Span(NamedTuple):
    """A time in one state. `train` indexes `Lanes.trains`; `doing` is the state in words."""

    start_s: int
    end_s: int
    state: State
    doing: str
    train: int = NO_TRAIN
    direction: str = ""


class Train(NamedTuple):
    """A train that is drawn, with the lines that describe it."""

    name: str
    role: Literal["inbound", "outbound", "through"]
    cars: int
    details: list[str]


@dataclass
class Lane:
    """A track, lead or engine. A bowl track also has `levels`: its cars from each time on."""

    group: str
    number: int
    spans: list[Span] = field(default_factory=list)
    levels: list[tuple[int, int]] = field(default_factory=list)

    @property
    def used(self) -> bool:
        """Whether any train or car comes here."""
        return any(span.state != "closed" for span in self.spans)

    @property
    def name(self) -> str:
        """Such as 'Bowl track 7'."""
        return GROUPS[self.group] + ("" if self.group in ("outside", "exit") else f" {self.number}")


class Lanes:
    """All the lanes of a yard, with the spans that meet a window."""

    def __init__(self, scenario: Scenario, plan: Plan, window: Window) -> None:
        self.scenario = scenario
        self.window = window
        self.trains: list[Train] = []
        sizes = (
            *(1, scenario.arrival.tracks, scenario.hump.leads, scenario.hump.engines),
            *(scenario.bowl.tracks, scenario.assembly.engines, scenario.departure.tracks, 1),
        )
        self.groups = {
            group: [Lane(group, n + 1) for n in range(size)]
            for group, size in zip(GROUPS, sizes, strict=True)
        }
        arrivals = {train.name: train for train in (*scenario.trains, *scenario.through_trains)}
        booked = {train.name: train.departure_s for train in scenario.booked}
        for inbound in plan.inbound:
            self._add_inbound(inbound, arrivals[inbound.train])
        for through in plan.through:
            self._add_through(through, arrivals[through.train])
        for outbound in plan.outbound:
            self._add_outbound(outbound, booked.get(outbound.train))
        for lane, changes in zip(self.groups["bowl"], _bowl_changes(scenario, plan), strict=True):
            self._fill_bowl_track(lane, changes)
        self._add_closures()

    def _add(self, group: str, number: int | None, span: Span) -> None:
        # A departure is drawn even where the exit has no interval.
        lasts = span.end_s > span.start_s or group == "exit"
        if number is not None and lasts and self.window.meets(span.start_s, span.end_s):
            self.groups[group][number - 1].spans.append(span)

    def _clock(self, time_s: int) -> str:
        return clock(time_s, self.scenario.start)

    def _add_inbound(self, run: InboundRun, train: InboundTrain) -> None:
        hump, horizon = self.scenario.hump, self.scenario.horizon_s
        start, end = run.hump_start_s, run.hump_end_s
        if not self.window.meets(train.arrival_s, horizon if end is None else end):
            return
        fate = "never humped" if start is None else f"humped {self._clock(start)}"
        details = [f"Arrives {self._clock(train.arrival_s)}, {fate}", _make_up(train.cars_by_direction())]
        index = self._arrive(Train(train.name, "inbound", train.cars, details), train.arrival_s, run.enter_s)
        if run.enter_s is None:
            return
        leaves = horizon if start is None else start
        inspected = min(leaves, run.enter_s + seconds(self.scenario.arrival.inspection_min))
        self._add("arrival", run.track, Span(run.enter_s, inspected, "inspection", "Inspection", index))
        self._add("arrival", run.track, Span(inspected, leaves, "waiting", "Waiting for the hump", index))
        if start is None or end is None:
            return
        humping = Span(start, end, "working", "Humping", index)
        if self.scenario.arrival.release == "hump_end":
            self._add("arrival", run.track, humping)
        self._add_job("hump", run.hump_lead, humping, hump.interval_min)
        self._add_job("hump_engine", run.hump_engine, humping, hump.engine_return_min)

    def _add_through(self, run: ThroughRun, train: InboundTrain) -> None:
        leaves = self.scenario.horizon_s if run.depart_s is None else run.depart_s
        if not self.window.meets(train.arrival_s, leaves):
            return
        fate = "never leaves" if run.depart_s is None else f"leaves {self._clock(leaves)}"
        details = [f"Arrives {self._clock(train.arrival_s)}, {fate}"]
        index = self._arrive(Train(train.name, "through", train.cars, details), train.arrival_s, run.enter_s)
        if run.enter_s is not None:
            self._add("departure", run.track, Span(run.enter_s, leaves, "through", "Calling", index))
        if run.depart_s is not None:
            self._leave(leaves, index)

    def _add_outbound(self, run: OutboundRun, booked_s: int | None) -> None:
        if not self.window.meets(run.start_s, run.depart_s):
            return
        cars: Counter[str] = Counter()
        for pull in run.pulls:
            cars[pull.direction] += pull.cars
        tracks = listing([str(pull.track) for pull in run.pulls], 10)
        details = [f"Leaves {self._clock(run.depart_s)}{_lateness(run, booked_s)}", _make_up(cars)]
        details.append(f"Pulled from bowl track{'s' if len(run.pulls) > 1 else ''} {tracks}")
        index = len(self.trains)
        self.trains.append(Train(run.train, "outbound", run.cars, details))
        assembly = Span(run.start_s, run.end_s, "working", "Assembly", index)
        inspected = run.end_s + seconds(self.scenario.departure.inspection_min)
        self._add_job("assembly", run.engine, assembly, self.scenario.assembly.interval_min)
        self._add("departure", run.track, assembly)
        self._add("departure", run.track, Span(run.end_s, inspected, "inspection", "Inspection", index))
        self._add("departure", run.track, Span(inspected, run.depart_s, "waiting", "Waiting to leave", index))
        self._leave(run.depart_s, index)

    def _arrive(self, train: Train, arrival_s: int, enter_s: int | None) -> int:
        index = len(self.trains)
        self.trains.append(train)
        until = self.scenario.horizon_s if enter_s is None else enter_s
        self._add("outside", 1, Span(arrival_s, until, "held", "Waiting for a track", index))
        return index

    def _leave(self, depart_s: int, index: int) -> None:
        clear = depart_s + seconds(self.scenario.departure.interval_min)
        self._add("exit", 1, Span(depart_s, clear, "interval", "Interval after it leaves", index))

    def _add_job(self, group: str, number: int | None, job: Span, interval_min: float) -> None:
        self._add(group, number, job)
        free = job.end_s + seconds(interval_min)
        self._add(group, number, Span(job.end_s, free, "interval", "Interval after the job", job.train))

    def _fill_bowl_track(self, lane: Lane, changes: list[tuple[int, int, str]]) -> None:
        """One span for each time that the track holds a direction without running empty."""
        cars = most = since = 0
        # Sorting puts cars that leave before cars that come in the same second.
        for time_s, change, direction in sorted(changes):
            if cars == 0:
                since, most = max(0, time_s), 0
            cars += change
            most = max(most, cars)
            if time_s <= self.window.from_s:
                lane.levels.clear()
            if time_s < self.window.to_s:
                lane.levels.append((time_s, cars))
            if cars == 0:
                self._collect(lane, since, time_s, direction, f"Up to {count(most, 'car')}")
        if cars:
            doing = f"{count(cars, 'car')}, still there at the end"
            self._collect(lane, since, self.scenario.horizon_s, direction, doing)

    def _collect(self, lane: Lane, since: int, until: int, direction: str, doing: str) -> None:
        self._add("bowl", lane.number, Span(since, until, "collecting", doing, direction=direction))

    def _add_closures(self) -> None:
        for closure in self.scenario.closure:
            group = "hump_engine" if closure.hump_engine else closure.facility
            for start, end in closure.spans(self.window.to_s):
                if end > self.window.from_s:
                    for unit in closed_numbers(self.scenario, closure):
                        self._add(group, unit, Span(start, end, "closed", "Closed"))


def _bowl_changes(scenario: Scenario, plan: Plan) -> list[list[tuple[int, int, str]]]:
    """For each bowl track: when cars take or free its room, how many, and their direction."""
    changes: list[list[tuple[int, int, str]]] = [[] for _ in range(scenario.bowl.tracks)]

    def note(time_s: int, moves: tuple[Move, ...], sign: int) -> None:
        for direction, cars, track in moves:
            changes[track - 1].append((time_s, sign * cars, direction))

    # Cars on hand come at -1, so that they are there before a pull at second 0.
    note(-1, tuple(Move(entry.direction, entry.cars, entry.track) for entry in scenario.initial), 1)
    for inbound in plan.inbound:
        note(inbound.hump_start_s or 0, inbound.cuts, 1)
    late = scenario.bowl.release == "assembly_end"
    for outbound in plan.outbound:
        note(outbound.end_s if late else outbound.start_s, outbound.pulls, -1)
    return changes


def _make_up(cars: Counter[str]) -> str:
    return listing([f"{direction[:24]} ×{n}" for direction, n in cars.most_common()], 5)


def _lateness(run: OutboundRun, booked_s: int | None) -> str:
    if booked_s is None:
        return ""
    late_s = run.depart_s - booked_s
    return f", {number(late_s / 60, 1 if late_s % 60 else 0)} min late" if late_s else ", as booked"
