"""The `paper` strategy: each identity in turn, on wires drawn at random."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import groupby

from phage.plugin import Search, Strategy, WireSweep, acting_identities, hookimpl, option

_BATCH = 20_000
"""The most trials between two looks at the budget."""
_MOST_PASSES = 20


@dataclass(frozen=True)
class Paper(Strategy):
    """The paper's 64 identities and the user's, each on R random subsets of the wires."""

    name = "paper"

    R: int = option(20_000, "How many subsets to try for each identity.", minimum=0)
    selection: str = option(
        "uniform",
        "How wires are drawn: all alike, or favouring those with many T gadgets.",
        choices=("uniform", "biased"),
    )
    passes: int | None = option(
        None,
        "How many passes share the R subsets, of which the best is kept. "
        "By default one, unless R is several times the number of subsets.",
        minimum=1,
    )

    def run(self, search: Search) -> None:
        """A pass is greedy, so the order of the identities matters. Later passes shuffle it."""
        trials = math.ceil(self.R * search.effort)
        subsets = max(1, math.comb(search.polynomial.wires, 5))
        passes = max(1, min(self.passes or min(trials // subsets, _MOST_PASSES), trials))
        lowest = search
        for index in range(passes):
            fork = search.fork()
            self._pass(fork, (trials + index) // passes, shuffled=index > 0)
            search.join(fork)
            lowest = min(lowest, fork, key=lambda branch: len(branch.polynomial))
            if search.stopped:
                break
        search.adopt(lowest)

    def _pass(self, search: Search, trials: int, shuffled: bool) -> None:
        identities = acting_identities(search.identities, tag="paper")
        order = [(each.name, pattern) for each in identities for pattern in each.instances]
        if shuffled:
            search.rng.shuffle(order)
        sweep = WireSweep(search.polynomial, search.rng, biased=self.selection == "biased")
        for name, group in groupby(order, key=lambda entry: entry[0]):
            for _, pattern in group:
                left = trials
                while left > 0 and not search.stopped:
                    search.charge(name, sweep.run(pattern, min(_BATCH, left)))
                    left -= _BATCH
            if len(changes := sweep.take_changes()):
                search.toggle(changes, name)


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Paper]
