"""Strategies that choose among the moves of any tactics, those from YAML included."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from phage.plugin import Move, Search, Strategy, Tactic, hookimpl, option


@dataclass(frozen=True)
class _Chooser(Strategy):
    tactics: tuple[str, ...] = option((), "The tactics and identities to use; else all.")
    match: str = option("parities", "Where identities are placed.", choices=("parities", "wires"))
    seeks_all: ClassVar[bool] = False
    """Whether the library's identities, if named, seek their whole sides as the user's do."""

    def _begin(self, search: Search) -> _Tactics:
        """Find the tactics, and replace the sides of identities that are present in full."""
        tactics = search.tactics(self.tactics, self.match)
        self._replace_sides(search)
        guests = set() if self.tactics else search.own_tactics()
        hosts = [tactic for tactic in tactics if tactic.name not in guests] or tactics
        return _Tactics(hosts, [tactic for tactic in tactics if tactic not in hosts])

    def _replace_sides(self, search: Search) -> bool:
        if search.view != "parities":
            return False
        before, own = len(search.state), search.own_identities(self.tactics)
        search.replace_sides([each for each in own if each.users or self.seeks_all], self.match)
        return len(search.state) < before


class _Tactics(NamedTuple):
    hosts: list[Tactic]
    guests: list[Tactic]
    """The user's identities, where they come on top of all the others. They are asked aside, so
    that one that never fires changes nothing."""

    def ranked(self, search: Search, limit: int) -> list[Move]:
        """The best moves of all the tactics."""
        moves = [
            move
            for tactics, aside in ((self.hosts, False), (self.guests, True))
            for tactic in tactics
            if not search.stopped
            for move in search.propose(tactic, limit, aside=aside)
        ]
        return sorted(moves, key=lambda move: -move.gain)[:limit]

    def serve_guests(self, search: Search, step: int) -> None:
        """Give each as many turns as a host has on average, and make no move of it that climbs."""
        for guest in () if step % len(self.hosts) else self.guests:
            if (moves := search.propose(guest, aside=True)) and moves[0].gain >= 0:
                search.apply(moves[0])


def _steps(search: Search, steps: int) -> int:
    return math.ceil(steps * search.effort)


@dataclass(frozen=True)
class Greedy(_Chooser):
    """Make the move that gains the most, until none gains."""

    name = "greedy"
    seeks_all = True
    sideways: int = option(0, "How many moves in a row may gain nothing.", minimum=0)

    def run(self, search: Search) -> None:
        tactics = self._begin(search)
        while self._descend(search, tactics) and self._replace_sides(search):
            pass

    def _descend(self, search: Search, tactics: _Tactics) -> bool:
        """Returns whether any move was made."""
        start, idle = search.state, 0
        while (moves := tactics.ranked(search, 1)) and moves[0].gain >= 0:
            if not moves[0].gain and idle >= self.sideways:
                break
            before = len(search.state)
            search.apply(moves[0])
            idle = 0 if len(search.state) < before else idle + 1
            if idle > self.sideways:  # the gain that was promised did not come
                break
        return search.state is not start


@dataclass(frozen=True)
class Anneal(_Chooser):
    """Try random tactics, and accept uphill moves less and less often."""

    name = "anneal"
    steps: int = option(300, "How many moves to try.", minimum=1)
    temperature: float = option(1.0, "At the start, in T gates or ANDs. It falls to 0.", minimum=0)

    def run(self, search: Search) -> None:
        tactics, steps = self._begin(search), _steps(search, self.steps)
        for step in range(steps):
            if search.stopped:
                break
            heat = self.temperature * (1 - step / steps)
            tactics.serve_guests(search, step)
            if moves := search.propose(tactics.hosts[search.rng.integers(len(tactics.hosts))], 4):
                gains = np.array([move.gain for move in moves])
                move = moves[int(np.argmax(gains + heat * search.rng.gumbel(size=len(moves))))]
                if move.gain >= -heat * search.rng.exponential():
                    search.apply(move)
        search.restore_best()


@dataclass(frozen=True)
class Beam(_Chooser):
    """Keep the several best states at each step, and try moves from all of them."""

    name = "beam"
    width: int = option(4, "How many states are kept.", minimum=1)
    patience: int = option(3, "Stop after this many steps in a row without gain.", minimum=1)

    def run(self, search: Search) -> None:
        tactics, beam, idle = self._begin(search), [search.fork()], 0
        seen = {search.key()}
        while beam and idle < self.patience and not search.stopped:
            before = len(search.best)
            options = [(s, move) for s in beam for move in tactics.ranked(s, self.width)]
            options.sort(key=lambda pair: len(pair[0].state) - pair[1].gain)
            parents, beam = beam, self._advance(options, seen)
            for state in parents + beam:
                search.join(state)
            idle = 0 if len(search.best) < before else idle + 1
        search.restore_best()

    def _advance(self, options: list[tuple[Search, Move]], seen: set[Hashable]) -> list[Search]:
        beam: list[Search] = []
        for state, move in options:
            key = state.key(move)
            if key not in seen and len(beam) < self.width:
                seen.add(key)
                beam.append(state.fork())
                beam[-1].apply(move)
        return beam


@dataclass(frozen=True)
class Bandit(_Chooser):
    """Pick each next tactic by its recent gain for a unit of work."""

    name = "bandit"
    steps: int = option(300, "How many times a tactic is asked for a move.", minimum=1)
    exploration: float = option(0.5, "The gain with which every tactic is credited.", minimum=0)
    memory: float = option(20.0, "Steps after which a result counts for half.", minimum=1)

    def run(self, search: Search) -> None:
        """Thompson sampling, with each tactic's gain as a Poisson process in its work."""
        everyone = self._begin(search)
        tactics = everyone.hosts
        gains, work = np.zeros(len(tactics)), np.zeros(len(tactics))
        for step in range(_steps(search, self.steps)):
            if search.stopped:
                break
            everyone.serve_guests(search, step)
            rates = search.rng.gamma(gains + self.exploration) / (work + 1)
            arm, before = step if step < len(tactics) else int(np.argmax(rates)), search.work
            moves = search.propose(tactics[arm])
            gains, work = (values * 0.5 ** (1 / self.memory) for values in (gains, work))
            work[arm] += max(1, search.work - before)
            if moves and moves[0].gain >= 0:
                search.apply(moves[0])
                gains[arm] += moves[0].gain


@hookimpl
def phage_strategies() -> list[type[Strategy]]:
    return [Greedy, Anneal, Beam, Bandit]
