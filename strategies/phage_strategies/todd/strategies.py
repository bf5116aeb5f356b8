"""The `tohpe` and `todd` strategies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from phage.plugin import Search, Strategy, option
from phage_strategies.todd.descent import Descent, Policy
from phage_strategies.todd.pieces import Piece, runs
from phage_strategies.todd.points import Points

_LONGEST = 20_000


@dataclass(frozen=True)
class Tohpe(Strategy):
    """Shift sets of gadgets whose second moment is zero, for as long as that gains."""

    name: ClassVar[str] = "tohpe"

    def run(self, search: Search) -> None:
        descend(search, Policy(todd=False), self.name)


@dataclass(frozen=True)
class Todd(Strategy):
    """Run `tohpe`, and go on with all the shifts that cancel a pair of gadgets."""

    name: ClassVar[str] = "todd"

    patience: int = option(0, "Sideways moves in a row after which to give up.", minimum=0)

    def run(self, search: Search) -> None:
        descend(search, Policy(patience=self.patience), self.name)


def descend(search: Search, policy: Policy, name: str) -> None:
    for piece in runs(search.polynomial, _LONGEST):
        if search.stopped:
            return
        points = Descent(Points.of(piece.polynomial, search.rng), policy, search).run()
        hand_over(search, piece, points, name)


def hand_over(search: Search, piece: Piece, points: Points, name: str) -> None:
    change = points.polynomial().toggled(piece.polynomial.parities)
    search.toggle(piece.lifted(change.parities), name)


@dataclass(frozen=True)
class Explore(Strategy):
    """Try many descents by `tohpe` and `todd`."""

    name: ClassVar[str] = "explore"

    def run(self, search: Search) -> None:
        if len(search.polynomial) > 5000:
            return
        with search.limited(work=search.effort * min(3e9, 3e4 * len(search.polynomial) ** 2)):
            while len(search.polynomial) and not search.stopped:
                fork = search.fork()
                descend(fork, Policy(patience=10), self.name)
                search.join(fork)
        search.restore_best()
