"""CCZs on parities, as whole CCZ gates between CNOTs."""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows, gate_rows, joined
from phage.kernels import Array
from phage.polynomial import bits
from phage.synthesis.network import restore


def ccz_network(cczs: Array, wires: int) -> Rows:
    """Each parity is made from what the wires hold after the last, and all is undone at the end.

    A CCZ on dependent parities is a Clifford, and must not be given.
    """
    inverse, parts = bits.unit_rows(wires), []
    for parities in cczs:
        holders: list[int] = []
        for parity in parities:
            support = np.flatnonzero(bits.weights(inverse & parity) & 1)
            target = int(np.setdiff1d(support, holders, assume_unique=True)[0])
            controls = support[support != target]
            inverse[controls] ^= inverse[target]
            parts.append(gate_rows("cx", controls, target))
            holders.append(target)
        parts.append(gate_rows("ccz", *holders))
    return joined([*parts, restore(inverse, np.arange(wires))])
