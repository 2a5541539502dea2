"""Capacity studies, sweeps and comparisons."""

from yardplan.study.capacity_study import capacity
from yardplan.study.comparing import compare
from yardplan.study.paper import PaperExperiments, paper_experiments
from yardplan.study.results import CapacityStudy, Comparison, Sweep
from yardplan.study.sweeping import sweep

__all__ = [
    "CapacityStudy",
    "Comparison",
    "PaperExperiments",
    "Sweep",
    "capacity",
    "compare",
    "paper_experiments",
    "sweep",
]
