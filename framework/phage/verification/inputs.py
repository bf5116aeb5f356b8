"""Classical inputs, as the outcomes of measuring further data wires.

Every prover takes a bit that was never written to be 0, so none is shown one that may be 1. The new
wires come first, and keep the inputs' values even if their bits are written again.
"""

from __future__ import annotations

import numpy as np

from phage.circuit import Circuit, CircuitBuilder, Layout, Register
from phage.circuit.rows import relabelled
from phage.errors import InputError
from phage.verification.hints.chain import Hint, parts
from phage.verification.program import Program


class Inputs:
    """Those of two aligned circuits. A bit that is derived from inputs counts as one more."""

    def __init__(self, first: Circuit, second: Circuit) -> None:
        opened = first.layout.open_bits | second.layout.open_bits
        details = [*first.details, *second.details] if opened else []
        self.bits = sorted(opened.intersection(bit for detail in details for bit in detail.bits))
        self.kept = frozenset(self.bits) - {detail.bit for detail in details}
        """The inputs that nothing overwrites."""
        ours, theirs = (dict(circuit.layout.derived) for circuit in (first, second))
        if any(
            ours.get(b) != theirs.get(b) for b in first.layout.open_bits & second.layout.open_bits
        ):
            raise InputError(
                "phage compares only circuits with the same logic on their classical inputs"
            )
        for circuit in (first, second):
            lacking = set(self.bits) - circuit.layout.open_bits
            if lacking and (read := lacking & Program(circuit, 0, self.kept, False).read_early):
                raise InputError(
                    f"bit {min(read)} is a classical input of only one of the circuits"
                )

    def circuit(self, circuit: Circuit) -> Circuit:
        if not (count := len(self.bits)):
            return circuit
        builder, own = CircuitBuilder(), circuit.layout
        for wire, bit in enumerate(self.bits):
            builder.append("measure", (wire,), bit=bit)
        details = [
            d._replace(more_wires=tuple(w + count for w in d.more_wires)) if d.more_wires else d
            for d in circuit.details
        ]
        builder.extend(relabelled(circuit.rows, np.arange(own.wires) + count), details)
        bits = own.extended(0, max(0, self.bits[-1] + 1 - own.bits)).bit_registers
        qubits = (Register("inputs", count), *own.qubit_registers)
        return builder.build(Layout(qubits, bits, ancillas=own.ancillas))

    def hint(self, hint: Hint) -> Hint:
        if not (count := len(self.bits)):
            return hint
        circuit, cuts, rewrites = parts(hint)
        cuts = [(i + count, j + count) for i, j in [(0, 0), *cuts]] if cuts else []
        return (
            self.circuit(circuit),
            cuts,
            [r._replace(sources=r.sources + count) for r in rewrites],
        )

    def notices(self) -> tuple[str, ...]:
        line = f"the witness begins with the {len(self.bits)} classical input bit(s) that are read"
        return (line,) if self.bits else ()
