"""What a run must prove. It is fixed before any pass runs, from the input and the options alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from phage.circuit import Circuit
from phage.circuit.layout import in_ranges, spans
from phage.circuit.notices import notices
from phage.circuit.rounding import rounded
from phage.circuit.rows import packed_rows
from phage.errors import counted
from phage.pipeline.advice import on_erasures
from phage.pipeline.options import Options


@dataclass(frozen=True, eq=False)
class Claim:
    """The output does what the input does, to its results and all wires but an oracle's own."""

    circuit: Circuit
    """The input, after `--angle-tolerance`."""
    assumed: tuple[int, ...]
    """The wires of `--zero`."""
    results: tuple[int, ...] | None
    """The bits that the user reads; None for all."""
    epsilon: float | None
    postselect: bool
    is_rounded: bool
    reference: Circuit = field(repr=False)
    """A copy of the input that no pass is given, so that none can write in it."""

    @classmethod
    def of(cls, given: Circuit, options: Options) -> Claim:
        circuit = rounded(given, options.angle_tolerance)
        assumed = () if options.zero is None else given.layout.wires_named(options.zero)
        copy = replace(circuit, rows=circuit.rows.copy())
        results, is_rounded = given.layout.results_named(options.results), circuit is not given
        return cls(circuit, assumed, results, options.epsilon, options.postselect, is_rounded, copy)

    @property
    def wires(self) -> int:
        """Those that the output must keep. All further ones are its ancillas."""
        return self.circuit.layout.kept_wires

    @property
    def zeros(self) -> tuple[int, ...]:
        given = range(self.wires, self.circuit.wires)
        return tuple(sorted({*self.assumed, *self.circuit.layout.initialised, *given}))

    @property
    def assumed_names(self) -> tuple[str, ...]:
        return tuple(map(self.circuit.layout.name_of, self.assumed))

    @property
    def result_names(self) -> tuple[str, ...] | None:
        registers = spans(self.circuit.layout.bit_registers)
        return None if self.results is None else tuple(in_ranges(registers, set(self.results)))

    def notices(self) -> Iterator[str]:
        yield from notices(self.circuit)
        if (marked := self.circuit.layout.zeros) and not self.assumed:
            wires = counted(len(marked), "wire")
            yield f"the file marks {wires} as |0⟩, so --zero marked could help"
        if advice := on_erasures(self.circuit, self.zeros, self.results):
            yield advice

    def adopted(self, output: Circuit) -> Circuit:
        """With the input's registers and zeros, whatever a pass put in its layout.

        Of an oracle's ancillas, only those in use are left.
        """
        own, other = self.circuit.layout, output.layout
        if own.is_oracle:
            rows, wires = packed_rows(output, self.wires)
            layout = own.first(self.wires).extended(wires - self.wires, other.bits)
            return Circuit(layout, rows, output.details)
        added = other.wires - own.wires
        pairs = (
            (own.qubit_registers, other.qubit_registers),
            (own.bit_registers, other.bit_registers),
        )
        if any(theirs[: len(ours)] != ours for ours, theirs in pairs):
            other = own.extended(added, max(0, other.bits - own.bits))
        layout = replace(other, zeros=own.zeros, initialised=own.initialised, header=own.header)
        layout = replace(layout, inputs=own.inputs, derived=own.derived, is_oracle=False)
        results = own.results if self.results is None else self.results
        layout = replace(
            layout, ancillas=own.ancillas + added, results=results, records=own.records
        )
        return replace(output, layout=layout)
