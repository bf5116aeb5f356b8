"""The paper's translation: its steps 1 to 5, with the heuristics of its appendix."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.rows import Rows, gate_rows, joined, plain, with_phases
from phage.translate.arrangement import Arrangement, Translation
from phage.translate.moveh.cnots import leftward_cnots
from phage.translate.moveh.hadamards import Op, extract_hadamards
from phage.views.parities import Stretch


def arrange(circuit: Circuit) -> Arrangement:
    """The gadgets are written in terms of the wires as they are after the opening.

    So CNOTs are moved to the start by making them in the opening, and undoing them in the stretch.
    """
    ops, swaps = _ops(circuit)
    opening, body, closing = map(_rows, extract_hadamards(ops, circuit.wires))
    stretch = Stretch.of(plain(body, circuit.wires))
    early = _pair_rows("cx", leftward_cnots(stretch))
    skeleton = joined([early[::-1], stretch.skeleton])
    stretch = replace(stretch, skeleton=skeleton, positions=stretch.positions + len(early))
    return Arrangement(joined([opening, early]), stretch, lambda: joined([closing, swaps]))


def _ops(circuit: Circuit) -> tuple[list[Op], Rows]:
    """The gates that moveH knows, up to a global phase, and the swaps, which are moved last."""
    ops: list[Op] = []
    places, swaps = list(range(circuit.wires)), []
    for code, *operands in circuit.rows[:, :-1].tolist():
        gate = GATES[code]
        wires = tuple([places[wire] for wire in operands if wire >= 0])
        if gate.name == "ccx":
            hadamard = ("h", wires[2:], 0)
            ops += [hadamard, ("ccz", wires, 0), hadamard]
        elif gate.name == "y":
            ops += [("phase", wires, 4), ("x", wires, 0)]
        elif gate.name == "swap":
            places[operands[0]], places[operands[1]] = wires[::-1]
            swaps.append((operands[0], operands[1]))
        else:
            ops.append(("phase", wires, gate.eighths) if gate.eighths else (gate.name, wires, 0))
    return ops, _pair_rows("swap", swaps)


def _rows(ops: list[Op]) -> Rows:
    codes, padding = CODE | {"phase": CODE["z"]}, (-1, -1)
    table = [(codes[gate], *(wires + padding)[:3], eighths) for gate, wires, eighths in ops]
    rows = np.array(table, np.int32).reshape(-1, 5)
    return with_phases(rows, np.where(rows[:, -1] > 0, rows[:, -1], -1))


def _pair_rows(gate: str, pairs: list[tuple[int, int]]) -> Rows:
    return gate_rows(gate, *np.array(pairs, np.int32).reshape(-1, 2).T)


MOVEH = Translation(
    "moveh", "The paper's: commute Hadamards and CNOTs outwards.", arrange, merged=False
)
