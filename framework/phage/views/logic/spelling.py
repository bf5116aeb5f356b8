"""Seeing the CCZs in a circuit that spells them out in T gates.

CNOTs and phases on up to three wires are gathered into a cluster. If its T gadgets include four
that sum to nothing, it is a CCZ and at most three other T gadgets. For a whole Toffoli none are
left, and for a relative-phase Toffoli those of a controlled S.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations, permutations

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.definitions import ccz
from phage.circuit.gates import PHASE_GATES

FEWEST_T = 4
"""In a spelt-out CCZ."""

_GATHERED = {gate.name for gate in GATES if gate.eighths} | {"x", "cx", "cz"}
_PLANES = [
    set(four) for four in combinations(range(1, 8), 4) if not four[0] ^ four[1] ^ four[2] ^ four[3]
]
_CONSTANT = 8
_Gate = tuple[str, tuple[int, ...]]
_Local = tuple[_Gate, ...]
"""Gates on the wires 0, 1 and 2."""


@dataclass(eq=False)
class _Cluster:
    wires: set[int]
    gates: list[_Gate] = field(default_factory=list)


def with_cczs(circuit: Circuit) -> Circuit:
    """The same operator up to a global phase."""
    finder = _Finder()
    for row in circuit.rows.tolist():
        name, wires = GATES[row[0]].name, tuple(wire for wire in row[1:4] if wire >= 0)
        if name in _GATHERED and not row[4]:
            finder.add((name, wires))
        else:
            finder.close(wires + circuit.details[row[4]].more_wires)
            finder.written += row
    finder.close(list(finder.clusters))
    return replace(circuit, rows=np.array(finder.written, np.int32).reshape(-1, 5))


class _Finder:
    def __init__(self) -> None:
        self.written: list[int] = []
        self.clusters: dict[int, _Cluster] = {}

    def add(self, gate: _Gate) -> None:
        while True:
            met = [self.clusters.get(wire) or _Cluster({wire}) for wire in gate[1]]
            if len(met[0].wires | met[-1].wires) <= 3:
                break
            self._shrink(max(met, key=lambda cluster: len(cluster.wires)))
        cluster, other = met[0], met[-1]
        if other is not cluster:
            cluster.wires |= other.wires
            cluster.gates += other.gates
        cluster.gates.append(gate)
        for wire in cluster.wires:
            self.clusters[wire] = cluster

    def close(self, wires: Iterable[int]) -> None:
        for wire in wires:
            if (cluster := self.clusters.get(wire)) is not None:
                self._write(self._detached(cluster) or cluster.gates)

    def _shrink(self, cluster: _Cluster) -> None:
        """Write out a CCZ, or else the oldest gates until some wire has no part in the rest."""
        if with_ccz := self._detached(cluster):
            self._write(with_ccz)
            return
        last = {w: k for k, (_, on) in enumerate(cluster.gates) if len(on) > 1 for w in on}
        stop = min(last.values()) + 1
        self._write(cluster.gates[:stop])
        for gate in cluster.gates[stop:]:
            self.add(gate)

    def _detached(self, cluster: _Cluster) -> list[_Gate]:
        """Forget it, and give its gates with their CCZ in plain sight, if they have one."""
        for wire in (wires := sorted(cluster.wires)):
            del self.clusters[wire]
        if len(wires) < 3 or sum(name in ("t", "tdg") for name, _ in cluster.gates) < FEWEST_T:
            return []
        local = tuple((name, tuple(map(wires.index, on))) for name, on in cluster.gates)
        return [(name, tuple(wires[k] for k in on)) for name, on in _with_ccz(local)]

    def _write(self, gates: Iterable[_Gate]) -> None:
        for name, wires in gates:
            self.written += (CODE[name], *(*wires, -1, -1)[:3], 0)


@cache
def _with_ccz(gates: _Local) -> _Local:
    """Nothing if the gates hold no CCZ."""
    eighths, values = _phase_polynomial(gates)
    odd = {mask for mask in range(1, 8) if eighths[mask] & 1}
    if not any(plane <= odd for plane in _PLANES):
        return ()
    of_ccz, _ = _phase_polynomial(tuple(step[:2] for step in ccz()))
    rest = [(have - taken) % 8 for have, taken in zip(eighths, of_ccz, strict=True)]
    flips = [("x", (wire,)) for wire in range(3) if values[wire] & _CONSTANT]
    cnots = _cnots()[tuple(value & 7 for value in values)]
    return ("ccz", (0, 1, 2)), *_diagonal(rest), *cnots, *flips


def _phase_polynomial(gates: _Local) -> tuple[list[int], list[int]]:
    """The angle on each parity of the three inputs, and what each wire ends with."""
    eighths, values = [0] * 8, [1, 2, 4]
    for gate, wires in gates:
        first, last = values[wires[0]], values[wires[-1]]
        if gate in ("x", "cx"):
            values[wires[-1]] ^= first if gate == "cx" else _CONSTANT
            continue
        gadgets = [(first, 2), (last, 2), (first ^ last, -2)] if gate == "cz" else []
        for value, angle in gadgets or [(first, GATES[CODE[gate]].eighths or 0)]:
            eighths[value & 7] += -angle if value & _CONSTANT else angle
    return eighths, values


def _diagonal(eighths: list[int]) -> Iterator[_Gate]:
    """T gadgets, and then the Clifford that remains as phases on single wires and CZs."""
    singles, pairs = [eighths[1 << wire] for wire in range(3)], set[tuple[int, int]]()
    for mask in (3, 5, 6, 7):
        *controls, target = wires = [wire for wire in range(3) if mask >> wire & 1]
        if eighths[mask] & 1:
            cnots = [("cx", (control, target)) for control in controls]
            yield from (*cnots, ("t", (target,)), *cnots)
        for wire in wires:
            singles[wire] += eighths[mask] & 6
        if eighths[mask] & 2:
            pairs ^= set(combinations(wires, 2))
    yield from (("cz", pair) for pair in sorted(pairs))
    for wire, angle in enumerate(singles):
        yield from ((name, (wire,)) for name in PHASE_GATES[angle % 8])


@cache
def _cnots() -> dict[tuple[int, ...], _Local]:
    """The fewest CNOTs for each linear map on three wires."""
    paths: dict[tuple[int, ...], _Local] = {(1, 2, 4): ()}
    for values in (queue := list(paths)):
        for control, target in permutations(range(3), 2):
            after = tuple(v ^ values[control] * (k == target) for k, v in enumerate(values))
            if after not in paths:
                paths[after] = (*paths[values], ("cx", (control, target)))
                queue.append(after)
    return paths
