"""The `paper` strategy: each identity in turn, on wires drawn at random."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import groupby, product

from phage.plugin import Credit, Search, Strategy, WireSweep, acting_identities, hookimpl, option

_BATCH = 20_000
"""The most trials between two looks at the budget."""
_MOST_PASSES = 20
"""By default there are as many rounds as `R` holds the number of subsets of wires, up to this."""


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
        search.replace_sides(search.own_identities())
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
        """The user's identities come first, and draw their wires apart from the paper's."""
        identities = acting_identities(search.identities, tag="paper")
        own, papers = (
            [
                (each, pattern)
                for each in identities
                if each.users == users
                for pattern in each.instances
            ]
            for users in (True, False)
        )
        if shuffled:
            search.rng.shuffle(papers)
        sweep = WireSweep(search.polynomial, search.rng, biased=self.selection == "biased")
        for identity, group in groupby([*own, *papers], key=lambda entry: entry[0]):
            name, credit = identity.name, Credit()
            rng = search.stream(name) if identity.users else None
            for (_, pattern), done in product(group, range(0, trials, _BATCH)):
                if not search.stopped:
                    tally = sweep.run(pattern, min(_BATCH, trials - done), rng)
                    search.charge(name, tally, aside=identity.users)
                    credit = credit.plus(Credit(tally.hits, tally.gain))
            if len(changes := sweep.take_changes()):
                search.toggle(changes, name, {name: credit})


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Paper]
