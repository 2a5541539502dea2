"""The format number that each stored file carries."""

from yardplan.errors import InputError, Problem

FORMAT = 1


def check_format(number: object, file: str) -> None:
    """Refuse a file of a format that this version cannot read."""
    if number in (FORMAT, str(FORMAT)) and not isinstance(number, bool):
        return
    if isinstance(number, int) and number > FORMAT:
        message = f"this file has format {number}, and this yardplan reads only format {FORMAT}"
        raise InputError(Problem(message, "Upgrade yardplan.", "format", file))
    raise InputError(Problem(f"there is no format {number!r:.40}", f"Write {FORMAT}.", "format", file))
