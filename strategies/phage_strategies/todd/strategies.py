"""The `tohpe` and `todd` strategies."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, option
from phage_strategies.todd.descent import Policy, descend

_IDLE_WORK = 4e7
_IDLE_MOVES = 50


@dataclass(frozen=True)
class Tohpe(Strategy):
    """Shift sets of gadgets whose second moment is zero, for as long as that gains."""

    name = "tohpe"

    def run(self, search: Search) -> None:
        descend(search, Policy(todd=False), self.name)


@dataclass(frozen=True)
class Todd(Strategy):
    """Run `tohpe`, and go on with all the shifts that cancel a pair of gadgets."""

    name = "todd"

    patience: int | None = option(
        None,
        f"Sideways moves in a row after which to give up. By default up to {_IDLE_MOVES}, and "
        "fewer the more they cost.",
        minimum=0,
    )

    def run(self, search: Search) -> None:
        if self.patience is None:
            policy = Policy(patience=_IDLE_MOVES, idle_work=_IDLE_WORK * search.effort)
        else:
            policy = Policy(patience=self.patience)
        descend(search, policy, self.name)
