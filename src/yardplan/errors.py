"""The one exception that users' input can cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault in the input: what is wrong, how to mend it, and where it is."""

    message: str
    fix: str = ""
    place: str = ""
    file: str = ""

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        what = f"{self.message.rstrip('.')}. {self.fix}".rstrip()
        return f"{where}: {what}" if where else what


class InputError(ValueError):
    """Bad input or usage. `problems` lists every fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def suggest(word: str, known: Iterable[str]) -> str:
    """A fix for a misspelt name: the nearest known one, or else the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Use one of: {', '.join(by_folded.values())}."
