"""The `yardplan` command. Each subcommand is a function in a module of its own."""

import gc
import sys
from typing import Annotated

import typer

from yardplan.cli import (
    bound,
    capacity,
    check,
    compare,
    example,
    generate,
    inspect,
    paper,
    plan,
    replan,
    sweep,
)
from yardplan.cli.common import EXIT_BAD_INPUT, print_json, say
from yardplan.errors import InputError, Problem

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"yardplan {version('yardplan')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Operating plans and capacity studies for railway marshalling (hump) yards."""


app.command()(example.example)
app.command()(generate.generate)
app.command()(inspect.inspect)
app.command()(plan.plan)
app.command()(replan.replan)
app.command()(check.check)
app.command()(capacity.capacity)
app.command()(sweep.sweep)
app.command()(compare.compare)
app.command()(paper.paper)
app.command()(bound.bound)


def main() -> None:
    """Run the command line; bad input ends in a message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="yardplan")
    except InputError as error:
        _refuse(error.problems)
    except OSError as error:
        fix = "Check the path, its permissions and the free space."
        _refuse((Problem(error.strerror or str(error), fix, file=str(error.filename or "")),))


def run() -> None:
    """The command as a process of its own."""
    # Importing and writing make many objects and little garbage. Looking for it, above all
    # on the way out, would take a quarter of a short run.
    gc.set_threshold(200_000)
    try:
        main()
    finally:
        gc.freeze()


def _refuse(problems: tuple[Problem, ...]) -> None:
    for problem in problems:
        say(f"error: {problem}", error=True)
    if "--json" in sys.argv:
        print_json({"errors": [vars(problem) for problem in problems]})
    sys.exit(EXIT_BAD_INPUT)
