"""Counting a circuit's gates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phage.circuit.circuit import DETAIL, GATE, Circuit
from phage.circuit.gates import CODE, GATES
from phage.circuit.lower import lower
from phage.circuit.rows import census

_NOT_CORE = [gate.name for gate in GATES if not gate.core]
_COMPILED_FROM = 30_000
"""The depth of fewer gates is found sooner than a kernel is loaded."""
_T_LAYERS = {"t": 1, "tdg": 1, "ccz": 3, "ccx": 3}
_TOFFOLI_LAYERS = {"ccz": 1, "ccx": 1}
_MAGIC_LAYERS = {"t": 1, "tdg": 1, "p": 1, **_TOFFOLI_LAYERS}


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
    data_wires: int = 0
    """All the others."""
    find_toffoli_depth: Callable[[], int] = field(default=int, repr=False, compare=False)
    find_rotation_layers: Callable[[], float] = field(default=int, repr=False, compare=False)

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
            find_depth=cache(partial(_depth, core, _T_LAYERS)),
            data_wires=core.wires - core.layout.ancillas,
            find_toffoli_depth=cache(partial(_depth, core, _TOFFOLI_LAYERS)) if cczs else int,
            find_rotation_layers=cache(partial(_rotation_layers, core)) if count["p"] else int,
        )

    @property
    def wires(self) -> int:
        return self.data_wires + self.ancillas

    @property
    def t_depth(self) -> int:
        """Depths take longer than the other counts, so each is found only when asked for."""
        return self.find_depth()

    @property
    def toffoli_depth(self) -> int:
        """The most whole CCZs and Toffolis on any path. Those spelt out in T gates are not seen."""
        return self.find_toffoli_depth()

    @property
    def rotation_layers(self) -> float:
        """The layers that hold a rotation, if each T gate, CCZ and rotation takes the earliest."""
        return self.find_rotation_layers()


def t_count(circuit: Circuit) -> int:
    """The number of T gates and their inverses after `lower`. A CCZ or Toffoli counts 7."""
    return _t_count(_lowered(circuit)[1])


def stats(circuit: Circuit) -> Stats:
    """The circuit's size and cost."""
    core = lower(circuit)
    count, counts = census(core), Counts.of(core)
    return Stats(
        wires=circuit.wires,
        gates=len(circuit),
        t_count=counts.t_count,
        t_depth=counts.t_depth,
        rotations=counts.rotations,
        cczs=counts.cczs,
        hadamards=count["h"] + 2 * count["ccx"],
        two_qubit_gates=counts.two_qubit_gates,
        measurements=counts.measurements,
    )


def _lowered(circuit: Circuit) -> tuple[Circuit, dict[str, int]]:
    """In core gates, with how many there are of each. Most circuits are so already."""
    count = census(circuit)
    if not count["p"] and not any(count[name] for name in _NOT_CORE):
        return circuit, count
    core = lower(circuit)
    return core, count if core is circuit else census(core)


def _t_count(count: dict[str, int]) -> int:
    return count["t"] + count["tdg"] + 7 * (count["ccz"] + count["ccx"])


def _depth(core: Circuit, layers: dict[str, int]) -> int:
    return int(_levels(core, layers).max(initial=0))


def _rotation_layers(core: Circuit) -> int:
    """As in Microsoft's estimator, a gate does not wait for the outcome that it depends on."""
    levels = _levels(core, _MAGIC_LAYERS, along_bits=False)
    return int(np.count_nonzero(np.bincount(levels[core.rows[:, GATE] == CODE["p"]])))


def _levels(core: Circuit, layers: dict[str, int], along_bits: bool = True) -> NDArray[np.int32]:
    """The longest path to each gate, along wires and from a measurement along its bit."""
    others = [
        (*d.more_wires, *(core.wires + bit for bit in d.bits if along_bits)) for d in core.details
    ]
    bounds = np.cumsum([0, *map(len, others)])
    lines = np.array([line for some in others for line in some], np.int64)
    depths = np.zeros(max(core.wires, 1 + lines.max(initial=0)), np.int64)
    weights = np.array([layers.get(gate.name, 0) for gate in GATES])
    arrays = np.ascontiguousarray(core.rows), weights, bounds, lines, depths
    levels = np.zeros(len(core), np.int32)
    if len(core) < _COMPILED_FROM:
        _deepen(*[*(array.tolist() for array in arrays), levels])
    else:
        _compiled_deepen()(*arrays, levels)
    return levels


def _deepen(rows: Any, layers: Any, bounds: Any, lines: Any, depths: Any, levels: Any) -> None:
    """Detail d has the further wires and the bits lines[bounds[d]:bounds[d + 1]]."""
    for index in range(len(rows)):
        row, reached = rows[index], 0
        for place in range(1, DETAIL):
            if row[place] >= 0:
                reached = max(reached, depths[row[place]])
        for place in range(bounds[row[DETAIL]], bounds[row[DETAIL] + 1]):
            reached = max(reached, depths[lines[place]])
        reached += layers[row[GATE]]
        for place in range(1, DETAIL):
            if row[place] >= 0:
                depths[row[place]] = reached
        for place in range(bounds[row[DETAIL]], bounds[row[DETAIL] + 1]):
            depths[lines[place]] = reached
        levels[index] = reached


@cache
def _compiled_deepen() -> Callable[..., None]:
    from phage.kernels import lean_kernel

    return lean_kernel(_deepen)
