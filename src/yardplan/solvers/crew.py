"""Threads for kernels, which release the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from types import TracebackType
from typing import Self


class Crew:
    """The calling thread and `size - 1` others."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(max(1, size - 1), "yardplan")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self._pool.shutdown()

    def share(self, items: int, work: Callable[[int, int, int], object], least: int = 1) -> None:
        """Call `work(member, first, end)` on equal shares of the items, each of `least` items or more."""
        members = max(1, min(self.size, items // least))
        edges = [items * member // members for member in range(members + 1)]
        others = [
            self._pool.submit(work, member, *edges[member : member + 2]) for member in range(1, members)
        ]
        try:
            work(0, 0, edges[1])
        finally:
            wait(others)
        for other in others:
            other.result()
