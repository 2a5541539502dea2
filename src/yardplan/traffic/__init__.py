"""Random traffic, and variations on a user's own."""

from yardplan.traffic.generator import generate
from yardplan.traffic.scaling import resample

__all__ = ["generate", "resample"]
