"""Tactics propose moves; strategies choose among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from phage.errors import PluginError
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
    """Packed rows, as in `PhasePolynomial.parities`. `Move.of` makes them from integers."""
    gain: int
    """By how much it lowers the T-count: 0 for a sideways move, negative for an uphill one."""

    @classmethod
    def of(cls, tactic: str, polynomial: PhasePolynomial, masks: Iterable[int]) -> Move:
        """The move that toggles these parities of the polynomial. Bit i of a mask is wire i."""
        masks = [int(mask) for mask in masks]
        if any(mask >> polynomial.wires for mask in masks):
            raise PluginError(f"'{tactic}' offered a parity outside the {polynomial.wires} wires")
        rows = PhasePolynomial.of(polynomial.wires, masks).parities
        return cls(tactic, rows, len(polynomial) - len(polynomial.toggled(rows)))


def best_moves(
    tactic: str, gains: Array, parities_of: Callable[[int], Array], limit: int
) -> list[Move]:
    """Up to `limit` distinct moves, best first, from numbered placements with these gains."""
    moves: dict[frozenset[bytes], Move] = {}
    for index in np.argsort(-gains, kind="stable")[: 4 * limit].tolist():
        rows = parities_of(index)
        moves.setdefault(frozenset(map(bytes, rows)), Move(tactic, rows, int(gains[index])))
        if len(moves) == limit:
            break
    return list(moves.values())


@dataclass(frozen=True)
class Proposal:
    moves: Sequence[Any]
    """Alternatives, each for the state as it was given: `Move`s, or on logic `xag.Move`s."""
    tries: int = 1
    """How many placements were examined."""
    work: int = 1_000_000
    """A deterministic estimate of the effort, in units of about a nanosecond."""


class Tactic(Protocol):
    """A source of moves. It keeps no state between calls, which may come from several threads.

    Its state is a `PhasePolynomial`, or an `Xag` if it has the attribute `view = "logic"`.
    """

    @property
    def name(self) -> str: ...

    def propose(self, state: Any, rng: np.random.Generator, limit: int, /) -> Proposal:
        """Up to `limit` moves, best first, within a fraction of a second."""


class Credit(NamedTuple):
    """What one tactic did on the way to a result."""

    hits: int = 0
    gain: int = 0
    """Negative if it climbed so that others could descend."""

    def plus(self, other: Credit) -> Credit:
        return Credit(self.hits + other.hits, self.gain + other.gain)


def apportioned(gain: int, savings: Mapping[str, Credit], saved: int) -> dict[str, Credit]:
    """Shares of a gain, by the parts that `savings` have in all that was `saved`, in any unit."""
    whole = max(saved, sum(max(0, each.gain) for each in savings.values()), 1)
    shares, running = {}, 0
    for name, (hits, own) in savings.items():
        before, running = running, running + max(0, own)
        shares[name] = Credit(hits, gain * running // whole - gain * before // whole)
    return shares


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
