"""A run from one file to another. What is counted and verified is what gets written."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from phage import formats
from phage.circuit import Circuit
from phage.circuit.rows import is_gate
from phage.errors import InputError, Problem
from phage.events import Event, Observer
from phage.pipeline.destination import Destination
from phage.pipeline.options import Options
from phage.pipeline.result import Result
from phage.pipeline.run import run
from phage.support.files import write_text


@dataclass(frozen=True)
class FileRun:
    source: str
    source_format: str | None
    target: str | None
    target_format: str | None
    options: Options
    trace: Path | None
    replay: Path | None

    def complete(
        self,
        observer: Observer,
        interruptible: Callable[[], AbstractContextManager[threading.Event]],
    ) -> Result[Circuit]:
        start, plugins = time.perf_counter(), self.options.plugins
        chosen = formats.output_format(self.target or "-", self.target_format, plugins)
        for path in (self.target, self.trace):
            _check_writable(path)
        options = self.options
        if chosen.toffolis_only and options.objective == "t":
            options = replace(options, objective="ccz")
            observer(
                Event(
                    "notice",
                    f"the format '{chosen.name}' holds no T gates, so the objective is ccz",
                    0,
                    0,
                )
            )
        original = formats.load(self.source, self.source_format, plugins)
        if self.target is not None:
            chosen.require_inputs_of(original)
        if self.target is not None and not chosen.measurements:
            _check_holds_outcomes(original, chosen, self.target)
        reading = time.perf_counter() - start
        with interruptible() as interrupt:
            result, text = run(
                original,
                options,
                Destination(chosen, self.target, chosen.global_phase),
                trace=self.trace,
                replay=self.replay,
                observers=[observer],
                interrupt=interrupt,
            )
        observer(Event("stage", "write", checked_at := time.perf_counter() - start, result.t_count))
        if self.target is not None and text is not None:
            write_text(self.target, [text])
        elif self.target is not None:
            formats.save(result.circuit, self.target, chosen.name, plugins)
        total = time.perf_counter() - start
        seconds = {**result.seconds, "read": reading, "write": total - checked_at, "total": total}
        return replace(result, seconds=seconds)


def _check_holds_outcomes(circuit: Circuit, format: formats.Format, target: str) -> None:
    """The input's measurements stay in the output, so a search for this format would be lost."""
    if not is_gate(circuit.rows, "measure").any():
        return
    measurement = formats.parse("qreg q[1]; creg c[1]; measure q -> c;", "qasm")
    try:
        formats.as_written(measurement, format)
    except InputError:
        cause = f"the format '{format.name}' cannot hold the input's measurements; write .qasm"
        raise InputError(Problem(cause, target)) from None


def _check_writable(path: str | Path | None) -> None:
    if path is None or path == "-":
        return
    given = Path(path)
    folder = given.resolve().parent
    if given.is_dir():
        raise InputError(Problem("cannot write: it is a folder", str(path)))
    if (given.is_file() or not given.exists()) and not os.access(folder, os.W_OK):
        cause = "permission denied" if folder.is_dir() else "its folder does not exist"
        raise InputError(Problem(f"cannot write: {cause}", str(path)))
