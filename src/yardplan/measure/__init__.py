"""What a plan comes to: tables, a summary and warnings."""

from yardplan.measure.measures import Measures
from yardplan.measure.stages import STAGES

__all__ = ["STAGES", "Measures"]
