"""Reading options: what a user says where a train table alone is ambiguous."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import ConfigDict, Field, ValidationError, field_validator

from yardplan.errors import InputError, Problem
from yardplan.model.keys import explain
from yardplan.model.yard import Section

TABLES = ("inbound", "timetable")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


class ReadOptions(Section):
    """The options for one table. Whatever is None is found from the table itself."""

    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)

    encoding: str | None = Field(None, description="The encoding of a text file, such as cp1252 or gb18030.")
    separator: str | None = Field(None, description="The character between cells, or tab or space.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark: a point or a comma.")
    time_unit: Literal["min", "h", "s", "hhmm", "days"] | None = Field(
        None, description="What a bare number means as a time: min, h, s, hhmm or days."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="The order of day, month and year: dmy, mdy or ymd."
    )
    midnight: Literal["next_day", "same_day"] | None = Field(
        None, description="Where clock times step back from one train to the next: next_day or same_day."
    )
    same_name: Literal["separate", "first"] | None = Field(
        None, description="One name at several times is separate trains, or one train at the first time."
    )
    names: Literal["exact", "ignore_case"] | None = Field(
        None, description="Take names as they are (exact), or join those that differ in case (ignore_case)."
    )
    sheet: str | None = Field(None, description="The sheet of a workbook.")
    layout: Literal["cuts", "cars", "directions"] | None = Field(
        None, description="A row a cut (cuts), a row a car (cars), or a column a direction (directions)."
    )
    train_column: str | None = Field(None, description="The header of the trains' names.")
    time_column: str | None = Field(None, description="The header of the arrival or departure time.")
    day_column: str | None = Field(None, description="The header of the day or date.")
    direction_column: str | None = Field(None, description="The header of the directions.")
    cars_column: str | None = Field(None, description="The header of the number of cars.")
    no_hump_column: str | None = Field(None, description="The header that marks no-hump cuts.")
    through_column: str | None = Field(None, description="The header that marks through trains.")
    min_cars_column: str | None = Field(None, description="The header of a booked train's fewest cars.")
    max_cars_column: str | None = Field(None, description="The header of a booked train's most cars.")
    ignore_columns: str | tuple[str, ...] | None = Field(
        None, description="Headers to pass over, with commas."
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError("input should name a known encoding") from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, text: str) -> str:
        character = _SEPARATORS.get(text.lower(), text)
        if len(character) != 1 or character in '"\r\n\0':
            raise ValueError("input should be one character")
        return character

    @property
    def exact(self) -> bool:
        """Whether names are taken to the letter: no trimming, no matching of case, no totals rows."""
        return self.names == "exact"


def table_options(given: Mapping[str, Any], place: str, file: str = "") -> dict[str, dict[str, Any]]:
    """Check options and share them out to the tables. `place` starts the place of each fault."""
    shared: dict[str, dict[str, Any]] = {table: {} for table in TABLES}
    problems = []
    # Options with a table's name come last, so that they win.
    for key, value in sorted(_flat(given), key=lambda item: "." in item[0]):
        table, _, option = key.partition(".") if key.startswith(("inbound.", "timetable.")) else ("", "", key)
        try:
            ReadOptions.model_validate({option: value})
        except ValidationError as error:
            problems += [Problem(p.message, p.fix, place + key, file) for p in explain(error, ReadOptions)][
                :1
            ]
        for name in [table] if table else TABLES[:1] if _is_for_one_table(option) else TABLES:
            shared[name][option] = value
    if problems:
        raise InputError(*problems)
    return shared


def _flat(given: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in given.items():
        if key in TABLES and isinstance(value, Mapping) and not prefix:
            yield from _flat(value, f"{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value


def _is_for_one_table(option: str) -> bool:
    return option in ("sheet", "layout") or "column" in option


def how_to_set(table: str, option: str, *values: str) -> str:
    """The words that tell a user to settle something with an option."""
    key = f"{table}.{option}" if table != "inbound" and _is_for_one_table(option) else option
    return " or ".join(f"--read {key}={value}" for value in values)
