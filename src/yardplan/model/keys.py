"""Dotted keys such as `hump.cars_per_min`: setting them, and saying what is wrong with them."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from yardplan.errors import InputError, Problem, suggest


def assign(fields: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in nested fields. Entries of a list count from 1: `closure.2.to_min`."""
    *path, last = key.split(".")
    node: Any = fields
    for step in path:
        slot = _slot(node, step, key)
        child = node[slot] if isinstance(node, list) else node.get(slot, {})
        if isinstance(child, BaseModel):
            child = child.model_dump()
        node[slot] = node = list(child) if isinstance(child, tuple) else child
    node[_slot(node, last, key)] = value


def _slot(node: Any, step: str, key: str) -> Any:
    if isinstance(node, dict):
        return step
    if isinstance(node, list) and step.isdecimal() and 1 <= int(step) <= len(node):
        return int(step) - 1
    raise InputError(Problem(f"there is no '{step}' to set", "Use a key such as hump.cars_per_min.", key))


def explain(error: ValidationError, model: type[BaseModel]) -> Iterator[Problem]:
    """Turn pydantic's findings into problems with a key and a fix."""
    for finding in error.errors():
        path = [step for step in finding["loc"] if not str(step).startswith("[")]
        place = ".".join(str(step + 1 if isinstance(step, int) else step) for step in path)
        known = _owner(model, path).model_fields
        field = known.get(next((step for step in reversed(path) if isinstance(step, str)), ""))
        meaning = f" ({field.description.rstrip('.')})" if field and field.description else ""
        if finding["type"] == "extra_forbidden":
            yield Problem("unknown key", suggest(str(path[-1]), known), place)
        elif finding["type"] == "missing":
            yield Problem("this key is missing", f"Add it{meaning}.", place)
        else:
            message = finding["msg"].removeprefix("Value error, ").replace("valid tuple", "list")
            message = f"{message[0].lower()}{message[1:]}, but is {finding['input']!r:.60}"
            yield Problem(message, f"Correct the value{meaning}.", place)


def _owner(model: type[BaseModel], path: list[Any]) -> type[BaseModel]:
    """The section that declares the last key of a path."""
    for step in [step for step in path if isinstance(step, str)][:-1]:
        annotation = model.model_fields[step].annotation
        for candidate in (annotation, *get_args(annotation)):
            if isinstance(candidate, type) and issubclass(candidate, BaseModel):
                model = candidate
    return model
