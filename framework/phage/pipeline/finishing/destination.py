"""Where a result is going, and what that does to its gates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from phage import formats
from phage.circuit import Circuit, Counts, expand, lower
from phage.circuit.lower import cczs_as_toffolis
from phage.errors import InputError, Problem
from phage.pipeline.blocks.windows import Window, sections
from phage.pipeline.options import Options

if TYPE_CHECKING:
    from phage.pipeline.routing.route import Route
    from phage.pipeline.routing.runtime import Runtime

MAX_REREAD = 200_000
"""An output with more gates than this is verified as it is in memory."""


@dataclass(frozen=True)
class Destination:
    """A file of some format or, by default, a circuit in memory."""

    format: formats.Format | None = None
    path: str | None = None
    """None if it is counted as that format would hold it, but is not written."""
    holds_phase: bool = False
    allows: Callable[[Circuit], bool] = lambda circuit: True
    """A further condition, such as that of fitting a device."""

    @property
    def name(self) -> str:
        return self.format.name if self.format else ""

    @property
    def holds_measurements(self) -> bool:
        return self.format is None or self.format.measurements

    def fits(self, circuit: Circuit) -> bool:
        """Whether it takes these kinds of gate, on these wires."""
        if self.format and self.format.toffolis_only:
            try:
                formats.as_written(circuit, self.format)
            except InputError:
                return False
        return self.allows(circuit)

    def refuse_early(self, circuit: Circuit, options: Options) -> None:
        """The writer would refuse corrections too, but only after a long search had been lost."""
        if self.holds_measurements or options.time_limit is None:
            return
        if options.postselect or options.ancillas == 0:
            return
        if any(isinstance(s, Window) and len(s.pivots()) for s in sections(lower(circuit))):
            cause = (
                f"the format '{self.name}' cannot hold the measurements and corrections that "
                "this circuit's ancillas need; write .qasm, or use --ancillas 0 or --postselect"
            )
            raise InputError(Problem(cause, str(self.path)))

    def held(self, route: Route, runtime: Runtime) -> Circuit:
        """The route's circuit in the gates that will be written, with what it assumes on top."""
        circuit, is_whole = route.circuit, runtime.objective.keeps_cczs
        if route.attempt and not is_whole:
            circuit = expand(circuit, "ccx", "ccz")
        if self.name.startswith("qasm") and not is_whole and not Counts.of(circuit).rotations:
            circuit = expand(lower(circuit, 0), "ccx", "ccz", "swap")
        if self.name.startswith("qasm") and is_whole:
            circuit = cczs_as_toffolis(circuit)
        if comments := _assumptions(route):
            layout = replace(circuit.layout, comments=circuit.layout.comments + comments)
            circuit = replace(circuit, layout=layout)
        if self.format is None or self.path is None:
            return circuit
        try:
            written = formats.as_written(circuit, self.format, like=route.task.circuit)
        except InputError as error:
            raise InputError(*(replace(p, source=self.path) for p in error.problems)) from None
        for notice in written.layout.notices:
            runtime.clock.notice(notice)
        return written

    def reread(self, circuit: Circuit, options: Options) -> Circuit:
        """What a reader will make of the file, so that the writer is checked too."""
        if not (self.format and self.format.read and self.path) or len(circuit) > MAX_REREAD:
            return circuit
        text = formats.dumps(circuit, self.name, options.plugins)
        return formats.parse(text, self.name, options.plugins)


def _assumptions(route: Route) -> tuple[str, ...]:
    task, attempt, comments = route.task, route.attempt, []
    if task.assumed and attempt:
        names = ", ".join(map(task.circuit.layout.name_of, task.assumed))
        comments.append(f"Assumes that these wires start in |0>: {names}")
    if attempt and attempt.error:
        comments.append(f"Approximate: the error in operator norm is at most {attempt.error:.3g}")
    return tuple(comments)
