"""The default strategy on logic."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from phage.plugin import Search, Strategy, Tactic, Tally, WrongViewError, option

_OPENING = ("words", "merge", "words", "blocks", "cuts", "resubstitute", "relate", "table")
"""Those that recognise large structures come first, as local changes blur them. A table has many
XORs, so it must beat what the others reach."""
_ONCE = ("merge", "relate", "table")
_SMALL_GAIN = 0.005
"""Of the ANDs. After a sweep that gains less, the opening goes on to its next tactic."""
_SLOW, _LARGE_GAIN = "words", 0.03
"""A sweep of this one costs twenty of the others. It finds more only after so large a change."""
_LEAST_SHARE, _MEMORY = 0.05, 0.6
"""Of the work, against the best tactic's; and what each turn leaves of a tactic's record."""
_LEAST_WORK, _LEAST_WORK_PER_AND = 1e9, 3e5
_WORK_PER_NODE = 5e4
"""What the cap on work grows by, so that a very large network still gets its first sweeps."""


@dataclass(frozen=True)
class Sweeps(Strategy):
    """On logic: descend by the identities, and then share the work by each tactic's recent gain."""

    name = "sweeps"
    tactics: tuple[str, ...] = option((), "The tactics and identities to use; else all.")
    work: float = option(30.0, "The most work, in counted steps of about a second.", minimum=0)
    progress: float = option(
        0.01, "Stop when the later half of the work has saved less of the ANDs.", minimum=0
    )

    def run(self, search: Search) -> None:
        """The user's identities act on a fork, so that they cannot make the result worse."""
        if search.view != "logic":
            raise WrongViewError("acts only on logic")
        tactics, own = search.tactics(self.tactics), search.own_tactics()
        guests = [tactic for tactic in tactics if tactic.name in own]
        hosts = [tactic for tactic in tactics if tactic.name not in own]
        first = search.fork("guests")
        if guests and _descend(first, guests):
            with first.limited(seconds=(first.seconds_left or 0) / 2):
                self._search(first, guests, hosts)
        self._search(search, [], hosts)
        last = search.fork("guests")
        if guests and _descend(last, guests):
            self._search(last, guests, hosts)
        for fork in (last, first):
            search.join(fork, aside=len(fork.best) < len(search.best))
        search.restore_best()

    def _search(self, search: Search, guests: list[Tactic], hosts: list[Tactic]) -> None:
        most = search.effort * (1e9 * self.work + _WORK_PER_NODE * search.state.nodes)  # type: ignore[attr-defined]
        named = {tactic.name: tactic for tactic in hosts}
        with search.limited(work=most if search.seconds_left is None else None):
            for name in filter(named.__contains__, _OPENING):
                _descend(search, [*guests, named[name]], again=name not in _ONCE)
            turns = [_Turns(tactic) for tactic in (*guests, *hosts)]
            for each in turns:
                if (name := each.tactic.name) in _OPENING and name != "resubstitute":
                    each.clock = search.tallies.get(name, Tally()).work / _LEAST_SHARE
            self._share(search, turns)

    def _share(self, search: Search, turns: list[_Turns]) -> None:
        """Each tactic's clock runs by its work, slower the more it gains. The slowest goes next."""
        start, times, sizes = search.work, [0], [len(search.state)]
        while turns and len(search.state) and not search.stopped:
            min(turns, key=lambda each: each.clock).take(search, turns)
            times.append(spent := search.work - start)
            sizes.append(size := len(search.state))
            middle = min(bisect_right(times, spent / 2) - 1, len(times) // 2)
            least = search.effort * (_LEAST_WORK + _LEAST_WORK_PER_AND * size)
            is_early = spent < least or len(times) <= search.effort * len(turns)
            has_stalled = sizes[middle] - size <= self.progress * size
            if has_stalled and not is_early and search.seconds_left is None:
                break


@dataclass
class _Turns:
    tactic: Tactic
    clock: float = 0
    gain: float = 0
    work: float = 1
    refusals: int = 0
    """How often in a row it has offered no move. Each halves its share."""

    def take(self, search: Search, rivals: Sequence[_Turns]) -> None:
        size, before = len(search.state), search.work
        self.refusals = 0 if _move(search, self.tactic) else min(self.refusals + 1, 8)
        search.work = max(search.work, before + 1_000_000)  # even if the tactic counts nothing
        work, kept = search.work - before, 0 if self.refusals else _MEMORY
        self.gain, self.work = kept * self.gain + size - len(search.state), kept * self.work + work
        best = max(each.gain / each.work for each in rivals)
        share = max(self.gain / self.work / best if best > 0 else 0, _LEAST_SHARE)
        self.clock += work * 2**self.refusals / share


def _descend(search: Search, tactics: Sequence[Tactic], again: bool = True) -> bool:
    """Returns whether anything was gained."""
    start = len(search.state)
    for tactic in tactics:
        while _is_due(search, tactic):
            before = len(search.state)
            has_gained = _move(search, tactic) and len(search.state) < (1 - _SMALL_GAIN) * before
            if not (has_gained and again):
                break
    return len(search.state) < start


def _is_due(search: Search, tactic: Tactic) -> bool:
    if tactic.name != _SLOW or not (turns := search.history(tactic)):
        return True
    is_affordable = 3 * turns[-1].work < search.work_left
    return is_affordable and len(search.state) < (1 - _LARGE_GAIN) * turns[-1].size


def _move(search: Search, tactic: Tactic) -> bool:
    moves = () if search.stopped else search.propose(tactic)
    if is_offered := bool(moves and moves[0].gain >= 0):
        search.apply(moves[0])
    return is_offered
