"""Keeping a search on logic from deepening its network. Depth is counted in ANDs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.kernels import Array
from phage.search.checking import check
from phage.views.xag import Move, Xag, heights, integers, levels, rebuilt


def depth(network: Xag) -> int:
    return int(levels(network)[network.outputs >> 1].max(initial=0))


def no_deeper(network: Xag, move: Move) -> Move:
    """With only those of its rewrites, perhaps none, that together do not deepen the network.

    Each may use its roots' slack, unless several would use the same. Then no root may rise at all.
    """
    check(network, move)
    level = levels(replace(network, gates=np.concatenate([network.gates, move.gates])))
    most, (number, old, new) = depth(network), move.equalities.T
    above = np.r_[heights(network), np.zeros(len(move.gates), int)]
    bold = _without(move, number[level[new >> 1] + above[old >> 1] > most])
    if depth(rebuilt(network, bold).network) <= most:
        return bold
    return _without(move, number[level[new >> 1] > level[old >> 1]])


def _without(move: Move, dropped: Array) -> Move:
    """Those of later stages go too, since their windows may rely on these."""
    if not len(dropped):
        return move
    is_kept = move.rewrites[:, 2] <= move.rewrites[dropped, 2].min()
    is_kept[dropped] = False
    numbers = np.cumsum(is_kept) - 1

    def rest(table: Array) -> Array:
        table = table[is_kept[table[:, 0]]]
        return integers(np.c_[numbers[table[:, 0]], table[:, 1:]], table.shape[1])

    tables = move.rewrites[is_kept], move.gates, rest(move.equalities), rest(move.windows)
    return Move(move.tactic, move.names, *tables)
