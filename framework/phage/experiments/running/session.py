"""Completing a study at the command line, with progress on standard error."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from phage.errors import PhageError, counted
from phage.experiments.jobs.hashes import versions
from phage.experiments.jobs.job import Setup
from phage.experiments.results.records import Record, Results
from phage.experiments.results.store import FILE_NAME, Store, open_store
from phage.experiments.running.runner import missing_runs, perform, write_best
from phage.experiments.running.workers import Backend
from phage.experiments.studies.study import Run, Study

_LOG_SECONDS = 5.0
_MOST_FAILURES_SHOWN = 20


class InterruptedStudyError(PhageError):
    exit_status = 130


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def list_runs(study: Study, folder: Path, redo: str | None) -> None:
    """Print what `complete` would do, and change nothing."""
    if (folder / FILE_NAME).exists():
        with open_store(folder / FILE_NAME) as store:
            due, states = missing_runs(study, store, redo), store.states()
            _warn_of_older_code(study, store, due)
    else:
        due, states = missing_runs(study, None), {}
    keys = {run.key for run in due}
    for run in study.runs:
        state = "to do" if run.key in keys else "failed" if states[run.key][0] else "done"
        print(f"{state:<7}{run}")
    print(_outlook(study, due))


def complete(
    study: Study,
    folder: Path,
    backend: AbstractContextManager[Backend],
    redo: str | None,
    *,
    each_run: bool = False,
) -> Results:
    """Do what is missing, and write the best circuits. `each_run` prints a line for every run."""
    with open_store(folder / FILE_NAME, create=True) as store:
        grid = ((run.input.name, run.label, run.seed, run.key) for run in study.runs)
        store.describe(study.design, grid)
        tell(_outlook(study, runs := missing_runs(study, store, redo)))
        _warn_of_older_code(study, store, runs)
        try:
            if runs:
                with backend as workers:
                    _follow(study, runs, store, workers, each_run)
        except KeyboardInterrupt:
            raise InterruptedStudyError(
                f"interrupted with {store.results().summary}; the same command goes on from here"
            ) from None
        finally:
            write_best(study, store, folder / "best")
        return store.results()


def _warn_of_older_code(study: Study, store: Store, due: Sequence[Run]) -> None:
    """An edit within one release invalidates nothing, but it may have changed the results."""
    made, fresh, source = store.provenance(), {run.key for run in due}, versions()["source"]
    changed = Counter[str]()
    for run in {run.key: run for run in study.runs}.values():
        if isinstance(run.method, Setup) and run.key in made and run.key not in fresh:
            then, now = made[run.key], run.method.code | {"source": source}
            changed.update(name for name in now if then.get(name, now[name]) != now[name])
    for name, count in changed.items():
        what = "phage's code" if name == "source" else f"the {name}"
        news = f"{what} has changed since {counted(count, 'run')}"
        tell(f"note: {news}; --redo all makes every run again")


def _outlook(study: Study, due: Sequence[Run]) -> str:
    axes = {"circuit": study.inputs, "method": study.methods, "seed": study.seeds}
    sizes = " × ".join(counted(len(axis), noun) for noun, axis in axes.items())
    return f"{sizes}: {counted(len(study.runs), 'run')}, {len(due):,} to do"


def _follow(
    study: Study, runs: Sequence[Run], store: Store, backend: Backend, each_run: bool
) -> None:
    failures = 0
    with _progress(len(runs)) as advance:
        for run, record in perform(study, runs, store, backend):
            failures += record.failure is not None
            if each_run or (record.failure and failures <= _MOST_FAILURES_SHOWN):
                tell(f"{run}: {_news(record)}")
            advance()


def _news(record: Record) -> str:
    if record.failure:
        return f"failed: {record.error}"
    seconds = record.result["seconds"]
    return f"T-count {record.result['t_count']:,} in {seconds.get('process', 0):.2f} s"


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and elsewhere a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        console = Console(stderr=True)
        with Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
            task = bar.add_task("runs", total=total)
            yield lambda: bar.advance(task)
        return
    done, start = 0, time.monotonic()
    logged = start

    def advance() -> None:
        nonlocal done, logged
        done += 1
        if time.monotonic() - logged > _LOG_SECONDS:
            logged = time.monotonic()
            tell(f"{logged - start:.0f} s: {done:,} of {total:,} runs")

    yield advance
