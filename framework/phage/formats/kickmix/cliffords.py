"""Rewriting CCZs and Cliffords as Toffolis, where Hadamards do not simply cancel.

A search for the fewest CCZs mixes wires that have had a Hadamard with wires that have not. With all
Cliffords moved to the end, each CCZ acts on three Pauli products. If two of them are made of Z's,
then CNOTs and CZs turn it into one Toffoli. The Clifford at the end must then be classical too.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

from phage.circuit import Circuit, CircuitBuilder, expand
from phage.circuit.circuit import DETAIL
from phage.circuit.definitions import Step
from phage.circuit.rows import is_gate, without_global_phase
from phage.formats.writing.paulis import Images, Pauli, wires_of


def as_toffolis(circuit: Circuit) -> Circuit | None:
    """The same operator up to a sign, with no Hadamard and as many Toffolis, if that is found."""
    circuit = expand(without_global_phase(circuit), "ccx", "swap")
    rows, images, builder = circuit.rows, Images(), CircuitBuilder()
    if rows[:, DETAIL].any() or not is_gate(rows, "h", "x", "z", "cx", "cz", "ccz").all():
        return None
    for gate, wires, *_ in circuit:
        if gate != "ccz":
            images.absorb(gate, wires)
        elif (steps := _toffoli(images, wires)) is None:
            return None
        else:
            for step in steps:
                builder.append(*step)
    if any(images["Z", wire].x for wire in range(circuit.wires)):
        return None
    for step in reversed(list(_undoing(images, circuit.wires))):
        builder.append(*step)
    return builder.build(circuit.layout)


def _toffoli(images: Images, wires: tuple[int, ...]) -> list[Step] | None:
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


def _gathered(paulis: list[Pauli]) -> list[Step]:
    """Gates that bring each product onto one wire, the Toffoli there, and those gates again."""
    steps: list[Step] = []
    pivots: list[int] = []

    def apply(gate: str, *wires: int) -> None:
        steps.append(Step(gate, wires))
        paulis[:] = [_conjugated(pauli, gate, wires) for pauli in paulis]

    for k in range(3):
        flips = bool(paulis[k].x)
        pivots.append(
            pivot := next(w for w in wires_of(paulis[k].x or paulis[k].z) if w not in pivots)
        )
        for wire in wires_of(paulis[k].x & ~(1 << pivot)):
            apply("cx", pivot, wire)
        for wire in wires_of(paulis[k].z & ~(1 << pivot)):
            apply("cz" if flips else "cx", wire, pivot)
        if paulis[k].turns:
            apply("z" if flips else "x", pivot)
    return [*steps, Step("ccx" if paulis[2].x else "ccz", tuple(pivots)), *reversed(steps)]


def _conjugated(pauli: Pauli, gate: str, wires: tuple[int, ...]) -> Pauli:
    (x, z, turns), a, b = pauli, wires[0], wires[-1]
    if gate == "cx":
        return Pauli(x ^ (x >> a & 1) << b, z ^ (z >> b & 1) << a, turns)
    if gate == "cz":
        return Pauli(
            x, z ^ (x >> a & 1) << b ^ (x >> b & 1) << a, turns ^ 2 * (x >> a & x >> b & 1)
        )
    return Pauli(x, z, turns ^ 2 * ((z if gate == "x" else x) >> a & 1))


def _undoing(images: Images, wires: int) -> Iterator[Step]:
    """Gates that undo a classical Clifford: its linear map by elimination, and then its signs."""

    def absorbed(gate: str, *operands: int) -> Step:
        images.absorb(gate, operands)
        return Step(gate, operands)

    for wire in range(wires):
        holders = [other for other in range(wires) if images["Z", other].z >> wire & 1]
        if wire not in holders:
            yield absorbed("cx", holders[-1], wire)
        yield from (absorbed("cx", wire, other) for other in holders if other != wire)
    for wire in range(wires):
        yield from (absorbed("cz", wire, other) for other in wires_of(images["X", wire].z))
    for wire in range(wires):
        yield from (absorbed(gate, wire) for gate, p in ("xZ", "zX") if images[p, wire].turns)
