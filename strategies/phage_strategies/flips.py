"""The `flips` strategy: a random walk among the ways to write a polynomial as CCZs.

The method is flip-graph search (Khoruzhii, Gelß and Pokutta, arXiv:2602.15285). The moves are the
library's identities between a few CCZs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from phage.plugin import (
    Credit,
    CubicForm,
    Search,
    Strategy,
    Tally,
    apportioned,
    cubic,
    hookimpl,
    option,
)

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
        first = _Record(start, {})
        records = list(self._records(search, first)) if len(start.cczs) > 1 else [first]
        form, known = records[-1].form, search.form or start
        search.offer_form(form, self.name, records[-1].shares(start, known.cost - form.cost))
        if search.objective == "t":
            self._hand_over(search, records)

    def _records(self, search: Search, start: _Record) -> Iterator[_Record]:
        """The start, each form with fewer CCZs than any before, and the last with as few."""
        rules = _Rules(search)
        walk, best, idle = cubic.Rewriter(start.form, search.rng), start, 0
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
                rules.go_level(walk, tally.tries, _KEEPS[number // 8 % len(_KEEPS)])
            idle, fewest = idle + 1, len(best.form.cczs)
            if len(walk) <= fewest:
                best = _Record(walk.form, rules.savings())
            if len(walk) < fewest:
                idle = 0
                yield best
            if len(walk) < len(best.form.cczs) + self.margin:
                rules.go_uphill(walk)
        yield best
        rules.charge()

    def _hand_over(self, search: Search, records: list[_Record]) -> None:
        """Fewer CCZs need not mean fewer T gadgets, so the earlier forms are candidates too.

        In a new start the CCZs are left apart, as a descent finds better ways to join them.
        """
        if self.restart:
            polynomial, record = records[-1].form.expanded(), records[-1]
        else:
            joined = ((cubic.to_gadgets(record.form), record) for record in records[::-1])
            polynomial, record = min(joined, key=lambda pair: len(pair[0]))
        if (gain := len(search.polynomial) - len(polynomial)) > 0 or self.restart:
            with search.tally(self.name) as tally:
                search.replace(polynomial, self.name, record.shares(records[0].form, gain))
                tally.hits, tally.gain = 1, gain


class _Record(NamedTuple):
    form: CubicForm
    savings: dict[str, Credit]
    """The hits so far of each rule that lowers the number of CCZs, and the CCZs that they saved."""

    def shares(self, start: CubicForm, gain: int) -> dict[str, Credit]:
        saved = len(start.cczs) - len(self.form.cczs)
        return apportioned(gain, self.savings, saved) if saved > 0 and gain > 0 else {}


class _Rules:
    """Each of the user's has tries and random numbers of its own, and shifts no other's."""

    def __init__(self, search: Search) -> None:
        self._search, own = search, search.identities.user_names
        rules = cubic.rules_of(search.identities)
        library = [rule for rule in rules if rule.name not in own]
        self._level = [cubic.RuleSet([rule for rule in library if rule.gain >= 0])]
        self._uphill = [cubic.RuleSet([rule for rule in library if rule.gain < 0])]
        for rule in (rule for rule in rules if rule.name in own):
            (self._level if rule.gain >= 0 else self._uphill).append(cubic.RuleSet([rule]))

    def go_level(self, walk: cubic.Rewriter, tries: int, keep: float) -> None:
        for own in self._level[1:]:
            walk.rewrite(own, tries // 4, keep=keep, rng=self._search.stream(own.rules[0].name))
        walk.rewrite(self._level[0], tries, keep=keep)

    def go_uphill(self, walk: cubic.Rewriter) -> None:
        before = len(walk)
        for own in self._uphill[1:]:
            if (rng := self._search.stream(own.rules[0].name)).integers(len(self._uphill)) == 0:
                walk.rewrite(own, _TRIES_PER_CCZ, most=1, rng=rng)
        if len(walk) == before:
            walk.rewrite(self._uphill[0], _TRIES_PER_CCZ, most=1)

    def savings(self) -> dict[str, Credit]:
        savings: defaultdict[str, Credit] = defaultdict(Credit)
        for rule, _, hits in self._counts():
            if rule.gain > 0 and hits:
                savings[rule.name] = savings[rule.name].plus(Credit(hits, hits * rule.gain))
        return savings

    def charge(self) -> None:
        for rule, tries, hits in self._counts():
            self._search.charge(rule.name, Tally(tries, hits))

    def _counts(self) -> Iterator[tuple[cubic.Rule, int, int]]:
        for each in (*self._level, *self._uphill):
            yield from zip(each.rules, each.tries.tolist(), each.hits.tolist(), strict=True)


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Flips]
