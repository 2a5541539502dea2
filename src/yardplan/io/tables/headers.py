"""Which column holds what, judged by the headers that people use."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any

from yardplan.io.tables.options import ReadOptions
from yardplan.io.values import cells

# For each field, the headers in order of rank: a column of a higher rank wins, and two of one rank are ambiguous.
_TRAIN = (
    "train",
    "train id, train no, train nr, train num, train number, train name, train symbol, train code, trains, "
    "zug, zugnummer, zug nr, tren, treno, trein, pociąg, vlak, поезд, номер поезда, 车次, 列车",
    "symbol, headcode, service",
    "name, id",
)
_DIRECTION = (
    "direction, directions, block, blocks, block id, block name, block code, outbound block, classification, "
    "richtung, richtungen, relation, kierunek, направление, назначение, 方向, 去向, 组号",
    "destination, destinations, dest, dir, destination block, destination yard, destination station, "
    "ziel, zielbahnhof, destino, destinazione, bestemming, 到站",
    "to, tag to",
)
_DAY = "day, day no, day nr, day number, date, datum, fecha, jour, дата, день, 日期, 天"
_TIME = "time, clock, clock time, time of day, date time, timestamp, zeit, uhrzeit, heure, hora, время, 时间, 时刻"
_FIELDS = {
    "inbound": {
        "train": (_TRAIN[0], _TRAIN[1] + ", inbound train, inbound train no, inbound train id", *_TRAIN[2:]),
        "time": (
            "arrival, arrival time, arrives, arrive, arrived, arrived at, arrives at, arriving time, arr, arr time, "
            "time of arrival, arrival date time, arrival clock, scheduled arrival, planned arrival, eta, "
            "ankunft, ankunftszeit, arrivée, llegada, arrivo, aankomst, przyjazd, прибытие, 到达时间, 到达时刻, 到达",
            _TIME,
        ),
        "day": ("arrival day, arrival date, arr day, arr date, ankunftstag, 到达日期", _DAY),
        "direction": _DIRECTION,
        "cars": (
            "cars",
            "wagons, waggons, railcars, car count, wagon count, railcar count, number of cars, number of wagons, "
            "number of railcars, no of cars, no of wagons, num cars, num wagons, n cars, n wagons, cut size, "
            "wagen, wagenzahl, anzahl wagen, vagones, wagony, вагоны, вагонов, 车数, 辆数",
            "count, quantity, qty, total cars, total wagons, anzahl, 数量",
        ),
        "no_hump": ("no hump, do not hump, not to be humped, no hump cut, no hump car, no hump cars, 禁溜",),
        "through": ("through, through train, thru, run through, is through",),
    },
    "timetable": {
        "train": (_TRAIN[0], _TRAIN[1] + ", outbound train, outbound train no, booked train", *_TRAIN[2:]),
        "time": (
            "departure, departure time, departs, depart, dep, dep time, leaves, time of departure, etd, "
            "departure date time, scheduled departure, planned departure, booked departure, booked time, "
            "abfahrt, abfahrtszeit, salida, partenza, vertrek, odjazd, отправление, 出发时间, 发车时间, 出发",
            _TIME,
        ),
        "day": ("departure day, departure date, dep day, dep date, 出发日期", _DAY),
        "direction": _DIRECTION,
        "min_cars": (
            "min cars, minimum cars, min wagons, minimum wagons, least cars, min size, min, minimum",
        ),
        "max_cars": (
            "max cars, maximum cars, max wagons, maximum wagons, most cars, max size, max, maximum, capacity",
        ),
    },
}
_UNITS = {
    "min": "min mins minute minutes minuten 分钟",
    "h": "h hr hrs hour hours",
    "s": "s sec secs second seconds",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()} | {"hhmm": "hhmm"}
_NOT_OURS = re.compile(
    r"(rail)?(car|wagg?on)(id|no|nr|number|type|initial)?|seq(uence)?(n[or]|number)?|pos(ition)?|order|row|index|n[or]|"
    r"(gross|net|total|train|car)?(weight|tons?|tonnes|tonnage|length|feet|axles)(t|kg|ft|m)?|track(n[or])?|priority|"
    r"locos?|locomotives?|origin|notes?|remarks?|comments?|unnamed\d+|week|year|month"
)
_OWN_HEADERS = {"arrival_min", "departure_min", "directions"}.union(*_FIELDS.values()) - {"time", "day"}
_NAMED, _OWN_NAME, _FIRST_RANK = -2, -1, 0


@dataclass
class Header:
    """A row read as a header. Columns count from 0."""

    labels: list[str]
    columns: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    misspelt: list[str] = field(default_factory=list)
    ignored: set[int] = field(default_factory=set)

    @property
    def unit(self) -> str | None:
        """The unit that the time column's header states."""
        return _split_unit(self.labels[self.columns["time"]])[1]

    def spare(self) -> list[int]:
        """The columns that have a header, but no meaning yet."""
        used = {*self.columns.values(), *self.ignored}
        return [index for index, label in enumerate(self.labels) if label and index not in used]


def key(label: Any) -> str:
    """A header without letter case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", cells.trimmed(label)[:200].casefold())))


def is_unit(cell: Any) -> bool:
    """Whether the cell names a unit of time, as in a row of units below the header."""
    return key(cell) in _UNIT_OF


def is_not_ours(label: str) -> bool:
    """Whether the header is a usual one of something that yardplan has no use for, such as weight."""
    return bool(_NOT_OURS.fullmatch(key(label)))


def words(table: str) -> list[str]:
    """Every known header of that table."""
    return [word for ranks in _FIELDS[table].values() for rank in ranks for word in rank.split(", ")]


def named_columns(table: str, options: ReadOptions) -> dict[str, str]:
    """The headers that the options give for the table's fields."""
    return {name: label for name in _FIELDS[table] if (label := getattr(options, f"{name}_column"))}


def match(row: Sequence[Any], table: str, options: ReadOptions, directions: Collection[str]) -> Header:
    """Read a row as the header. One of the known `directions` is a column of cars, whatever its name."""
    header = Header([cells.trimmed(cell) for cell in row])
    ignore = options.ignore_columns or ()
    unwanted = set(map(key, ignore.split(",") if isinstance(ignore, str) else ignore)) - {""}
    named = {key(label) or label: name for name, label in named_columns(table, options).items()}
    left_out = {"cars": ["cars"], "directions": ["direction"]}.get(options.layout or "", [])
    claims: dict[str, dict[float, list[int]]] = {}
    for index, label in enumerate(header.labels):
        if key(label) in unwanted:
            header.ignored.add(index)
        elif name := named.get(key(label) or label):
            claims.setdefault(name, {}).setdefault(_NAMED, []).append(index)
        elif (
            label
            and (label not in directions or label in _OWN_HEADERS)
            and (claim := _claim(label, table))
            and claim[0] not in left_out
        ):
            claims.setdefault(claim[0], {}).setdefault(claim[1], []).append(index)
    for name, by_rank in claims.items():
        best = min(by_rank)
        header.columns[name] = by_rank[best][0]
        if len(by_rank[best]) > 1:
            header.rivals[name] = by_rank[best]
        if best % 1:
            header.misspelt.append(name)
    if "time" not in header.columns and "day" in header.columns:
        header.columns["time"] = header.columns.pop("day")
    return header


def _claim(label: str, table: str) -> tuple[str, float] | None:
    """The field that a header stands for and its rank; half a rank lower if it is misspelt."""
    known = _known(table)
    stem, unit = _split_unit(label)
    for spelling in (key(label), key(re.sub(r"[(\[（][^(\[（]*[)\]）]", "", label[:200]))):
        if spelling in known:
            return known[spelling]
    if unit and (claim := known.get(stem, ("time", 1) if not stem else None)) and claim[0] == "time":
        return claim
    if is_not_ours(label) or not 4 <= len(stem) <= 30:
        return None
    rivals = [word for word in known if abs(len(word) - len(stem)) <= 1 and len(word) >= 4]
    near = [word for word in rivals if sorted(word) == sorted(stem) and word[0] == stem[0]]
    near = near or get_close_matches(stem, rivals, n=1, cutoff=0.82)
    return (known[near[0]][0], max(_FIRST_RANK, known[near[0]][1]) + 0.5) if near else None


@cache
def _known(table: str) -> dict[str, tuple[str, float]]:
    known: dict[str, tuple[str, float]] = {
        key(word): (name, rank)
        for name, ranks in _FIELDS[table].items()
        for rank, listed in enumerate(ranks, _FIRST_RANK)
        for word in listed.split(", ")
    }
    return known | {"arrivalmin" if table == "inbound" else "departuremin": ("time", _OWN_NAME)}


def _split_unit(label: str) -> tuple[str, str | None]:
    """'Arrival (in hours)' gives 'arrival' and 'h'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?i:(?<=arrival)|(?<=departure))", " ", label[:200])
    parts = re.findall(r"[^\W_]+", re.sub(r"h+:mm(:ss)?", "", spaced.casefold()))
    units = {_UNIT_OF[part] for part in parts if part in _UNIT_OF}
    stem = key("".join(part for part in parts if part not in _UNIT_OF and part != "in"))
    return stem, units.pop() if len(units) == 1 else None
