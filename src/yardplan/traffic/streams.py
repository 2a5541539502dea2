"""Seeded random numbers, with a stream for each purpose."""

import zlib

import numpy as np


def stream(seed: int, purpose: str, number: int = 0) -> np.random.RandomState:
    """Numbers that depend on these three arguments alone.

    With a stream for each purpose, a change to the arrival times leaves the trains' make-up as it
    was. NumPy promises the same numbers in every release for `RandomState`, but not for `Generator`.
    """
    return np.random.RandomState(np.random.MT19937([seed, zlib.crc32(purpose.encode()), number]))
