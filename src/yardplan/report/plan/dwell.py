"""Where cars spend their time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from yardplan.model.units import clock, seconds
from yardplan.report.bars import STAGE_COLOURS, bar_chart, stage_chart
from yardplan.report.page import Block, Chart, Section, Table
from yardplan.report.wording import number, percent

if TYPE_CHECKING:
    from yardplan.measure import Measures

_MOST_DIRECTIONS = 50


def dwell_section(measures: Measures) -> Section:
    """Dwell by stage and by direction, and the other ways to count it."""
    lead = "A car's dwell runs from its arrival at the station until it leaves, or until the plan ends."
    blocks: list[Block] = (
        [_by_stage(measures), _figures(measures), _by_direction(measures)] if measures.summary["cars"] else []
    )
    return Section("Dwell", lead, blocks)


def _by_stage(measures: Measures) -> Chart:
    table = measures.dwell_by_stage
    labels = [f"{number(row.mean_min, 1)} ({percent(row.dwell_share)})" for row in table.itertuples()]
    names = [stage.capitalize() for stage in table["stage"]]
    figure = bar_chart(names, table["mean_min"], labels, "Mean time (min)", list(STAGE_COLOURS.values()))
    return Chart("dwell_by_stage", "By stage", "The stages add up to the mean dwell.", figure, half=True)


def _by_direction(measures: Measures) -> Chart:
    table = measures.dwell_by_direction.sort_values("mean_dwell_min", ascending=False, kind="stable")
    caption = "Longest first. A thin direction waits longer for enough cars."
    if len(table) > _MOST_DIRECTIONS:
        caption = f"The {_MOST_DIRECTIONS} longest of {len(table):,} directions; dwell_by_direction.csv has them all."
    shown = table.head(_MOST_DIRECTIONS)
    names = [
        f"{row.direction[:22]}{'…' * (len(row.direction) > 22)} ({number(row.cars)})"
        for row in shown.itertuples()
    ]
    figure = stage_chart(names, shown)
    figure["layout"]["yaxis"]["title"]["text"] = "Direction (cars)"
    return Chart("dwell_by_direction", "By direction", caption, figure)


def _figures(measures: Measures) -> Table:
    summary = measures.summary
    rows = [
        [label, number(summary[field], digits), unit]
        for label, field, digits, unit in (
            ("Mean dwell", "mean_dwell_min", 1, "min"),
            ("Median", "median_dwell_min", 1, "min"),
            ("95th percentile", "p95_dwell_min", 1, "min"),
            ("Greatest", "max_dwell_min", 1, "min"),
            ("Mean in steady running", "steady_dwell_min", 1, "min"),
            ("Waiting time, as RAS 2013 counts it", "ras_waiting_min", 1, "min"),
            ("Left at the end, not yet humped", "cars_left_unhumped", 0, "cars"),
            ("Left at the end, in the bowl", "cars_left_in_bowl", 0, "cars"),
            ("Left at the end, on outbound trains", "cars_left_assembled", 0, "cars"),
        )
    ]
    caption = (
        "This plan does not show the yard in steady running: it is too short, or too many cars are left."
    )
    if summary["steady_dwell_min"] is not None:
        since, until = (
            clock(seconds(summary[f"cohort_{end}_at_min"]), measures.scenario.start) for end in ("from", "to")
        )
        caption = f"Steady running counts the cars that arrive from {since} to {until}, each until it leaves."
    return Table("In figures", ["Measure", "Value", "Unit"], rows, caption, half=True)
