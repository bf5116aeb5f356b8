"""The pass `reuse`."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from phage.plugin import (
    AndGates,
    Array,
    Circuit,
    Condition,
    Context,
    Detail,
    Guarantee,
    Layout,
    Pass,
    lean_kernel,
    logic,
    option,
    rows,
    stretches,
)
from phage_strategies.ands.gadgets import credit, has_ands
from phage_strategies.ands.measured import Ands

_NEW, _HELD, _LAST, _FLIPS = 8, 16, 32, 64
"""The bits of a Toffoli's case, above its three terms. A linear product is neither new nor held."""
_ANCILLA = 3
"""In the gates of a case, the wire after the Toffoli's three."""


@dataclass(frozen=True)
class Reuse(Pass):
    """Make each Toffoli an AND, held until its last use. It finds less than `ands`, far sooner."""

    name = "reuse"
    guarantee = Guarantee.ZEROS

    ancillas: int = option(Ands.ancillas, "As for the pass `ands`.", minimum=1)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        cap, layout = context.ancillas, circuit.layout
        if cap is None:
            cap = max(self.ancillas, circuit.wires - layout.ancillas) - layout.ancillas
        cap = min(cap, len(logic.toffolis(circuit)))
        if cap < 1 or context.postselect or not context.measurements or not has_ands(context):
            return circuit
        written, zeros, ands, cases = [], set(context.zeros), 0, _Cases(context)
        is_fixed = rows.is_gate(circuit.rows, "barrier", "opaque")
        for stretch, _ in stretches.runs(circuit, is_fixed):
            if len(logic.toffolis(stretch)):
                classical = logic.classical(stretch, among_t=False)
                products = logic.Products.of(classical, zeros, context.seed).within(cap)
                written.append(_with_ands(classical, products, cases))
                ands += int((products.source == products.NEW).sum())
            else:
                written.append(stretch.rows)
            zeros = stretches.zeros_after(stretch, zeros) if zeros else zeros
        output = _with_ancillas(circuit, written[0] if len(written) == 1 else rows.joined(written))
        if context.price(output) >= context.price(circuit):
            return circuit
        context.note("ANDs", ands)
        credit(context, cases.uses)
        return output


class _Cases:
    """The gates of each case, written when it is first met."""

    def __init__(self, context: Context) -> None:
        self._context, self.gates = context, rows.joined([])
        self.spans = np.zeros((2 * _FLIPS, 2), np.int64)
        """Where each one's gates start and stop."""
        self.uses: Counter[str] = Counter()
        self._writers: dict[int, AndGates] = {}

    def meet(self, cases: Array) -> None:
        counts = np.bincount(cases)
        for case in np.flatnonzero(counts).tolist():
            if case not in self._writers:
                self._writers[case], start = self._written(case), len(self.gates)
                self.gates = rows.joined([self.gates, self._writers[case].tape.build().rows])
                self.spans[case] = start, len(self.gates)
            for role, hits in self._writers[case].uses.items():
                self.uses[role] += hits * int(counts[case])

    def _written(self, case: int) -> AndGates:
        """A held product is first brought to that of this Toffoli's own controls."""
        tape, context = logic.Tape(Layout.plain(_ANCILLA + 1)), self._context
        gates = AndGates(tape, context.identities, context.objective.keeps_cczs)
        terms = [wire for bit, wire in enumerate((0, 1, logic.ONE)) if case >> bit & 1]
        if case & _NEW:
            gates.compute(_ANCILLA, {0}, {1})
        for wire in terms:
            if case & (_HELD | _FLIPS):
                tape.cx(wire, _ANCILLA if case & _HELD else 2)
            else:
                tape.cz({wire}, {2})
        if case & (_NEW | _HELD):
            gates.use(_ANCILLA, 2, flips=bool(case & _FLIPS))
        if case & _LAST:
            gates.erase(_ANCILLA, [({0}, {1})])
        return gates


def _with_ands(circuit: Circuit, products: logic.Products, cases: _Cases) -> Array:
    places, source = logic.toffolis(circuit), products.source
    case = _NEW * (source == products.NEW) | _HELD * (source >= 0)
    case |= (case != _NEW) * products.terms | _LAST * ((case > 0) & products.is_last)
    case |= _FLIPS * rows.is_gate(circuit.rows[places], "ccx")
    cases.meet(case)
    size = len(circuit) - len(places) + np.diff(cases.spans)[case].sum()
    out, scratch = np.empty((size, rows.DETAIL + 1), np.int32), np.empty((2, len(case)), np.int64)
    uses = np.stack([places, case, source])
    firsts = circuit.wires, len(circuit.details)
    _write(circuit.rows, uses, cases.gates, cases.spans, firsts, scratch[0], scratch[1], out)
    return out


def _with_ancillas(circuit: Circuit, gates: Array) -> Circuit:
    """Each has one outcome bit, which every erasure overwrites."""
    taken = max(0, int(gates[:, 1 : rows.DETAIL].max(initial=0)) + 1 - circuit.wires)
    details = list(circuit.details)
    for bit in range(circuit.layout.bits, circuit.layout.bits + taken):
        details += Detail(bit=bit), Detail(condition=Condition((bit,), 1))
    return Circuit(circuit.layout.extended(taken, taken), gates, tuple(details))


@lean_kernel
def _write(
    gates: Array,
    uses: Array,
    of_cases: Array,
    spans: Array,
    firsts: tuple[int, int],
    holders: Array,
    clean: Array,
    out: Array,
) -> None:
    """Put the gates of its case for each Toffoli. `uses` has its place, its case and its source.

    Ancilla k is k wires after the first, and its two details are 2k after the first.
    """
    size = use = taken = spare = 0
    for place, row in enumerate(gates):
        if use == uses.shape[1] or uses[0, use] != place:
            for column in range(len(row)):
                out[size, column] = row[column]
            size += 1
            continue
        case, ancilla = uses[1, use], 0
        if case & _HELD:
            ancilla = holders[uses[2, use]]
        elif case & _NEW and spare:
            ancilla, spare = clean[spare - 1], spare - 1
        elif case & _NEW:
            ancilla, taken = taken, taken + 1
        if case & _LAST:
            clean[spare], spare = ancilla, spare + 1
        holders[use], use = ancilla, use + 1
        for gate in of_cases[spans[case, 0] : spans[case, 1]]:
            for k in range(1, 4):
                own = row[1 + gate[k]] if 0 <= gate[k] < _ANCILLA else -1
                out[size, k] = firsts[0] + ancilla if gate[k] == _ANCILLA else own
            out[size, 0] = gate[0]
            out[size, 4] = firsts[1] + 2 * ancilla + gate[4] - 1 if gate[4] else 0
            size += 1
