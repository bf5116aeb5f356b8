"""From a circuit to its rotations, and back."""

from __future__ import annotations

from typing import NamedTuple

from phage import circuit as circuits
from phage.circuit import CODE, GATES, Angle, Circuit, CircuitBuilder, Layout
from phage.circuit.gates import PHASE_GATES
from phage.circuit.rows import without_global_phase
from phage.errors import InputError
from phage.views.paulis.frame import Frame, inverse, is_clifford
from phage.views.paulis.tableau import Pauli, Tableau


class Rotations(NamedTuple):
    layout: Layout
    rotations: list[tuple[Pauli, Angle]]
    """In order. Each gives its angle, as a phase, to the states on which its axis is −1."""
    clifford: Tableau
    """What follows them."""


def lift(circuit: Circuit) -> Rotations:
    """A unitary circuit, up to a global phase. A Toffoli becomes seven rotations."""
    opened = without_global_phase(circuits.expand(circuits.lower(circuit, 0), "ccx", "ccz"))
    rotations, tableau = [], Tableau()
    for operation in opened:
        gate, wires, angles, condition, *_ = operation
        if is_clifford(operation):
            tableau.absorb(gate, wires)
        elif condition is None and gate in ("p", "t", "tdg"):
            angle = angles[0] if angles else Angle.pi(GATES[CODE[gate]].eighths or 0, 4)
            rotations.append((tableau["Z", wires[0]], angle))
        else:
            kind = "conditioned " * (condition is not None)
            raise InputError(f"the Pauli view cannot hold a {kind}'{gate}'; lift what lies between")
    return Rotations(opened.layout, rotations, tableau)


def lower(lifted: Rotations) -> Circuit:
    """Each rotation stands between Cliffords that bring its axis onto one wire, and back."""
    from phage.views.paulis.packed import PackedFrame, clifford_gates

    builder, wires = CircuitBuilder(), lifted.layout.wires
    for axis, angle in lifted.rotations:
        if (axis.turns - (axis.x & axis.z).bit_count()) % 2:
            raise InputError(f"the axis {axis!r} is not Hermitian, so it has no rotation")
        if axis.x or axis.z:
            _rotate(builder, axis, angle)
    images = [lifted.clifford[letter, wire] for wire in range(wires) for letter in "XZ"]
    builder.extend(clifford_gates(PackedFrame.of(images, wires)))
    return builder.build(lifted.layout)


def _rotate(builder: CircuitBuilder, axis: Pauli, angle: Angle) -> None:
    frame = Frame([axis])
    frame.diagonalise_all()
    *others, last = frame.support(frame.z, 0)
    for other in others:
        frame.apply("cx", other, last)
    angle = -angle if frame.negative else angle
    for gate in frame.gates:
        builder.append(*gate)
    for name in ["p"] if angle.eighths is None else PHASE_GATES[angle.eighths]:
        builder.append(name, [last], [angle] * (name == "p"))
    for gate in inverse(frame.gates):
        builder.append(*gate)
