"""A circuit's gadgets, as the search sees them."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from phage.circuit import Circuit, CircuitBuilder, lower, t_count
from phage.drawing.subjects.diagram import Diagram, Gadget, wire_names
from phage.errors import InputError, counted
from phage.polynomial import bits
from phage.support.limits import require
from phage.translate import block_of

MAX_GATES = 200_000
MAX_T_GATES = 20_000
"""Past these, a circuit is refused before the work of translating it."""
MAX_WIRES = 400
MAX_GADGETS = 5_000
_MOST_WITH_IDLE = 64


def circuit_diagram(circuit: Circuit) -> Diagram:
    require(len(circuit), MAX_GATES, "gates to draw")
    core = lower(circuit)
    require(t_count(core), MAX_T_GATES, "T gates to draw")
    branch = _Branch(core)
    require(len(branch.names), MAX_WIRES, "wires to draw")
    block = block_of(branch.builder.build(len(branch.names)))
    parities, eighths = block.fused
    require(block.variables, MAX_WIRES, "wires to draw, with one for each inner Hadamard")
    require(len(eighths), MAX_GADGETS, "gadgets to draw")
    gadgets = [
        Gadget.on_parity(np.flatnonzero(row).tolist(), Fraction(angle, 4))
        for row, angle in zip(bits.unpack(parities, block.variables), eighths.tolist(), strict=True)
    ]
    gadgets.sort(key=lambda gadget: (gadget.clifford, len(gadget.wires), gadget.wires))
    cliffords = sum(gadget.clifford for gadget in gadgets)
    notes = {
        counted(len(gadgets) - cliffords, "T gadget"): True,
        f"{counted(cliffords, 'Clifford gadget')} in grey": cliffords,
        f"{counted(block.ancillas, 'ancilla')} for Hadamards": block.ancillas,
        "every outcome taken as 0": branch.measures,
        "idle wires left out": core.wires > _MOST_WITH_IDLE,
    }
    closing = "Clifford, measure" if block.ancillas or branch.measures else "Clifford"
    caption = ", ".join(note for note, applies in notes.items() if applies)
    return Diagram(
        branch.names + ["|+⟩"] * block.ancillas, [gadgets], caption, ("Clifford", closing)
    )


class _Branch:
    """The gates that act if every outcome is 0. After a measurement or a reset, a wire is new."""

    def __init__(self, core: Circuit) -> None:
        self.builder, self.measures = CircuitBuilder(), False
        used = {
            wire for operation in core if operation.gate != "barrier" for wire in operation.wires
        }
        shown = range(core.wires) if core.wires <= _MOST_WITH_IDLE else sorted(used)
        names = wire_names(core.layout)
        self.names = [names[wire] for wire in shown]
        self._places = {wire: place for place, wire in enumerate(shown)}
        for gate, wires, angles, condition, _, label in core:
            if gate in ("gphase", "barrier") or (condition and condition.value):
                continue
            if gate in ("p", "opaque"):
                culprit = (
                    f"the gate '{label}'" if label else f"a rotation by {float(angles[0]):.4g}"
                )
                raise InputError(f"only Clifford+T circuits can be drawn, and this has {culprit}")
            if gate in ("measure", "reset"):
                self.measures |= gate == "measure"
                self._places.pop(wires[0], None)
            else:
                self.builder.append(gate, [self._place(wire) for wire in wires])

    def _place(self, wire: int) -> int:
        if wire not in self._places:
            self._places[wire] = len(self.names)
            self.names.append("|0⟩")
        return self._places[wire]
