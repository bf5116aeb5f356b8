"""Seeing the CCZs in a circuit that spells them out in T gates.

CNOTs and phases on up to three wires are gathered into a cluster. If its T gadgets include four
that sum to nothing, it is a CCZ and at most three other T gadgets. For a whole Toffoli none are
left, and for a relative-phase Toffoli those of a controlled S.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, permutations

from phage.plugin import PHASE_GATES, Operation, Rule
from phage_strategies.ands.trace import EIGHTHS

_GATHERED = {"x", "cx", "cz", *EIGHTHS}
_PLANES = [
    set(four) for four in combinations(range(1, 8), 4) if not four[0] ^ four[1] ^ four[2] ^ four[3]
]
_CONSTANT = 8
_Local = tuple[tuple[str, tuple[int, ...]], ...]
"""Gates on the wires 0, 1 and 2."""


@dataclass(eq=False)
class _Cluster:
    wires: set[int]
    operations: list[Operation] = field(default_factory=list)


def with_cczs(operations: Iterable[Operation], ccz: Rule) -> list[Operation]:
    """The same operator up to a global phase. `ccz` is the identity that opens a CCZ."""
    finder = _Finder(ccz)
    for operation in operations:
        finder.add(operation)
    finder.close(list(finder.clusters))
    return finder.written


class _Finder:
    def __init__(self, ccz: Rule) -> None:
        self.written: list[Operation] = []
        self.clusters: dict[int, _Cluster] = {}
        masks = {sum(term.polynomial): term.angle.eighths or 0 for term in ccz.right}
        self._ccz = tuple(masks.get(mask, 0) for mask in range(8))

    def add(self, operation: Operation) -> None:
        wires = operation.wires
        if operation.gate not in _GATHERED or operation.condition is not None:
            self.close(wires)
            self.written.append(operation)
            return
        while True:
            parts = [self.clusters.get(wire) or _Cluster({wire}) for wire in wires]
            if len(parts[0].wires | parts[-1].wires) <= 3:
                break
            self._shrink(max(parts, key=lambda part: len(part.wires)))
        cluster, other = parts[0], parts[-1]
        if other is not cluster:
            cluster.wires |= other.wires
            cluster.operations += other.operations
        cluster.operations.append(operation)
        for wire in cluster.wires:
            self.clusters[wire] = cluster

    def close(self, wires: Iterable[int]) -> None:
        for wire in wires:
            if (cluster := self.clusters.get(wire)) is not None:
                self.written += self._lifted(self._detach(cluster)) or cluster.operations

    def _shrink(self, cluster: _Cluster) -> None:
        """Write out a CCZ, or else the oldest gates until some wire has no part in the rest."""
        if lifted := self._lifted(self._detach(cluster)):
            self.written += lifted
            return
        operations = cluster.operations
        last = {w: k for k, o in enumerate(operations) if len(o.wires) > 1 for w in o.wires}
        stop = min(last.values()) + 1
        self.written += operations[:stop]
        for operation in operations[stop:]:
            self.add(operation)

    def _detach(self, cluster: _Cluster) -> _Cluster:
        for wire in cluster.wires:
            del self.clusters[wire]
        return cluster

    def _lifted(self, cluster: _Cluster) -> list[Operation]:
        if len(cluster.wires) < 3 or sum(o.gate in ("t", "tdg") for o in cluster.operations) < 4:
            return []
        wires = sorted(cluster.wires)
        local = tuple((o.gate, tuple(map(wires.index, o.wires))) for o in cluster.operations)
        lifted = _lift(local, self._ccz)
        return [Operation(gate, tuple(wires[k] for k in places)) for gate, places in lifted]


@cache
def _lift(gates: _Local, ccz: tuple[int, ...]) -> _Local:
    """Nothing if the gates hold no CCZ."""
    eighths, values = _phase_polynomial(gates)
    odd = {mask for mask in range(1, 8) if eighths[mask] & 1}
    if not any(plane <= odd for plane in _PLANES):
        return ()
    rest = [(have - taken) % 8 for have, taken in zip(eighths, ccz, strict=True)]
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
        for value, angle in gadgets or [(first, EIGHTHS[gate])]:
            eighths[value & 7] += -angle if value & _CONSTANT else angle
    return eighths, values


def _diagonal(eighths: list[int]) -> Iterator[tuple[str, tuple[int, ...]]]:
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
