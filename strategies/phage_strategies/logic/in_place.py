"""The search on stretches that are no oracles, such as adders that work in place.

There a network is of use only if each of its ANDs can be erased once its inputs are gone. The
search does not know that, so it runs several times, and ANDs are added where a result needs them.
"""

from __future__ import annotations

import random
from dataclasses import dataclass, field

from phage.plugin import Budget, Context, LogicSearch, Strategy, logic, xag
from phage_strategies.ands.derivation import Deriver
from phage_strategies.ands.gadgets import and_price
from phage_strategies.ands.growth import Settings, Style

_RESTARTS, _PATIENCE = 8, 3
"""The most searches, and the most in a row that bring nothing."""
_LARGEST = 320
"""In atoms. The verifier is given no moves here, and must compare the two networks by itself."""
_PAIRS, _COMPLETING = 1000, 3e8


@dataclass
class Searching:
    """A source of further networks for the pass `ands`."""

    context: Context
    strategy: Strategy
    _found: list[tuple[logic.Network, LogicSearch]] = field(default_factory=list)

    def networks(
        self, known: list[logic.Network], bound: int, budget: Budget
    ) -> list[logic.Network]:
        """Each has fewer ANDs than all before it, and can be erased."""
        plain, self._found = known[0], []
        fewest = min(len(each.ands) for each in known if each is plain or logic.schedule(each))
        if plain.atoms > _LARGEST or xag.is_quadratic(start := xag.of_forms(plain)):
            return []
        last = -1
        for seed, share in enumerate(budget.split([1] * _RESTARTS)):
            if seed > last + _PATIENCE or fewest <= max(bound, 1) or self.context.stopped:
                break
            search = self.context.search_logic(start, self.strategy, share, seed=seed)
            new = xag.as_forms(search.best, plain) if search.cost < fewest else None
            if new is not None and logic.schedule(new) is None:
                new = self._completed(new, plain, seed, share)
            if new is not None and len(new.ands) < fewest:
                fewest, last = len(new.ands), seed
                self._found.append((new, search))
        return [network for network, _ in self._found]

    def chosen(self, network: logic.Network) -> None:
        """Credit the search that led to it, if one did. Its phases may have been traded since."""
        price = and_price(self.context.identities)
        for found, search in self._found:
            if len(found.ands) == len(network.ands):
                self.context.credit(
                    {n: (hits, price * g) for n, (hits, g) in search.credit.items()}
                )

    def _completed(
        self, network: logic.Network, plain: logic.Network, seed: int, budget: Budget
    ) -> logic.Network | None:
        work = _COMPLETING * min(1, _RESTARTS * budget.effort)
        settings = Settings(Style.CHAINS, _PAIRS, _LARGEST, work, lambda: self.context.stopped)
        completed = Deriver(network, [plain], random.Random(seed)).erasable(network, settings)
        return completed if completed and logic.schedule(completed) else None
