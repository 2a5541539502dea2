"""The inbound table and the timetable, read together: they share directions and a calendar."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime

from yardplan.errors import InputError, Problem
from yardplan.io.findings import some
from yardplan.io.tables.inbound import InboundListing
from yardplan.io.tables.options import ReadOptions
from yardplan.io.tables.spelling import respell_booked, respell_inbound, respellings
from yardplan.io.tables.table import Source, open_table
from yardplan.io.tables.times import Calendar
from yardplan.io.tables.timetable import TimetableListing
from yardplan.model import BookedTrain, InboundTrain
from yardplan.model.units import clock


@dataclass
class Traffic:
    """What the tables hold. Where there are `problems`, the rest is incomplete."""

    inbound: list[InboundTrain] = field(default_factory=list)
    timetable: list[BookedTrain] = field(default_factory=list)
    start: datetime | None = None
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Keep the problems of one step, so that the next can add its own."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def read_traffic(
    sources: Mapping[str, Source],
    options: Mapping[str, ReadOptions],
    calendar: Calendar,
    declared: Collection[str],
) -> Traffic:
    """Read the tables. `declared` are the directions that the scenario itself names."""
    traffic = Traffic()
    known = set(declared)
    inbound, timetable = None, None
    if "inbound" in sources:
        with collecting(traffic.problems):
            arrivals = InboundListing(
                open_table(sources["inbound"], "inbound", options["inbound"], known), known
            )
            arrivals.read_times(calendar)
            found = arrivals.directions()
            inbound, inbound_names = arrivals, respellings(arrivals.table, found, known)
            known |= {inbound_names.get(name, name) for name in found}
    if "timetable" in sources:
        with collecting(traffic.problems):
            table = open_table(sources["timetable"], "timetable", options["timetable"], known)
            departures = TimetableListing(table, known)
            departures.read_times(calendar)
            timetable, booked_names = departures, respellings(table, departures.directions(), known)
    listings = [listing for listing in (inbound, timetable) if listing]
    dated = calendar.starting_with(time for listing in listings for time in listing.times.values())
    if inbound:
        with collecting(traffic.problems):
            traffic.inbound = [respell_inbound(train, inbound_names) for train in inbound.trains(dated)]
    if timetable:
        with collecting(traffic.problems):
            traffic.timetable = [respell_booked(train, booked_names) for train in timetable.trains(dated)]
        if unknown := sorted({name for train in traffic.timetable for name in train.directions} - known):
            timetable.table.findings.note(f"no car is bound for {some(unknown, 12)}.")
    traffic.notes = [note for listing in listings for note in listing.table.findings.notes]
    if dated.start != calendar.start:
        traffic.start = dated.start
        traffic.notes.append(f"The key start is not given, so minute 0 is {clock(0, dated.start)}.")
    return traffic
