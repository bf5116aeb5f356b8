"""Doing the runs that a store lacks, and keeping each as it ends."""

from __future__ import annotations

import math
import re
import zlib
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from phage.errors import InputError, Problem
from phage.experiments.jobs.job import Job, Limits, Outcome, Setup
from phage.experiments.results.records import Record
from phage.experiments.results.store import Store
from phage.experiments.running.workers import Backend
from phage.experiments.studies.study import Run, Study
from phage.support.files import write_atomically

_LONGEST_STEM = 60


def missing_runs(study: Study, store: Store | None, redo: str | None = None) -> list[Run]:
    """Those never made, and those that failed at a limit that has since been raised.

    `redo` adds the "failed" ones, or "all". Runs that are the same but for their names count once.
    """
    states = store.states() if store and redo != "all" else {}

    def is_due(key: str) -> bool:
        if key not in states:
            return True
        failure, limits = states[key]
        return failure is not None and (redo == "failed" or _raised(failure, limits, study.limits))

    return list({run.key: run for run in study.runs if is_due(run.key)}.values())


def _raised(failure: str, then: dict[str, float | None], now: Limits) -> bool:
    """A failure at a limit has that limit's name."""
    return failure in then and (getattr(now, failure) or math.inf) > (then[failure] or math.inf)


def perform(
    study: Study, runs: Iterable[Run], store: Store, backend: Backend
) -> Iterator[tuple[Run, Record]]:
    """Each run, once it has been stored."""
    waiting = iter(runs)
    active: dict[Future[Outcome], Run] = {}
    while True:
        for run in islice(waiting, backend.capacity - len(active)):
            active[backend.submit(_job(study, run, store))] = run
        if not active:
            return
        for future in wait(active, return_when=FIRST_COMPLETED).done:
            run, outcome = active.pop(future), future.result()
            store.add(record := _record(study, run, outcome), study.goal, outcome.circuit)
            yield run, record


def _job(study: Study, run: Run, store: Store) -> Job:
    best = store.best_rank(run.input.hash, study.goal)
    return Job(run.key, run.input.circuit, run.input.path, run.method, run.seed, study.limits, best)


def _record(study: Study, run: Run, outcome: Outcome) -> Record:
    code = run.method.code if isinstance(run.method, Setup) else {}
    return Record(
        key=run.key,
        status="failed" if outcome.failure else "done",
        failure=outcome.failure,
        error=outcome.error.encode(errors="replace").decode(),
        options=run.method.about["options"] | {"seed": run.seed},
        hashes=run.method.about["hashes"] | {"circuit": run.input.hash} | code,
        versions=outcome.versions,
        limits=study.limits._asdict(),
        result=outcome.result,
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
    )


def write_best(study: Study, store: Store, folder: Path) -> None:
    """One file for each input. One that is left from an input that has since changed goes."""
    taken: set[str] = set()
    for input in study.inputs:
        stem = re.sub(r"[^\w=,+-]", "_", input.name)[:_LONGEST_STEM]
        stem += f"-{input.hash[:8]}" if stem.lower() in taken else ""
        taken.add(stem.lower())
        kept = store.best_circuit(input.hash, study.goal)
        try:
            folder.mkdir(exist_ok=True)
            for suffix in {".qasm", ".qasm3"} - {kept and kept.suffix}:
                (folder / f"{stem}{suffix}").unlink(missing_ok=True)
        except OSError as error:
            raise InputError(Problem(f"cannot write: {error.strerror}", str(folder))) from error
        if kept is not None:
            text = zlib.decompress(kept.compressed).decode()
            write_atomically(folder / f"{stem}{kept.suffix}", [text])
