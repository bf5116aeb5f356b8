"""A searched block as gates: ancillas, gadgets, and measurements with their corrections.

If measuring v gives 1, the state is right but for y + 1 in place of y in the later gadgets and
wires. An X on y mends the wires. Each later gadget that holds y then needs twice its own angle,
which is a Clifford.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.circuit import CODE, Circuit, CircuitBuilder, Condition, Detail, Layout
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import Rows, gate_rows, joined, relabelled
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits
from phage.synthesis.diagonal import clifford_rows
from phage.synthesis.gadgets import diagonal_rows
from phage.views.parities.block import Block


def lower(
    block: Block, found: PhasePolynomial | CubicForm | None = None, postselect: bool = False
) -> Circuit:
    """The block on its wires and then its ancillas. Ancilla j is measured into bit j.

    `found` takes the place of its T gadgets, and is checked to equal them up to a Clifford.
    """
    found = block.polynomial if found is None else found
    places, skeleton = _placed(block)
    builder, ancillas = CircuitBuilder(), np.arange(block.wires, block.variables)
    builder.extend(joined([gate_rows("h", ancillas), diagonal_rows(*block.fused, found, places)]))
    if postselect or not block.ancillas:
        builder.extend(skeleton)
        return builder.build(block.variables)
    corrections, start = _corrections(block, places, skeleton), 0
    for bit, (stop, rows) in enumerate(zip(block.hadamards + 1, corrections, strict=True)):
        measure = gate_rows("measure", ancillas[bit])
        measure[:, DETAIL] = builder.detail_index(Detail(bit=bit))
        rows[:, DETAIL] = builder.detail_index(Detail(condition=Condition((bit,), 1)))
        builder.extend(joined([skeleton[start:stop], measure, rows]))
        start = stop
    builder.extend(skeleton[start:])
    return builder.build(Layout.plain(block.variables, block.ancillas))


def _placed(block: Block) -> tuple[Array, Rows]:
    """A wire for each variable, and the skeleton on those wires.

    They are chosen so that Hadamard j falls on ancilla j, and the data end on their own wires.
    """
    places, skeleton, stop = np.arange(block.variables), block.skeleton.copy(), len(block.skeleton)
    for ancilla, position in reversed(list(enumerate(block.hadamards, block.wires))):
        skeleton[position + 1 : stop] = relabelled(skeleton[position + 1 : stop], places)
        wire, stop = skeleton[position, 1], position + 1
        places[ancilla], places[wire] = places[wire], ancilla
    skeleton[:stop] = relabelled(skeleton[:stop], places)
    return places, skeleton


def _corrections(block: Block, places: Array, skeleton: Rows) -> Iterator[Rows]:
    """For each measurement, the gates that a 1 calls for."""
    count = len(block.eighths)
    columns = bits.zero_rows(block.variables, count)
    columns[places] = bits.transpose(block.parities, block.variables)
    flipped, fresh = np.zeros_like(columns[0]), iter(enumerate(places[block.wires :]))
    for code, first, second in skeleton[:, :3].tolist():
        if code == CODE["cx"]:
            columns[first] ^= columns[second]
        elif code == CODE["x"]:
            flipped ^= columns[first]
        else:
            index, wire = next(fresh)
            own = count - 3 * (block.ancillas - index)
            holding = np.flatnonzero(bits.unpack(columns[wire], count))
            holding = holding[(holding < own) | (holding >= own + 3)]
            angles = block.eighths[holding] * (
                2 - 4 * bits.bits_at(flipped, holding).astype(np.int8)
            )
            parities = bits.pack(bits.bits_at(columns, holding).T)
            yield joined([gate_rows("x", wire), clifford_rows(parities, angles, block.variables)])
