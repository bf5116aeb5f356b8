"""The knapsack that chooses the places."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def cheapest_cover(
    menus: Sequence[Sequence[tuple[int, float]]], needed: int
) -> list[tuple[int, int]] | None:
    """At most one (size, cost) from each menu, with sizes of `needed` or more in all.

    Returns (menu, item) pairs in order, or None if there is no such choice.
    """
    totals = np.arange(needed + 1)
    best = np.where(totals == 0, 0.0, np.inf)
    picks = []
    for menu in menus:
        options = np.stack([best, *(best[np.maximum(totals - s, 0)] + cost for s, cost in menu)])
        picks.append(options.argmin(axis=0))
        best = options.min(axis=0)
    if np.isinf(best[needed]):
        return None
    chosen = []
    for index in reversed(range(len(menus))):
        if (item := int(picks[index][needed]) - 1) >= 0:
            chosen.append((index, item))
            needed = max(0, needed - menus[index][item][0])
    return chosen[::-1]
