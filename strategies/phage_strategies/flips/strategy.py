"""The `flips` strategy: a random walk among the ways to write a polynomial as CCZs.

The method is flip-graph search (Khoruzhii, Gelß and Pokutta, arXiv:2602.15285). The moves are the
library's identities between a few CCZs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from phage.plugin import CubicForm, Search, Strategy, cubic, option

_TRIES_PER_CCZ = 500
"""In one round, between two moves uphill."""
_MOST_TRIES = 300_000
_KEEPS = (0.25, 0.15, 0.08)
"""Values for `Rewriter.rewrite`, taken in turn for some rounds each."""
_WORK_PER_TRY = 120
_WORK_PER_GADGET = 20_000


@dataclass(frozen=True)
class Flips(Strategy):
    """Lower the number of CCZs by a random walk over identities between them."""

    name = "flips"

    rounds: int = option(
        60,
        "Rounds in a row without a gain after which to give up. With a time limit and the "
        "objective ccz, the walk goes on until the time is up.",
        minimum=1,
    )
    margin: int = option(2, "How many CCZs the walk may climb above its best.", minimum=0)
    restart: bool = option(
        False, "Go on from the result even if it has more T gadgets, as a new start for `todd`."
    )

    def run(self, search: Search) -> None:
        with search.tally(self.name) as tally:
            tally.work = _WORK_PER_GADGET * len(search.polynomial)
            start = cubic.recover_form(search.polynomial)
        if search.form is not None and search.form.cost < start.cost:
            start = cubic.joined(start.wires, search.form)
        forms = list(self._records(search, start)) if len(start.cczs) > 1 else [start]
        search.offer_form(forms[-1], self.name)
        if search.objective == "t":
            self._hand_over(search, forms)

    def _records(self, search: Search, start: CubicForm) -> Iterator[CubicForm]:
        """The start, each form with fewer CCZs than any before, and the last with as few."""
        rules = cubic.rules_of(search.identities)
        level = cubic.RuleSet([rule for rule in rules if rule.gain >= 0])
        uphill = cubic.RuleSet([rule for rule in rules if rule.gain < 0])
        walk, best, idle = cubic.Rewriter(start, search.rng), start, 0
        endless = search.objective == "ccz" and search.seconds_left is not None
        yield start
        for number in count():
            if (
                search.stopped
                or len(walk) < 2
                or (idle >= self.rounds * search.effort and not endless)
            ):
                break
            with search.tally(self.name) as tally:
                tally.tries = min(_TRIES_PER_CCZ * len(walk), _MOST_TRIES)
                tally.work = tally.tries * (_WORK_PER_TRY + len(walk) // 2)
                walk.rewrite(level, tally.tries, keep=_KEEPS[number // 8 % len(_KEEPS)])
            idle += 1
            if len(walk) < len(best.cczs):
                idle = 0
                yield walk.form
            if len(walk) <= len(best.cczs):
                best = walk.form
            if len(walk) < len(best.cczs) + self.margin:
                walk.rewrite(uphill, _TRIES_PER_CCZ, most=1)
        yield best
        for rule_set in (level, uphill):
            for rule, hits in zip(rule_set.rules, rule_set.hits.tolist(), strict=True):
                with search.tally(rule.name) as tally:
                    tally.hits = hits

    def _hand_over(self, search: Search, forms: list[CubicForm]) -> None:
        """Fewer CCZs need not mean fewer T gadgets, so the earlier forms are candidates too.

        In a new start the CCZs are left apart, as a descent finds better ways to join them.
        """
        if self.restart:
            polynomial = forms[-1].expanded()
        else:
            polynomial = min(map(cubic.to_gadgets, forms[::-1]), key=len)
        if (gain := len(search.polynomial) - len(polynomial)) > 0 or self.restart:
            with search.tally(self.name) as tally:
                search.replace(polynomial, self.name)
                tally.hits, tally.gain = 1, gain
