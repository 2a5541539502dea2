"""Hands out a study's runs, saves each as it finishes, and keeps the list of them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pandas as pd

from yardplan.errors import InputError, Problem
from yardplan.progress import Progress
from yardplan.study.execution import saved
from yardplan.study.execution.cluster import ClusterWorkers
from yardplan.study.execution.local import LocalWorkers
from yardplan.study.execution.run import Outcome, Run

Labels = Mapping[str, Any]
"""What tells a run from the others in its study: the first columns of its row."""


class Runner:
    """Makes each different run once. Use it in a `with` block, which stops its workers."""

    def __init__(
        self, folder: str | Path | None, threads: int | None, scheduler: Any, progress: Progress
    ) -> None:
        if threads is not None and threads < 1:
            raise InputError(Problem(f"it is {threads}", "Use at least 1.", "threads"))
        self._folder = None if folder is None else Path(folder).expanduser()
        self._known = {} if self._folder is None else saved.read_saved(self._folder)
        self._reused = set(self._known)
        self._workers = LocalWorkers(threads) if scheduler is None else ClusterWorkers(scheduler)
        self._progress = progress
        self._rows: dict[str, tuple[Labels, Outcome, bool]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._workers.close()

    def run(self, stage: str, runs: Sequence[tuple[Labels, Run]]) -> list[Outcome]:
        """The outcomes of these runs, in their order."""
        new = list({run.key: run for _, run in runs if run.key not in self._known}.values())
        self._progress(stage, 0)
        for done, (run, outcome) in enumerate(self._workers.outcomes(new) if new else (), 1):
            self._known[run.key] = outcome
            # A failure may have been the machine's, so the next study tries that run again.
            if self._folder is not None and outcome["status"] != "failed":
                saved.save(self._folder, run.key, outcome)
            self._progress(stage, done / len(new))
        for labels, run in runs:
            row = {**labels, "replication": run.replication}
            self._rows[f"{row}{run.key}"] = row, self._known[run.key], run.key in self._reused
        return [self._known[run.key] for _, run in runs]

    def add(self, labels: Labels, outcome: Outcome) -> None:
        """List a plan that was made before the study."""
        self._rows[str(labels)] = {**labels, "replication": 1}, outcome, True

    def take_tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Hand over the list so far: `runs`, which is the same wherever the study ran, and `timing`."""
        rows, self._rows = self._rows.values(), {}
        runs = pd.DataFrame([{**labels, **outcome} for labels, outcome, _ in rows])
        timing = [
            {**labels, "cpu_seconds": outcome.get("cpu_seconds"), "reused": reused}
            for labels, outcome, reused in rows
        ]
        return runs.drop(columns="cpu_seconds", errors="ignore"), pd.DataFrame(timing)


def tally(outcomes: Sequence[Outcome]) -> dict[str, int]:
    """How many runs there are, and how many ended badly."""
    statuses = [outcome["status"] for outcome in outcomes]
    return {
        "runs": len(statuses),
        "locked_runs": statuses.count("locked"),
        "failed_runs": statuses.count("failed"),
    }


def figures(outcomes: Sequence[Outcome], name: str) -> list[float]:
    """One figure of each run; NaN for a run that ended badly."""
    values = [outcome.get(name) if outcome["status"] == "ok" else None for outcome in outcomes]
    return [float("nan") if value is None else float(value) for value in values]
