"""Compiling the search's kernels, or loading them from disk, before the clock matters."""

from yardplan.solvers.anneal.loop import anneal
from yardplan.solvers.anneal.window import Window
from yardplan.solvers.beam.branch import Round, branch
from yardplan.solvers.beam.choices import Menu
from yardplan.solvers.beam.outlook import Outlook
from yardplan.solvers.task import Task


def load_search_kernels(task: Task) -> None:
    """Call each with nothing to do."""
    state = task.first_state()
    branch(task.yard, task.rule(), Outlook.blank(), Round.blank(), state, state, state, Menu.blank(), 0, 0)
    anneal(task.yard, Window.blank(), 0, 1.0, 1.0)
    task.load_kernels()
