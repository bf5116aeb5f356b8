"""Tactics propose moves; strategies choose among them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from phage.kernels import Array
from phage.polynomial import PhasePolynomial

FEWEST_REDUCIBLE = 8
"""An identity has at least 15 T gadgets, and gains only where more than half of them are."""


@dataclass(frozen=True, eq=False)
class Move:
    """T gadgets that multiply to a Clifford, so that toggling them all keeps the operator."""

    tactic: str
    """Who proposes it: the name under which it is counted, traced, or refused."""
    parities: Array
    """Packed rows, as in `PhasePolynomial.parities`."""
    gain: int
    """By how much it lowers the T-count: 0 for a sideways move, negative for an uphill one."""


@dataclass(frozen=True)
class Proposal:
    moves: Sequence[Move]
    """Alternatives, each for the polynomial as it was given."""
    tries: int
    """How many placements were examined."""
    work: int
    """A deterministic estimate of the effort, in units of about a nanosecond."""


class Tactic(Protocol):
    """A source of moves. It keeps no state between calls, which may come from several threads."""

    @property
    def name(self) -> str: ...

    def propose(
        self, polynomial: PhasePolynomial, rng: np.random.Generator, limit: int
    ) -> Proposal:
        """Up to `limit` moves, best first, within a fraction of a second."""


@dataclass
class Tally:
    """What one tactic did in a run, abandoned branches included."""

    tries: int = 0
    hits: int = 0
    gain: int = 0
    work: int = 0
    seconds: float = 0.0

    def add(self, other: Tally) -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)
