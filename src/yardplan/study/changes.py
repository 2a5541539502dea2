"""Changing a yard's keys."""

from collections.abc import Mapping
from typing import Any

from yardplan.model import Scenario, limits


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Like `Scenario.replace`, but a yard whose tracks differ in length can gain and lose tracks.

    New tracks are as long as the longest, and the highest numbers go first.
    """
    if not changes:
        return scenario
    lengths = {}
    for yard in ("arrival", "bowl", "departure"):
        each, tracks = getattr(scenario, yard).track_cars, changes.get(f"{yard}.tracks")
        if isinstance(each, tuple) and isinstance(tracks, int) and 0 < tracks <= limits.TRACKS:
            lengths[f"{yard}.track_cars"] = [*each, *[max(each)] * tracks][:tracks]
    return scenario.replace(lengths | dict(changes))
