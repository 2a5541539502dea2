"""Runs on a Dask cluster."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from yardplan.errors import InputError, Problem
from yardplan.study.execution.run import Outcome, Run, build, execute, failure

_CONNECT_S = 10


class ClusterWorkers:
    """The workers of a scheduler, given by its address or as a connected `distributed.Client`."""

    def __init__(self, scheduler: Any) -> None:
        try:
            import distributed
        except ImportError:
            fix = "Install yardplan with the extra 'cluster', here and on every worker."
            raise InputError(Problem("Dask is not installed", fix, "scheduler")) from None
        self._owned = not isinstance(scheduler, distributed.Client)
        try:
            self._client = (
                distributed.Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
                if self._owned
                else scheduler
            )
        except (OSError, ValueError, TypeError) as error:
            fix = "Check that it runs, and write its address as tcp://HOST:PORT."
            raise InputError(
                Problem(f"there is no answer from '{scheduler}' ({error})", fix, "scheduler")
            ) from None
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def _check_workers(self) -> None:
        def installed() -> str:
            # A local function travels whole, so it runs even where yardplan is missing.
            try:
                from yardplan.study.execution.run import build
            except ImportError:
                return "no yardplan"
            return build()

        builds = self._client.run(installed, on_error="ignore")
        if not builds:
            logging.getLogger("yardplan").warning("The scheduler has no workers yet: waiting for one.")
        if others := sorted(set(builds.values()) - {build()}):
            raise _other_build(others[0])

    def outcomes(self, runs: Sequence[Run]) -> Iterator[tuple[Run, Outcome]]:
        """Each run with its outcome, as they finish. Dask makes a lost worker's runs again elsewhere."""
        from distributed import KilledWorker, as_completed

        futures = {}
        try:
            for run in runs:
                futures[self._client.submit(_execute_if, build(), run, pure=False)] = run
            for future in as_completed(futures, loop=self._client.loop):
                try:
                    outcome = future.result()
                except KilledWorker:
                    outcome = failure("Each worker that tried it died, perhaps for lack of memory.")
                yield futures.pop(future), outcome
        except InputError:
            raise
        except Exception as error:
            fix = "Finished runs are saved: start the study again when the cluster is back."
            raise InputError(Problem(f"the cluster failed ({error!r})", fix, "scheduler")) from None
        finally:
            for future in futures:
                future.release()

    def close(self) -> None:
        if self._owned:
            self._client.close()


def _execute_if(wanted: str, run: Run) -> Outcome:
    """A worker may join after the check at the start."""
    if build() != wanted:
        raise _other_build(build(), wanted)
    return execute(run)


def _other_build(found: str, wanted: str | None = None) -> InputError:
    message = f"a worker has {found}, and the study runs yardplan {wanted or build()}"
    return InputError(Problem(message, "Install the same yardplan on every worker.", "scheduler"))
