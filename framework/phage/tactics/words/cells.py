"""The majorities and parities among a network's nodes, however its gates spell them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import Array
from phage.views import xag

_MAJORITIES = (0xE8, 0xD4, 0xB2, 0x71, 0x8E, 0x4D, 0x2B, 0x17)
"""The truth table of the majority of three, with each choice of inputs negated."""
_PARITIES, _PAIR_PARITIES = (0x96, 0x69), (0x66, 0x99)


class Cells(NamedTuple):
    """Each is rows of (node, its leaves)."""

    carries: Array
    sums: Array
    """Parities of three, with or without a carry."""
    pairs: Array
    """Parities of two."""


def cells(network: xag.Xag) -> Cells:
    found = xag.cuts(network, 3, 10)
    tables = found.tables.astype(np.uint8)
    tables[np.arange(tables.shape[1]) >= found.counts[:, None]] = 0

    def having(wanted: tuple[int, ...], size: int) -> Array:
        nodes, cuts = np.nonzero(np.isin(tables, wanted) & (found.sizes == size))
        return np.column_stack([nodes, found.leaves[nodes, cuts, :size]])

    return Cells(having(_MAJORITIES, 3), having(_PARITIES, 3), having(_PAIR_PARITIES, 2))
