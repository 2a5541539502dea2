"""Is this plan legal? Plain Python, written from the rules and sharing no logic with the engine."""

from yardplan.checker.verdict import check
from yardplan.checker.violation import Violation

__all__ = ["Violation", "check"]
