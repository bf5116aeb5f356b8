"""Rewriting CCZs and Cliffords as Toffolis, where Hadamards do not simply cancel.

A search for the fewest CCZs mixes wires that have had a Hadamard with wires that have not. With all
Cliffords moved to the end, each CCZ acts on three Pauli products. If two of them are made of Z's,
then CNOTs and CZs turn it into one Toffoli. The Clifford at the end must then be classical too.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

from phage.circuit import Circuit, Operation, expand
from phage.circuit.builder import built
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import is_gate, without_global_phase
from phage.support.gf2 import ones
from phage.views.paulis import Frame, Pauli, Tableau


def as_toffolis(circuit: Circuit) -> Circuit | None:
    """The same operator up to a sign, with no Hadamard and as many Toffolis, if that is found."""
    circuit = expand(without_global_phase(circuit), "ccx", "swap")
    rows, images, gates = circuit.rows, Tableau(), list[Operation]()
    if rows[:, DETAIL].any() or not is_gate(rows, "h", "x", "z", "cx", "cz", "ccz").all():
        return None
    for gate, wires, *_ in circuit:
        if gate != "ccz":
            images.absorb(gate, wires)
        elif (steps := _toffoli(images, wires)) is None:
            return None
        else:
            gates += steps
    if any(images["Z", wire].x for wire in range(circuit.wires)):
        return None
    return built(gates + list(_undoing(images, circuit.wires))[::-1], circuit.layout)


def _toffoli(images: Tableau, wires: tuple[int, ...]) -> list[Operation] | None:
    """Since abc = (a + b)bc + bc, a CNOT and a CZ remove X's that two of the products share."""
    for a, b, c in permutations(wires):
        if images["Z", a].x and images["Z", a].x == images["Z", b].x:
            images.absorb("cz", (b, c))
            images.absorb("cx", (b, a))
            steps = _toffoli(images, wires)
            images.absorb("cx", (b, a))
            return steps
    paulis = sorted((images["Z", wire] for wire in wires), key=lambda pauli: pauli.x)
    return None if paulis[1].x else _gathered(paulis)


def _gathered(paulis: list[Pauli]) -> list[Operation]:
    """Gates that bring each product onto one wire, the Toffoli there, and those gates again."""
    frame, pivots = Frame(paulis), list[int]()
    for index in range(3):
        xs = frame.support(frame.x, index)
        pivot = next(w for w in xs or frame.support(frame.z, index) if w not in pivots)
        pivots.append(pivot)
        for wire in xs:
            if wire != pivot:
                frame.apply("cx", pivot, wire)
        for wire in frame.support(frame.z, index):
            if wire != pivot:
                frame.apply("cz" if xs else "cx", wire, pivot)
        if frame.has(frame.negative, index):
            frame.apply("z" if xs else "x", pivot)
    return [*frame.gates, Operation("ccx" if xs else "ccz", tuple(pivots)), *frame.gates[::-1]]


def _undoing(images: Tableau, wires: int) -> Iterator[Operation]:
    """Gates that undo a classical Clifford: its linear map by elimination, and then its signs."""

    def absorbed(gate: str, *operands: int) -> Operation:
        images.absorb(gate, operands)
        return Operation(gate, operands)

    for wire in range(wires):
        holders = [other for other in range(wires) if images["Z", other].z >> wire & 1]
        if wire not in holders:
            yield absorbed("cx", holders[-1], wire)
        yield from (absorbed("cx", wire, other) for other in holders if other != wire)
    for wire in range(wires):
        yield from (absorbed("cz", wire, other) for other in ones(images["X", wire].z))
    for wire in range(wires):
        yield from (absorbed(gate, wire) for gate, p in ("xZ", "zX") if images[p, wire].turns)
