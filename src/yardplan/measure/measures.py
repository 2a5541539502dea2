"""The measures of one plan."""

from __future__ import annotations

from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from yardplan.measure.ledger import Ledger
from yardplan.measure.summary import summarise
from yardplan.measure.warnings import warn
from yardplan.model import Plan, Scenario

if TYPE_CHECKING:
    from pandas import DataFrame

    from yardplan.measure.tables.utilisation import Utilisation

_TABLES = (
    "inbound_trains",
    "outbound_trains",
    "engine_jobs",
    "track_assignments",
    "utilisation",
    "utilisation_by_hour",
    "utilisation_by_day",
    "utilisation_timeline",
    "occupancy",
    "cumulative",
    "dwell_by_stage",
    "dwell_by_direction",
    "itineraries",
    "cars",
)


class Measures:
    """The summary, warnings and pandas tables of a legal plan, each worked out when it is first used.

    Times are minutes: a name that ends in `_at_min` is a moment counted from 0, and any other
    that ends in `_min` is a duration.
    """

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self.scenario, self.plan = scenario, plan

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Plain numbers, ready for JSON. Every plan has the same fields; None marks one without meaning."""
        return summarise(self._ledger)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on a lock-up, a backlog that grows or is left at the end, and cars left without a train."""
        return tuple(warn(self._ledger))

    @property
    def tables(self) -> dict[str, DataFrame]:
        """Every table by name; those of a timetable and of through trains only if the scenario has them."""
        names = list(_TABLES)
        if self.scenario.timetable:
            names += ["departures", "missed_connections"]
        if self.scenario.through_trains:
            names.append("through_trains")
        return {name: getattr(self, name) for name in names}

    @cached_property
    def inbound_trains(self) -> DataFrame:
        """A row for each train to hump, in order of arrival."""
        return self._build("trains", "inbound")

    @cached_property
    def outbound_trains(self) -> DataFrame:
        """A row for each train that the yard makes up, in order of assembly."""
        return self._build("trains", "outbound")

    @cached_property
    def through_trains(self) -> DataFrame:
        """A row for each through train, in order of arrival."""
        return self._build("trains", "through")

    @cached_property
    def engine_jobs(self) -> DataFrame:
        """Each engine's humpings or assemblies."""
        return self._build("trains", "engine_jobs")

    @cached_property
    def departures(self) -> DataFrame:
        """A row for each booked train: on time, late or annulled."""
        return self._build("trains", "departures")

    @cached_property
    def track_assignments(self) -> DataFrame:
        """The spells for which each bowl track belongs to a direction."""
        return self._build("timelines", "track_assignments")

    @cached_property
    def occupancy(self) -> DataFrame:
        """What is in use from each moment on, against capacity."""
        return self._build("timelines", "occupancy")

    @cached_property
    def cumulative(self) -> DataFrame:
        """The cars and trains that have arrived, been humped and departed by each moment."""
        return self._build("timelines", "cumulative")

    @cached_property
    def utilisation(self) -> DataFrame:
        """Each facility, and each of its tracks, leads or engines, over the window after warm-up."""
        return self._utilisation.whole()

    @cached_property
    def utilisation_by_hour(self) -> DataFrame:
        """The same for each hour of the day."""
        return self._utilisation.by_hour()

    @cached_property
    def utilisation_by_day(self) -> DataFrame:
        """The same for each day."""
        return self._utilisation.by_day()

    @cached_property
    def utilisation_timeline(self) -> DataFrame:
        """Each facility in every single hour of the window."""
        return self._utilisation.timeline()

    @cached_property
    def dwell_by_stage(self) -> DataFrame:
        """The mean dwell, split into its nine stages."""
        return self._build("cars", "dwell_by_stage")

    @cached_property
    def dwell_by_direction(self) -> DataFrame:
        """Each direction's dwell, with its spread and its stages."""
        return self._build("cars", "dwell_by_direction")

    @cached_property
    def itineraries(self) -> DataFrame:
        """A row for each group of cars that go all the way together, with every time and stage."""
        return self._build("cars", "itineraries")

    @cached_property
    def cars(self) -> DataFrame:
        """A row for each car, in order of arrival and of position in its train."""
        return self._build("cars", "cars")

    @cached_property
    def missed_connections(self) -> DataFrame:
        """The cars that miss the first booked train they could have made, with the cause."""
        return self._build("cars", "missed_connections")

    @cached_property
    def _ledger(self) -> Ledger:
        return Ledger(self.scenario, self.plan)

    @cached_property
    def _utilisation(self) -> Utilisation:
        from yardplan.measure.tables.utilisation import Utilisation

        return Utilisation(self._ledger)

    def _build(self, module: str, table: str) -> DataFrame:
        # Importing pandas takes longer than a whole summary, so it waits for the first table.
        return getattr(import_module(f"yardplan.measure.tables.{module}"), table)(self._ledger)
