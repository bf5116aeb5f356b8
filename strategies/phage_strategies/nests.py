"""The `nests` strategy: a random walk whose only moves are identities from YAML."""

from __future__ import annotations

import math
from dataclasses import dataclass

from phage.plugin import ParityWalk, Search, Strategy, acting_identities, hookimpl, option

_PATIENCE = 300
"""A walk ends when it has gained nothing in this many steps for each T gadget."""
_COOL, _WARM = 0.6, 1.0
_VARIETY = 0.3
"""The first walk is the quickest way down. If there is time for more, they are warmer and give this
share of their turns to the longer identities, which is slower but gets out of more dead ends."""
_WORK_A_STEP = 600
_REPORT_WORK = 3e8
_REPORT_WORK_A_WORD = 400
"""Progress is handed to the search at intervals that grow, and are worth the cost of doing so."""


@dataclass(frozen=True)
class Nests(Strategy):
    """Walk by the identities of the library and the user, matched on any parities."""

    name = "nests"

    steps: int | None = option(
        None, "Placements to try. By default it follows the size, or the time limit.", minimum=0
    )
    temperature: float | None = option(
        None,
        "A move that adds k T gates is made with probability exp(-k/temperature). By default "
        f"{_COOL:g} in the first walk, and {_WARM:g} in later ones.",
        minimum=0,
    )
    identities: tuple[str, ...] = option((), "The only identities to use; else all.")

    def run(self, search: Search) -> None:
        """Walk from the same start again and again, and go to where the lowest walk ended."""
        own = [search.identities.patterns(name) for name in self.identities]
        search.replace_sides(own or search.own_identities())
        identities = own or acting_identities(search.identities)
        left, lowest = self._budget(search), None
        while left > 0 and not search.stopped:
            fork = search.fork()
            heat, variety = (_COOL, 0.0) if lowest is None else (_WARM, _VARIETY)
            walk = ParityWalk(fork.polynomial, identities, fork.rng, variety)
            spent = self._walk(
                fork, walk, left, heat if self.temperature is None else self.temperature
            )
            search.join(fork)
            if lowest is None or len(fork.polynomial) < len(lowest.polynomial):
                lowest = fork
            left = left - spent if spent and len(fork.polynomial) else 0
        if lowest is not None:
            search.adopt(lowest)

    def _budget(self, search: Search) -> float:
        if self.steps is not None:
            return self.steps * search.effort
        if search.seconds_left is not None:
            return math.inf
        t_count = len(search.polynomial)
        return search.effort * max(min(5000 * t_count, 600_000), 12 * t_count)

    def _walk(self, search: Search, walk: ParityWalk, budget: float, temperature: float) -> int:
        """One walk, until it stalls. Returns the steps that it took."""
        cost = _REPORT_WORK_A_WORD * search.polynomial.parities.size
        spent = last_gain = reported = 0
        while not search.stopped:
            end = min(budget, last_gain + _PATIENCE * walk.t_count)
            steps = math.ceil(min(end - spent, search.work_left / _WORK_A_STEP))
            if not (tallies := walk.run(steps, temperature)):
                break
            for name, tally in tallies.items():
                search.charge(name, tally, aside=name in walk.guests)
                spent += 0 if name in walk.guests else tally.tries
            if any(tally.gain for tally in tallies.values()):
                last_gain = spent
            if search.work - reported > max(cost, min(_REPORT_WORK, reported / 3)):
                search.toggle(walk.take_changes(), self.name, walk.take_credit())
                reported = search.work
        search.toggle(walk.take_changes(), self.name, walk.take_credit())
        return spent


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Nests]
