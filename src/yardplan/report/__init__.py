"""Results as pages, notebook output, Plotly figures and workbooks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from yardplan.report.plan.page import plan_page
from yardplan.report.plan.ras import ras_workbook
from yardplan.report.plan.workbook import plan_workbook
from yardplan.report.study.capacity import capacity_page
from yardplan.report.study.comparison import comparison_page
from yardplan.report.study.sweep import sweep_page

if TYPE_CHECKING:
    from yardplan.solvers.result import Result
    from yardplan.study.results import CapacityStudy, Comparison, Sweep

__all__ = [
    "capacity_figures",
    "capacity_html",
    "capacity_notebook",
    "comparison_figures",
    "comparison_html",
    "comparison_notebook",
    "plan_figures",
    "plan_html",
    "plan_notebook",
    "plan_workbook",
    "ras_workbook",
    "sweep_figures",
    "sweep_html",
    "sweep_notebook",
]


def plan_html(result: Result) -> str:
    """The report of a plan: one page that works offline."""
    return plan_page(result).html()


def plan_notebook(result: Result) -> str:
    """That report as a notebook's output."""
    return plan_page(result).notebook()


def plan_figures(result: Result) -> dict[str, Any]:
    """That report's Plotly figures, by name."""
    return plan_page(result, scripted=False).figures()


def capacity_html(result: CapacityStudy) -> str:
    """The report of a capacity study: one page that works offline."""
    return capacity_page(result).html()


def capacity_notebook(result: CapacityStudy) -> str:
    """That report as a notebook's output."""
    return capacity_page(result).notebook()


def capacity_figures(result: CapacityStudy) -> dict[str, Any]:
    """That report's Plotly figures, by name."""
    return capacity_page(result).figures()


def sweep_html(result: Sweep) -> str:
    """The report of a sweep: one page that works offline."""
    return sweep_page(result).html()


def sweep_notebook(result: Sweep) -> str:
    """That report as a notebook's output."""
    return sweep_page(result).notebook()


def sweep_figures(result: Sweep) -> dict[str, Any]:
    """That report's Plotly figures, by name."""
    return sweep_page(result).figures()


def comparison_html(result: Comparison) -> str:
    """The report of a comparison: one page that works offline."""
    return comparison_page(result).html()


def comparison_notebook(result: Comparison) -> str:
    """That report as a notebook's output."""
    return comparison_page(result).notebook()


def comparison_figures(result: Comparison) -> dict[str, Any]:
    """That report's Plotly figures, by name."""
    return comparison_page(result).figures()
