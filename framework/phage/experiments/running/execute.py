"""Doing one job, inside a worker process."""

from __future__ import annotations

import tempfile
import traceback
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from phage import formats, optimize
from phage.circuit import Circuit
from phage.errors import InputError, PhageError
from phage.events import COMPILING, Event
from phage.experiments.jobs.hashes import versions
from phage.experiments.jobs.job import GRACE, Job, Kept, Outcome, Peer, Setup, rank_of
from phage.experiments.jobs.user_files import UnfitWorkerError
from phage.experiments.running import commands

Allow = Callable[[float], None]

_HISTORIES, _MOST_POINTS = ("history", "work_history"), 200
_TOLERATED_LOADING = 0.02
"""The share of a time limit that loading kernels may take before the run is made again."""


def execute(job: Job, scratch: Path, allow: Allow) -> Outcome | UnfitWorkerError:
    try:
        outcome = _attempt(job, scratch, allow)
    except UnfitWorkerError as error:
        return error
    except MemoryError:
        outcome = Outcome(failure="memory", error="ran out of memory")
    except PhageError as error:
        outcome = Outcome(failure="error", error=str(error))
    except (Exception, SystemExit):
        outcome = Outcome(failure="crash", error=traceback.format_exc(limit=-3).strip())
    return replace(outcome, versions=versions())


def _attempt(job: Job, scratch: Path, allow: Allow) -> Outcome:
    if isinstance(job.method, Setup) and not job.method.own_process:
        return _optimise(job, job.method, scratch, allow)
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        if isinstance(job.method, Peer):
            return Outcome(commands.run_peer(job, job.method, Path(name), allow))
        arguments = _arguments(job, job.method, scratch)
        result, output = commands.run_phage(job, arguments, Path(name), allow)
        return _outcome(job, result, lambda: _packed(output.suffix, output.read_bytes()))


def _optimise(job: Job, setup: Setup, scratch: Path, allow: Allow) -> Outcome:
    def observe(event: Event) -> None:
        if event.text == COMPILING:
            allow(job.limits.timeout + GRACE)

    arguments = _arguments(job, setup, scratch)
    for _ in range(2):
        allow(job.limits.timeout)
        result = optimize(job.circuit, observers=[observe], **arguments)
        limit = arguments["time_limit"]
        if limit is None or result.seconds.get("kernels", 0) <= _TOLERATED_LOADING * limit:
            break
    allow(job.limits.timeout + GRACE)
    return _outcome(job, result.as_dict(), lambda: _written(result.circuit))


def _arguments(job: Job, setup: Setup, scratch: Path) -> dict[str, Any]:
    identities, plugins = setup.user_files.unpack(scratch)
    return setup.options | {"seed": job.seed, "identities": identities, "plugins": plugins}


def _outcome(job: Job, result: dict[str, Any], circuit: Callable[[], Kept]) -> Outcome:
    stride = 1 + len(result["history"]) // _MOST_POINTS
    is_best = job.best is None or rank_of(result, job.key) <= job.best
    thinned = result | {k: [*result[k][:-1:stride], *result[k][-1:]] for k in _HISTORIES}
    return Outcome(thinned, circuit=circuit() if is_best else None)


def _written(circuit: Circuit) -> Kept:
    try:
        return _packed(".qasm", formats.dumps(circuit, "qasm").encode())
    except InputError:  # it holds something that OpenQASM 2 cannot say
        return _packed(".qasm3", formats.dumps(circuit, "qasm3").encode())


def _packed(suffix: str, text: bytes) -> Kept:
    return Kept(suffix, zlib.compress(text, level=1))
