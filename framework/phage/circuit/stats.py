"""Counting a circuit's gates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from phage.circuit.circuit import DETAIL, GATE, Circuit, Detail
from phage.circuit.gates import CODE, GATES
from phage.circuit.lower import lower

_NOT_CORE = [gate.name for gate in GATES if not gate.core]
_T_LAYERS = {"t": 1, "tdg": 1, "ccz": 3, "ccx": 3}


@dataclass(frozen=True)
class Stats:
    """`wires` and `gates` are as given. The rest is counted after `lower`.

    A CCZ then counts as 7 T gates in 3 layers and 6 two-qubit gates, a Toffoli as that and 2
    Hadamards, and a swap as 3 two-qubit gates.
    """

    wires: int
    gates: int
    t_count: int
    t_depth: int
    """The most T gates on any path through the circuit, with the gates in their given order."""
    rotations: int
    """Those by an angle that is no multiple of π/4."""
    cczs: int
    """CCZs and Toffolis."""
    hadamards: int
    two_qubit_gates: int
    measurements: int


@dataclass(frozen=True)
class Counts:
    """What an objective prices. They are counted as in `Stats`, and are quick to find."""

    t_count: int = 0
    rotations: int = 0
    cczs: int = 0
    two_qubit_gates: int = 0
    measurements: int = 0
    ancillas: int = 0
    """The wires that phage has added."""
    find_depth: Callable[[], int] = field(default=int, repr=False, compare=False)

    @classmethod
    def of(cls, circuit: Circuit) -> Counts:
        core, count = _lowered(circuit)
        cczs = count["ccz"] + count["ccx"]
        return cls(
            t_count=_t_count(count),
            rotations=count["p"],
            cczs=cczs,
            two_qubit_gates=count["cx"] + count["cz"] + 3 * count["swap"] + 6 * cczs,
            measurements=count["measure"],
            ancillas=core.layout.ancillas,
            find_depth=cache(partial(_t_depth, core)),
        )

    @property
    def t_depth(self) -> int:
        """It takes longer than the others, so it is found only when asked for."""
        return self.find_depth()


def t_count(circuit: Circuit) -> int:
    """The number of T gates and their inverses after `lower`. A CCZ or Toffoli counts 7."""
    return _t_count(_lowered(circuit)[1])


def stats(circuit: Circuit) -> Stats:
    """The circuit's size and cost."""
    core = lower(circuit)
    census, counts = _census(core), Counts.of(core)
    return Stats(
        wires=circuit.wires,
        gates=len(circuit),
        t_count=counts.t_count,
        t_depth=counts.t_depth,
        rotations=counts.rotations,
        cczs=counts.cczs,
        hadamards=census["h"] + 2 * census["ccx"],
        two_qubit_gates=counts.two_qubit_gates,
        measurements=counts.measurements,
    )


def _lowered(circuit: Circuit) -> tuple[Circuit, dict[str, int]]:
    """In core gates, with how many there are of each. Most circuits are so already."""
    count = _census(circuit)
    if not count["p"] and not any(count[name] for name in _NOT_CORE):
        return circuit, count
    core = lower(circuit)
    return core, count if core is circuit else _census(core)


def _census(circuit: Circuit) -> dict[str, int]:
    counts = np.bincount(circuit.rows[:, GATE], minlength=len(GATES))
    return dict(zip(CODE, counts.tolist(), strict=True))


def _t_count(count: dict[str, int]) -> int:
    return count["t"] + count["tdg"] + 7 * (count["ccz"] + count["ccx"])


def _t_depth(core: Circuit) -> int:
    """Paths run along wires, and from a measurement along its bit."""
    layers = np.array([_T_LAYERS.get(gate.name, 0) for gate in GATES])[core.rows[:, GATE]]
    first_bit = core.wires
    others = [
        (*detail.more_wires, *(first_bit + bit for bit in _bits(detail))) for detail in core.details
    ]
    depth = [0] * (max([core.wires, *(max(o) + 1 for o in others if o)]))
    matter = np.flatnonzero(layers | (core.rows[:, 2] >= 0) | core.rows[:, DETAIL])
    for start in range(0, len(matter), 1 << 16):
        part = matter[start : start + (1 << 16)]
        columns = core.rows[part, 1:].T.tolist()
        for added, a, b, c, detail in zip(layers[part].tolist(), *columns, strict=True):
            if detail or c >= 0:
                lines = [line for line in (a, b, c, *others[detail]) if line >= 0]
                reached = max([depth[line] for line in lines], default=0) + added
                for line in lines:
                    depth[line] = reached
            elif b < 0:
                depth[a] += added
            elif depth[a] > depth[b]:
                depth[b] = depth[a]
            else:
                depth[a] = depth[b]
    return max(depth, default=0)


def _bits(detail: Detail) -> tuple[int, ...]:
    tested = detail.condition.bits if detail.condition else ()
    return tested if detail.bit is None else (*tested, detail.bit)
