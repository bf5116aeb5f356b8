"""Tactics that cut a network into regions, and change each by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from phage.plugin import Proposal, xag

Method = Callable[[xag.Region, int], tuple[xag.Xag | None, int]]
"""From a region and a seed, another network for it or None, and the work."""

_XORS_FOR_AN_AND = 12
"""The most that saving one may add."""
_XORS_PER_AND = 2
"""A region that has fewer may wander up to so many."""
_TRIES = 2
_WORK_PER_SWEEP = 1_000_000
_WORK_PER_REGION, _WORK_PER_NODE = 150_000, 250


@dataclass(frozen=True)
class Regional:
    """On logic, in regions.

    Its move is one sweep, and has the changes that gain nothing too: they open the next.
    """

    name: str
    method: Method = field(repr=False)
    leaves: int
    ands: int
    share: float
    """Of the ANDs, that one sweep covers. Many thin sweeps find more than a few full ones."""
    view: ClassVar[str] = "logic"
    maps: ClassVar[bool] = True

    def propose(
        self, network: xag.Xag, rng: np.random.Generator, limit: int, mapped: Any = map
    ) -> Proposal:
        seed, regions = (
            int(rng.integers(1 << 62)),
            xag.regions(network, rng, self.leaves, self.ands, self.share, _TRIES),
        )
        found: Iterable[tuple[xag.Rewrite | None, int]]
        found = list(mapped(self._changed, enumerate(regions, seed)))
        rewrites = [rewrite for rewrite, _ in found if rewrite]
        work = (
            _WORK_PER_SWEEP
            + _WORK_PER_NODE * network.nodes
            + sum(_WORK_PER_REGION + own for _, own in found)
        )
        moves = [xag.Move.of(self.name, network, rewrites)] if rewrites else []
        return Proposal(moves, len(found), work)

    def _changed(self, job: tuple[int, xag.Region]) -> tuple[xag.Rewrite | None, int]:
        seed, region = job
        old, (new, work) = region.network, self.method(region, seed)
        if new is None or new.ands > old.ands:
            return None, work
        allowed = max(old.xors, _XORS_PER_AND * new.ands) + _XORS_FOR_AN_AND * (old.ands - new.ands)
        return region.rewrite(self.name, new) if new.xors <= allowed else None, work
