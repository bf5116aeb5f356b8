"""Timing whole processes on one core: `phage optimize`, and a peer's command."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from phage import formats
from phage.circuit import CODE, Circuit, Counts, lower, stats
from phage.circuit.circuit import GATE
from phage.circuit.lower import CORE, restrict
from phage.circuit.rows import is_gate, without_global_phase
from phage.errors import PhageError
from phage.events import COMPILING
from phage.experiments.jobs.job import GRACE, Job, Peer
from phage.experiments.jobs.peers import filled, with_errors
from phage.pipeline.options import DECLARED

_SHOWN_CHARACTERS = 500


class _Finished(NamedTuple):
    printed: str
    seconds: float


def run_phage(
    job: Job, arguments: Mapping[str, Any], folder: Path, allow: Callable[[float], None]
) -> tuple[dict[str, Any], Path]:
    """The result and the output file. A run that had to compile kernels is timed again."""
    output = folder / "output.qasm"
    command = [sys.executable, "-P", "-m", "phage", "optimize", str(_input_file(job, folder, None))]
    command += ["--output", str(output), "--json", *_flags(arguments)]
    finished = _timed(command, job, allow)
    if COMPILING in finished.printed:
        finished = _timed(command, job, allow)
    summary = next(line for line in finished.printed.split("\n")[::-1] if line.startswith("{"))
    result: dict[str, Any] = json.loads(summary)
    result["seconds"]["process"] = finished.seconds
    return result, output


def _flags(arguments: Mapping[str, Any]) -> Iterator[str]:
    for name, value in arguments.items():
        declared = DECLARED[name]
        flag, _, negation = declared.flag.partition("/")
        if isinstance(value, bool):
            yield flag if value else negation
        elif value is not None:
            yield from (f"{flag}={v}" for v in (value if declared.kind is list else [value]))


def run_peer(job: Job, peer: Peer, folder: Path, allow: Callable[[float], None]) -> dict[str, Any]:
    paths: dict[str, Path] = {}

    def path_of(name: str, suffix: str | None) -> Path:
        if name == "input":
            paths[name] = _input_file(job, folder, suffix)
        elif name == "lowered":
            paths[name] = folder / f"lowered{suffix or '.qasm'}"
            formats.save(_lowered(job.circuit), paths[name])
        elif name == "output":
            paths[name] = folder / f"output{suffix or _suffix(job)}"
        else:
            paths[name] = folder
        return paths[name]

    finished = _timed(filled(with_errors(peer, job.circuit), path_of), job, allow)
    result: dict[str, Any] = {"seconds": {"process": finished.seconds}}
    if peer.pattern is not None:
        return result | {"t_count": _printed_count(peer.pattern, finished.printed)}
    if not paths["output"].is_file():
        raise PhageError(f"the command wrote no output file. {_ending(finished.printed)}")
    output = stats(formats.load(paths["output"]))
    counted = ("t_count", "two_qubit_gates", "rotations")
    result |= {name: getattr(output, name) for name in counted}
    return result | {"ancillas": output.wires - job.circuit.layout.kept_wires}


def _printed_count(pattern: str, printed: str) -> int:
    """The last one, as tools print the count before and then the count after."""
    found = re.findall(pattern, printed, re.MULTILINE)
    if not found or not (digits := found[-1].strip().replace(",", "")).isdecimal():
        raise PhageError(f"the pattern {pattern} finds no T-count. {_ending(printed)}")
    return int(digits)


def _suffix(job: Job) -> str:
    if job.path is not None:
        return job.path.suffix
    return ".qasm" if Counts.of(lower(job.circuit)).rotations else ".qc"


def _input_file(job: Job, folder: Path, suffix: str | None) -> Path:
    """The user's own file, unless the circuit is generated or is wanted in another format."""
    if job.path is not None and suffix in (None, job.path.suffix):
        return job.path
    formats.save(job.circuit, path := folder / f"input{suffix or _suffix(job)}")
    return path


def _lowered(circuit: Circuit) -> Circuit:
    """In Clifford+T gates, Toffolis and `rz`, up to a global phase, for tools that read no more."""
    core = without_global_phase(restrict(circuit, CORE - {"y", "swap", "ccz"}))
    rows = core.rows[~is_gate(core.rows, "barrier")]
    rows[is_gate(rows, "p"), GATE] = CODE["rz"]
    return replace(core, rows=rows)


def _timed(command: str | list[str], job: Job, allow: Callable[[float], None]) -> _Finished:
    lines, shell = [], isinstance(command, str)
    allow(job.limits.timeout)
    start = time.perf_counter()
    with (
        _on_one_core(),
        subprocess.Popen(
            command, shell=shell, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        ) as process,
    ):
        for line in process.stdout or ():
            lines.append(line.decode(errors="replace"))
            if not shell and COMPILING in lines[-1]:
                allow(job.limits.timeout + GRACE)
    finished = _Finished("".join(lines), time.perf_counter() - start)
    allow(job.limits.timeout + GRACE)
    if status := process.returncode:
        raise PhageError(f"the command ended with status {status}. {_ending(finished.printed)}")
    return finished


@contextmanager
def _on_one_core() -> Iterator[None]:
    """Processes that start meanwhile inherit it. Not every system can do this."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def _ending(printed: str) -> str:
    tail = printed.strip()[-_SHOWN_CHARACTERS:]
    return f"It printed:\n{tail}" if tail else "It printed nothing."
