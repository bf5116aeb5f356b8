"""A hint's network while its moves are proved.

Every node has one function of the inputs, which its gate in the hint defines. A node is forwarded
only to a literal that is proved to have that function. So whatever a cone is made of is true.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.circuit.rewrites import AND, COLUMNS, XOR, Rewrites
from phage.kernels import Array, lean_subkernel, widened
from phage.verification.deadline import UndecidedError

_MOST_NODES = 1 << 29


class Signals(NamedTuple):
    first_gate: int
    rows: Array
    """The gates, by node."""
    forward: Array
    """For each node, its own literal or one that is proved equal."""

    @classmethod
    def of(cls, hint: Rewrites) -> Signals:
        first = 1 + len(hint.sources)
        rows = np.concatenate([np.zeros((first, 3), np.int32), hint.gates])
        return cls(first, rows, 2 * np.arange(len(rows), dtype=np.int32))


def well_formed(hint: Rewrites) -> Rewrites:
    """A copy that kernels, which check no bounds, can be given."""
    tables = [np.asarray(table) for table in hint]
    for name, table in zip(Rewrites._fields, tables, strict=True):
        is_shaped = table.ndim > 0 and table.shape[1:] == COLUMNS[name]
        _require(is_shaped and (table.dtype.kind in "iu" or not table.size), name)
        _require(((table >= 0) & (table < 2 * _MOST_NODES)).all(), name)
    hint = Rewrites(*(np.array(table, np.int32, order="C") for table in tables))
    first, nodes = 1 + len(hint.sources), 1 + len(hint.sources) + len(hint.gates)
    _require(nodes < _MOST_NODES and np.isin(hint.gates[:, 0], (AND, XOR)).all(), "gates")
    _require((hint.gates[:, 1:] >> 1 < np.arange(first, nodes)[:, None]).all(), "gates")
    _require((hint.outputs < 2 * nodes).all(), "outputs")
    _require((hint.equalities < 2 * nodes).all(), "equalities")
    _require((hint.windows < nodes).all(), "windows")
    ends = np.vstack([(0, 0), hint.moves[:, 2:], (len(hint.equalities), len(hint.windows))])
    _require((np.diff(ends, axis=0) >= 0).all() and ends[-2, 0] == ends[-1, 0], "moves")
    return hint


def _require(holds: object, table: str) -> None:
    if not holds:
        raise UndecidedError(f"a hint cannot be used: its {table} are ill formed")


@lean_subkernel
def resolved(forward: Array, literal: int) -> int:
    """What the literal has been forwarded to. Each look halves the way for the next."""
    found = widened(literal)
    while forward[found >> 1] >> 1 != found >> 1:
        following = forward[found >> 1]
        forward[found >> 1] = forward[following >> 1] ^ (following & 1)
        found = widened(forward[found >> 1]) ^ (found & 1)
    return found


@lean_subkernel
def forward_all(network: Signals, equalities: Array) -> None:
    """They must have been proved."""
    forward = network.forward
    for row in range(len(equalities)):
        old, new = resolved(forward, equalities[row, 0]), resolved(forward, equalities[row, 1])
        if old >> 1 >= network.first_gate and old >> 1 != new >> 1:
            forward[old >> 1] = new ^ (old & 1)
