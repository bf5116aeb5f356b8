"""Where a result is going, and what that does to its gates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from phage import formats
from phage.circuit import Circuit, Counts, Layout, expand, lower
from phage.circuit.lower import cczs_as_toffolis
from phage.errors import InputError, InternalError, LostPhaseError, Problem
from phage.pipeline.accounts.attempt import Attempt
from phage.pipeline.blocks.windows import Window, sections
from phage.pipeline.claim import Claim
from phage.pipeline.options import Options
from phage.support import limits

IN_MEMORY = "the circuit in memory"


class Converter(NamedTuple):
    """To another library's kind of circuit, and back."""

    write: Callable[[Circuit], Any]
    read: Callable[[Any, Layout], Circuit]


class Delivery(NamedTuple):
    made: Any
    """The file's text or the other library's circuit. None if none was made yet."""
    seen: Circuit
    """What a reader makes of that."""
    medium: str


@dataclass(frozen=True)
class Destination:
    """A file of some format, another library's circuit or, by default, one of our own."""

    format: formats.Format | None = None
    path: str | None = None
    """None if it is counted as that format would hold it, but is not written."""
    holds_phase: bool = False
    allows: Callable[[Circuit], bool] = lambda circuit: True
    """A further condition, such as that of fitting a device."""
    converter: Converter | None = None

    @property
    def name(self) -> str:
        return self.format.name if self.format else ""

    @property
    def holds_measurements(self) -> bool:
        return self.format is None or self.format.measurements

    def fits(self, circuit: Circuit, claim: Claim, notice: Callable[[str], None]) -> bool:
        """Whether it takes these kinds of gate, on these wires, with the phases that it needs."""
        if self.format and self.format.toffolis_only:
            try:
                formats.as_written(circuit, self.format, like=claim.circuit)
            except LostPhaseError as error:
                notice(f"a result was set aside: {error}")
                return False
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

    def held(
        self, circuit: Circuit, claim: Claim, attempt: Attempt | None, is_whole: bool
    ) -> Circuit:
        """In the gates that will be written, with what it assumes on top.

        `is_whole` keeps its Toffolis whole. The layout of a written one has the writer's notices.
        """
        if attempt and not is_whole:
            circuit = expand(circuit, "ccx", "ccz")
        if self.name.startswith("qasm") and not is_whole and not Counts.of(circuit).rotations:
            circuit = expand(lower(circuit, 0), "ccx", "ccz", "swap")
        if self.name.startswith("qasm") and is_whole:
            circuit = cczs_as_toffolis(circuit)
        if self.name.startswith("qir") and circuit.layout.results is None:  # not the added outcomes
            results = tuple(range(claim.circuit.layout.bits))
            circuit = replace(circuit, layout=replace(circuit.layout, results=results))
        if comments := _assumptions(claim, attempt):
            layout = replace(circuit.layout, comments=circuit.layout.comments + comments)
            circuit = replace(circuit, layout=layout)
        if self.format is None or self.path is None:
            return circuit
        try:
            return formats.as_written(circuit, self.format, like=claim.circuit)
        except InputError as error:
            raise InputError(*(replace(p, source=self.path) for p in error.problems)) from None

    def read_back(self, circuit: Circuit, claim: Claim, options: Options) -> Delivery:
        """What the user will get, so that the writer is checked too."""
        if self.converter and circuit is not claim.circuit:
            made = self.converter.write(circuit)
            return Delivery(made, self.converter.read(made, circuit.layout), "the circuit returned")
        if self.format is None or self.path is None:
            return Delivery(None, circuit, IN_MEMORY)
        if self.format.read is None:
            return Delivery(None, circuit, f"{IN_MEMORY}, since '{self.name}' has no reader")
        text = None
        try:
            limits.require(len(circuit), limits.GATES, "gates")
            text = formats.dumps(circuit, self.name, options.plugins)
            seen = self._parsed(text, claim, options)
            if seen.layout.records and seen.layout.records != circuit.layout.records:
                raise InternalError("the output records other values, so nothing was written")
            return Delivery(text, seen, "the file read back")
        except limits.LimitError:
            return Delivery(text, circuit, f"{IN_MEMORY}, since the file is too large to read back")

    def _parsed(self, text: str, claim: Claim, options: Options) -> Circuit:
        bug = f"nothing was written. This is a bug in the format '{self.name}'"
        try:
            seen = formats.parse(text, self.name, options.plugins, source="the output")
        except limits.LimitError:
            raise
        except InputError as error:
            raise InternalError(f"the output cannot be read back, so {bug}\n{error}") from error
        unasked = set(seen.layout.initialised) - set(claim.zeros)
        if min(unasked, default=seen.wires) < claim.wires:
            raise InternalError(f"the output lacks some of the input's wires, so {bug}")
        return seen


def _assumptions(claim: Claim, attempt: Attempt | None) -> tuple[str, ...]:
    comments = []
    if claim.assumed and attempt:
        comments.append(f"Assumes that these wires start in |0>: {', '.join(claim.assumed_names)}")
    if attempt and (names := claim.result_names) is not None and claim.circuit.layout.bits:
        comments.append(f"Keeps only these bits as results: {', '.join(names) or 'none'}")
    if attempt and attempt.error:
        comments.append(f"Approximate: the error in operator norm is at most {claim.epsilon:g}")
    return tuple(comments)
