"""A run from one file to another. What is verified is the text that gets written."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from phage import formats
from phage.circuit import Circuit, expand, lower
from phage.circuit.rows import without_global_phase
from phage.errors import InputError, Problem
from phage.events import Event, Observer
from phage.pipeline.check import checked
from phage.pipeline.options import Options
from phage.pipeline.result import Result
from phage.pipeline.run import run
from phage.pipeline.windows import Window, sections

MAX_REREAD = 200_000
"""An output with more gates than this is verified as it is in memory."""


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
        start = time.perf_counter()
        chosen = formats.output_format(self.target or "-", self.target_format, self.options.plugins)
        for path in (self.target, self.trace):
            _check_writable(path)
        original = formats.load(self.source, self.source_format, self.options.plugins)
        reading = time.perf_counter() - start
        if self.target and not chosen.measurements:
            self._refuse_corrections(original, chosen)
        with interruptible() as interrupt:
            result = run(
                original,
                self.options,
                trace=self.trace,
                replay=self.replay,
                observers=[observer],
                interrupt=interrupt,
            )
        output = self._in_output_gates(result, chosen)
        if self.options.verify is not False:
            observer(Event("stage", "verify", time.perf_counter() - start, result.t_count))
            result = checked(result, original, self._reread(output, chosen), self.options)
        observer(Event("stage", "write", checked_at := time.perf_counter() - start, result.t_count))
        if self.target is not None:
            formats.save(output, self.target, chosen.name, self.options.plugins)
        total = time.perf_counter() - start
        seconds = {**result.seconds, "read": reading, "write": total - checked_at, "total": total}
        return replace(result, seconds=seconds)

    def _refuse_corrections(self, circuit: Circuit, chosen: formats.Format) -> None:
        """The writer would refuse them too, but only after a long search had been lost."""
        options = self.options
        if options.time_limit is None or options.postselect or options.ancillas == 0:
            return
        if any(isinstance(s, Window) and len(s.pivots()) for s in sections(lower(circuit))):
            cause = (
                f"the format '{chosen.name}' cannot hold the measurements and corrections that "
                "this circuit's ancillas need; write .qasm, or use --ancillas 0 or --postselect"
            )
            raise InputError(Problem(cause, str(self.target)))

    def _in_output_gates(self, result: Result[Circuit], chosen: formats.Format) -> Circuit:
        """Clifford+T OpenQASM has only the plainest gates, also if nothing changed."""
        unexpanded = not result.changed and not result.rotations and self.options.objective == "t"
        if not unexpanded or not chosen.name.startswith("qasm"):
            return result.circuit
        return without_global_phase(expand(lower(result.circuit, 0), "ccx", "ccz"))

    def _reread(self, output: Circuit, chosen: formats.Format) -> Circuit:
        if self.target is None or chosen.read is None or len(output) > MAX_REREAD:
            return output
        plugins = self.options.plugins
        try:
            text = formats.dumps(output, chosen.name, plugins)
        except InputError as error:
            raise InputError(*(replace(p, source=self.target) for p in error.problems)) from None
        return formats.parse(text, chosen.name, plugins)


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
