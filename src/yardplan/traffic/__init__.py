"""Random traffic, and variations on a user's own."""

from yardplan.traffic.generator import generate

__all__ = ["generate"]
