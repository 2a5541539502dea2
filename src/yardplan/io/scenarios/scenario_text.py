"""A scenario as clean text files, which `load` reads back to an equal scenario."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import tomli_w

from yardplan.io.csv_tables import text_cell
from yardplan.io.values import cells
from yardplan.io.versions import FORMAT
from yardplan.model import Cut, Scenario


def scenario_files(scenario: Scenario) -> dict[str, bytes]:
    """scenario.toml, inbound.csv and, if there is a timetable, timetable.csv."""
    files = {"scenario.toml": _toml(scenario), "inbound.csv": _csv(inbound_rows(scenario))}
    if scenario.timetable:
        files["timetable.csv"] = _csv(timetable_rows(scenario))
    return {name: text.encode() for name, text in files.items()}


def inbound_rows(scenario: Scenario) -> Iterator[tuple[Any, ...]]:
    """The header, then a row a cut. The columns `no_hump` and `through` appear only where they are used."""
    no_hump = any(cut.no_hump for train in scenario.inbound for cut in train.cuts)
    through = any(train.through for train in scenario.inbound)
    yield ("train", "arrival_min", "direction", "cars", *["no_hump"] * no_hump, *["through"] * through)
    for train in scenario.inbound:
        arrival, tail = minutes(train.arrival_s), [int(train.through)] * through
        for cut in train.cuts:
            yield (train.name, arrival, cut.direction, cut.cars, *[int(cut.no_hump)] * no_hump, *tail)


def timetable_rows(scenario: Scenario) -> Iterator[tuple[Any, ...]]:
    """The header, then a row a booked train."""
    yield ("train", "departure_min", "directions", "min_cars", "max_cars")
    for train in scenario.timetable:
        yield (
            train.name,
            minutes(train.departure_s),
            cells.join_names(train.directions),
            train.min_cars,
            train.max_cars,
        )


def minutes(time_s: int) -> float:
    """The minutes that round back to this second, in few digits."""
    return time_s // 60 if time_s % 60 == 0 else round(time_s / 60, 4)


def needs_exact_names(scenario: Scenario) -> bool:
    """Whether a reader that forgives people's habits would change some name of this scenario."""
    cuts = set[Cut]().union(*(train.cuts for train in scenario.inbound))
    directions = {cut.direction for cut in cuts} | {entry.direction for entry in scenario.initial}
    directions = directions.union(*scenario.combinations, *(train.directions for train in scenario.timetable))
    groups = (
        directions,
        {train.name for train in scenario.inbound},
        {train.name for train in scenario.timetable},
    )
    numbers = [name.lstrip("0") for name in directions if name.isdecimal()]
    return (
        len(set(numbers)) < len(numbers)
        or any(
            len(set(map(cells.loose, names))) < len(names) or not all(map(_is_plain, names))
            for names in groups
        )
        or any(" " in name and set(name.split()) <= directions for name in directions)
    )


def _is_plain(name: str) -> bool:
    return name == cells.trimmed(name) and not name.startswith(("#", '="')) and not cells.is_total(name)


def _csv(rows: Iterable[tuple[Any, ...]]) -> str:
    cell = cache(
        lambda value: text_cell(value) if isinstance(value, str) else "" if value is None else str(value)
    )
    return "".join(",".join(map(cell, row)) + "\n" for row in rows)


def _toml(scenario: Scenario) -> str:
    keys = scenario.model_dump(exclude={"inbound", "timetable"}, exclude_none=True)
    tables = {key: keys.pop(key) for key in list(keys) if isinstance(keys[key], dict)}
    if needs_exact_names(scenario):
        tables["read"] = {"names": "exact"}
    lists = {key: keys.pop(key) for key in ("initial", "closure")}
    keys = {"format": FORMAT, **keys, "inbound": "inbound.csv"}
    if scenario.timetable:
        keys["timetable"] = "timetable.csv"
    parts = [_lines(keys)]
    parts += [f"[{key}]\n{_lines(table)}" for key, table in tables.items()]
    parts += [f"[[{key}]]\n{_lines(entry)}" for key, entries in lists.items() for entry in entries]
    return "\n".join(parts)


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_value(value)}\n" for key, value in table.items())


def _value(value: Any) -> str:
    """tomli-w gives each item of a list its own line, which makes a page of the combinations."""
    if isinstance(value, tuple):
        items = list(map(_value, value))
        if value and isinstance(value[0], tuple):
            return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")
