"""The `paper` strategy: each identity in turn, on wires drawn at random."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

from phage.plugin import Search, Strategy, WireSweep, acting_identities, hookimpl, option

_BATCH = 20_000
"""The most trials between two looks at the budget."""


@dataclass(frozen=True)
class Paper(Strategy):
    """The paper's 64 identities and the user's, each on R random subsets of the wires."""

    name: ClassVar[str] = "paper"

    R: int = option(20_000, "How many subsets to try for each identity.", minimum=0)
    selection: str = option(
        "uniform",
        "How wires are drawn: all alike, or favouring those with many T gadgets.",
        choices=("uniform", "biased"),
    )

    def run(self, search: Search) -> None:
        trials = math.ceil(self.R * search.effort)
        sweep = WireSweep(search.polynomial, search.rng, biased=self.selection == "biased")
        for identity in acting_identities(search.identities, tag="paper"):
            for pattern in identity.instances:
                for done in range(0, trials, _BATCH):
                    if search.stopped:
                        break
                    search.charge(identity.name, sweep.run(pattern, min(_BATCH, trials - done)))
            if len(changes := sweep.take_changes()):
                search.toggle(changes, identity.name)


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Paper]
