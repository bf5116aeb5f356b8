"""Running jobs on a Dask cluster. Each of its threads supervises a worker, as a local one does."""

from __future__ import annotations

import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from phage.errors import InputError, MissingExtraError, PhageError
from phage.experiments.jobs.hashes import releases
from phage.experiments.jobs.job import Job, Outcome
from phage.experiments.running.workers import Backend, Pool

_LEAST_CAPACITY = 64
"""So that a cluster which grows with its load sees some."""
_CONNECT_SECONDS = 10

_pools: dict[str, Pool] = {}
"""On a Dask worker, by study."""


@contextmanager
def cluster(address: str, tell: Callable[[str], None]) -> Iterator[Backend]:
    with _connect(address) as client:
        threads = _await_workers(client, tell)
        study, executor = secrets.token_hex(8), client.get_executor(pure=False)
        try:
            yield Backend(
                lambda job: _submit(executor, study, job), max(_LEAST_CAPACITY, 4 * threads)
            )
        finally:
            with suppress(Exception):  # the cluster may be gone
                executor.shutdown(wait=False)
                client.run(_close, study, on_error="ignore")


def _connect(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise MissingExtraError.of("dask", "--scheduler") from None
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at '{address}': {error}") from None


def _await_workers(client: Any, tell: Callable[[str], None]) -> int:
    """How many threads they have. All must have the same phage and plugins as this process."""
    if not client.nthreads():
        tell("waiting for the cluster's first worker")
        client.wait_for_workers(1)
    for worker, found in client.run(releases, on_error="return").items():
        if found != releases():
            raise InputError(f"the worker {worker} needs {releases()}, but answers: {found}")
    return int(sum(client.nthreads().values()))


def _submit(executor: Any, study: str, job: Job) -> Future[Outcome]:
    """A job that Dask gives up on has crashed. Any other trouble is the cluster's."""
    answer: Future[Outcome] = Future()

    def settle(task: Future[Outcome]) -> None:
        error = "it was cancelled" if task.cancelled() else task.exception()
        if error is None:
            answer.set_result(task.result())
        elif isinstance(error, import_module("distributed").KilledWorker):
            answer.set_result(Outcome(failure="crash", error=str(error)))
        else:
            answer.set_exception(error if isinstance(error, PhageError) else _lost(error))

    try:
        executor.submit(_run, study, job).add_done_callback(settle)
    except Exception as error:
        raise _lost(error) from error
    return answer


def _lost(cause: object) -> PhageError:
    return PhageError(f"the cluster could not do a run: {cause}. Finished runs are kept.")


def _run(study: str, job: Job) -> Outcome:
    return _pools.setdefault(study, Pool()).run(job)


def _close(study: str) -> None:
    """The closed pool stays, to refuse any job that is still on its way."""
    _pools.setdefault(study, Pool()).close()
