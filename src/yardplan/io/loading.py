"""Reading a scenario."""

import csv
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from yardplan.io.csv_tables import unguard
from yardplan.io.versions import FORMAT, check_format
from yardplan.model import BookedTrain, Cut, InboundTrain, Scenario
from yardplan.model.units import seconds


def load(
    path: str | PathLike[str],
    *,
    inbound: str | PathLike[str] | None = None,
    read: Mapping[str, Any] | None = None,
) -> Scenario:
    """Read a scenario file with its train tables."""
    path = Path(path)
    fields = tomllib.loads(path.read_text("utf-8"))
    check_format(fields.pop("format", FORMAT), str(path))
    sources = [path, Path(inbound or path.parent / fields["inbound"])]
    trains: dict[tuple[str, str, bool], list[Cut]] = {}
    for row in _rows(sources[1]):
        cut = Cut(row["direction"], int(row["cars"]), row.get("no_hump") == "1")
        trains.setdefault((row["train"], row["arrival_min"], row.get("through") == "1"), []).append(cut)
    fields["inbound"] = [
        InboundTrain(name, seconds(float(time)), tuple(cuts), through)
        for (name, time, through), cuts in trains.items()
    ]
    if "timetable" in fields:
        sources.append(path.parent / fields["timetable"])
        fields["timetable"] = [
            BookedTrain(
                row["train"],
                seconds(float(row["departure_min"])),
                tuple(next(csv.reader([row["directions"]], skipinitialspace=True))),
                *(int(row[key]) if row.get(key) else None for key in ("min_cars", "max_cars")),
            )
            for row in _rows(sources[2])
        ]
    return Scenario(**fields).with_origin(sources=sources)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: unguard(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
