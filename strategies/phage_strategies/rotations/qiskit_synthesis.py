"""What is asked of Qiskit. Its answers are measured, not trusted.

pygridsynth 2.0 gave about the same T-counts, but took ten to twenty times as long, and brings
cvxpy. The error of nwqec 0.1.2 stayed near 10⁻⁷ however little was asked for.
"""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from phage.plugin import MissingExtraError, PluginError

if TYPE_CHECKING:
    from phage_strategies.rotations.unitaries import Matrix

_OLDEST = (2, 6)
"""In earlier releases `gridsynth_rz` is missing, or panics."""

_SERVER = """
import sys
sys.path[:] = sys.argv[1:]
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from qiskit.synthesis import gridsynth_rz
for line in sys.stdin:
    print(*(gate.name for gate in gridsynth_rz(*map(float, line.split()))), flush=True)
"""


@cache
def _require_qiskit() -> None:
    try:
        version = tuple(map(int, metadata.version("qiskit").split(".")[:2]))
    except metadata.PackageNotFoundError:
        version = ()
    if version < _OLDEST:
        raise MissingExtraError.of("epsilon", "approximating rotations")


def _libraries() -> list[str]:
    """Where this process finds modules, but for the working folder: any file may lie there."""
    folders = (Path(entry) for entry in sys.path)
    return [str(folder) for folder in folders if folder.exists() and not folder.samefile(".")]


class RossSelinger(ExitStack):
    """Qiskit's `gridsynth_rz`, in a process that starts on first need and ends with the `with`.

    Its words depend on all that it was asked before, so only a new process gives the same again.
    """

    @cached_property
    def _process(self) -> subprocess.Popen[str]:
        _require_qiskit()
        command, pipe = [sys.executable, "-P", "-c", _SERVER, *_libraries()], subprocess.PIPE
        process = self.enter_context(subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True))
        self.callback(process.kill)
        return process

    def gates(self, angle: float, error: float) -> list[str]:
        """Clifford+T gates within `error` of a Z rotation, up to a global phase."""
        questions, answers = self._process.stdin, self._process.stdout
        assert questions and answers
        print(angle, 2 * error, file=questions, flush=True)
        if not (line := answers.readline()):
            raise PluginError(f"Qiskit failed to approximate the angle {angle} within {error:g}")
        return line.split()


def weyl_parts(
    unitary: Matrix, tolerance: float
) -> tuple[Sequence[Matrix], Sequence[float], Sequence[Matrix]]:
    """Two runs, then the (a, b, c) of exp(i(a·XX + b·YY + c·ZZ)), and then two more runs."""
    _require_qiskit()
    from qiskit.synthesis import TwoQubitWeylDecomposition

    parts = TwoQubitWeylDecomposition(unitary, fidelity=1 - max(tolerance**2, 4e-15))
    return (parts.K2l, parts.K2r), (parts.a, parts.b, parts.c), (parts.K1l, parts.K1r)
