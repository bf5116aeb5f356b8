"""The default strategy on logic."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Search, Strategy, Tactic, option


@dataclass(frozen=True)
class Sweeps(Strategy):
    """On logic: every tactic in turn, and then ever longer walks."""

    name = "sweeps"
    rounds: int = option(3, "How many.", minimum=0)

    def run(self, search: Search) -> None:
        for tactic in search.tactics(["table", "merge", *["resubstitute"] * self.rounds]):
            _try(search, tactic)


def _try(search: Search, tactic: Tactic) -> None:
    if not search.stopped and (moves := search.propose(tactic)):
        search.apply(moves[0])
