"""`yardplan generate`."""

import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from yardplan.cli.common import JsonOption, SeedOption, print_json, say
from yardplan.cli.example import ForceOption, refuse_to_replace
from yardplan.errors import InputError, Problem


def generate(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The CSV file.", show_default="standard output"),
    ] = None,
    days: Annotated[float, typer.Option(help="The length of the period.")] = 5,
    trains_per_day: Annotated[float, typer.Option(help="The mean number of trains a day.")] = 30,
    train_cars: Annotated[
        str, typer.Option(metavar="LEAST-MOST", help="Cars in a train: one number or a range.")
    ] = "50-100",
    directions: Annotated[
        str | None,
        typer.Option(
            metavar="A,B=2,...", help="Directions, with weights if unequal.", show_default="the paper's 13"
        ),
    ] = None,
    arrival_variance: Annotated[
        float | None,
        typer.Option(help="Scatter about even spacing, in hours squared.", show_default="1"),
    ] = None,
    poisson: Annotated[bool, typer.Option("--poisson", help="Independent arrivals instead.")] = False,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="W1,W2,...", help="Weights of the 24 hours, or of other equal parts of the day."
        ),
    ] = None,
    cut_cars: Annotated[float, typer.Option(help="Mean cars that draw their direction together.")] = 1,
    seed: SeedOption = 0,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Write random inbound trains, for a scenario's `inbound` or for --inbound."""
    import pandas as pd

    from yardplan import io, traffic
    from yardplan.examples.paper import DIRECTIONS

    if output is None and as_json:
        raise InputError(Problem("the trains need a file to go to", "Add -o FILE.", "--json"))
    if output is not None and output.suffix.lower() != ".csv":
        raise InputError(Problem("the trains are written as CSV", "End the name in .csv.", file=str(output)))
    trains = traffic.generate(
        days=days,
        trains_per_day=trains_per_day,
        directions=DIRECTIONS if directions is None else _weights(directions),
        train_cars=_lengths(train_cars),
        arrival_variance=arrival_variance,
        poisson=poisson,
        profile=None if profile is None else [_number(text, "--profile") for text in profile.split(",")],
        cut_cars=cut_cars,
        seed=seed,
    )
    rows = [(t.name, round(t.arrival_s / 60, 3), cut.direction, cut.cars) for t in trains for cut in t.cuts]
    table = io.table_csv(pd.DataFrame(rows, columns=["train", "arrival_min", "direction", "cars"]))
    if output is None:
        sys.stdout.buffer.write(table)
        return
    if not force:
        refuse_to_replace(output.parent, {output.name: table})
    io.write_file(output, table)
    cars = sum(train.cars for train in trains)
    if as_json:
        print_json({"file": str(output), "trains": len(trains), "cars": cars, "seed": seed})
    else:
        say(f"Wrote {len(trains):,} trains with {cars:,} cars to {output}.")


def _weights(text: str) -> dict[str, float]:
    weights: dict[str, float] = {}
    for item in text.split(","):
        name, equals, weight = (part.strip() for part in item.partition("="))
        if name in weights:
            raise InputError(Problem(f"'{name}' is named twice", "Name it once.", "--directions"))
        weights[name] = _number(weight, "--directions") if equals else 1.0
    return weights


def _lengths(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-,]\s*(\d{1,9})\s*)?", text)
    if not found:
        raise InputError(Problem(f"'{text}' is no length", "Write 75, or 50-100.", "--train-cars"))
    return int(found[1]), int(found[2] or found[1])


def _number(text: str, option: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(Problem(f"'{text}' is not a number", "Write one such as 1.5.", option)) from None
