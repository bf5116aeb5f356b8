"""What a strategy may do on any view: list tactics, ask them for moves, and make those."""

from __future__ import annotations

import copy
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

import numpy as np

from phage.errors import InputError, suggest
from phage.search.setting import Setting
from phage.tactics.moves import Credit, Proposal, Tactic, Tally
from phage.tactics.streams import side_stream

if TYPE_CHECKING:
    from phage.identities import Library

Credits = Mapping[str, Credit]
StateT = TypeVar("StateT", bound=Sized)
MoveT = TypeVar("MoveT")


class Position(NamedTuple, Generic[StateT]):
    value: StateT
    path: tuple[Any, Any] | None = None
    """The last move, and the path before it."""
    credit: Credits = MappingProxyType({})


def credited(before: Credits, by: str, gain: int, shares: Credits) -> Credits:
    """With one more step, whose gain goes to `by` as far as the shares do not account for it."""
    after, rest = dict(before), gain - sum(share.gain for share in shares.values())
    for name, share in (*shares.items(), (by, Credit(int(bool(rest)), rest))):
        if any(share):
            after[name] = after.get(name, Credit()).plus(share)
    return after


class BaseSearch(ABC, Generic[StateT, MoveT]):
    """The current and the best state, a random generator, and a budget.

    The length of a state is what the search lowers: T gadgets on parities, and ANDs on logic.
    """

    view: str
    """Either "parities" or "logic"."""

    def __init__(
        self,
        state: StateT,
        setting: Setting | None = None,
        *,
        seed: int | Sequence[int] = 0,
        deadline: float | None = None,
        effort: float = 1.0,
    ) -> None:
        self.rng = np.random.default_rng(seed)
        self.effort = effort
        """The share of its usual work that a strategy should spend; below 1 in a window."""
        self.tallies: defaultdict[str, Tally] = defaultdict(Tally)
        self.work = 0
        """Work spent so far, in the deterministic units of `Proposal.work`."""
        self._setting = setting or Setting()
        self._state = self._best = Position(state)
        self._streams: dict[str, np.random.Generator] = {}
        self._deadline = deadline
        self._work_limit = float("inf")
        self._jobs = self._setting.jobs

    @abstractmethod
    def tactics(self, names: Sequence[str] = (), match: str = "parities") -> list[Tactic]:
        """The named tactics, or all that act on this view."""

    @abstractmethod
    def own_tactics(self) -> set[str]:
        """The names of those that come from the user's identities."""

    @abstractmethod
    def apply(self, move: MoveT) -> None:
        """Check one move and make it."""

    @abstractmethod
    def key(self, move: MoveT | None = None) -> Hashable:
        """It tells the current state, or the one that a move would lead to, from all others."""

    @property
    def state(self) -> StateT:
        return self._state.value

    @property
    def best(self) -> StateT:
        """The shortest state seen. It is the search's result, wherever the strategy ends."""
        return self._best.value

    @property
    def cost(self) -> int:
        """Of the result so far."""
        return len(self.best)

    @property
    def credit(self) -> dict[str, Credit]:
        """What each tactic did on the way to the result. The gains add up to the search's own."""
        return dict(self._best.credit)

    @property
    def objective(self) -> str:
        """On parities "t" or "ccz". On logic "t", or "depth" if no move may deepen the network."""
        return self._setting.objective

    @property
    def identities(self) -> Library:
        """The proved identities: the library's and the user's."""
        return self._setting.library

    @property
    def has_user_identities(self) -> bool:
        """Whether the user brought any. Asking does not load the library."""
        return bool(self._setting.user_identities)

    @property
    def seconds_left(self) -> float | None:
        """None without a time limit. With one, a strategy is welcome to use all of it."""
        return None if self._deadline is None else max(0.0, self._deadline - time.monotonic())

    @property
    def work_left(self) -> float:
        return self._work_limit - self.work

    @property
    def stopped(self) -> bool:
        """Whether time or work has run out, or the user has interrupted."""
        return self.work_left <= 0 or self.seconds_left == 0 or self._setting.interrupt.is_set()

    def stream(self, name: str) -> np.random.Generator:
        """A generator for that name alone. Drawing from it changes no other random choice."""
        if name not in self._streams:
            self._streams[name] = side_stream(self.rng, name)
        return self._streams[name]

    def propose(self, tactic: Tactic, limit: int = 1, *, aside: bool = False) -> Sequence[MoveT]:
        """Ask a tactic for moves on the current state, and charge its work.

        Asking `aside` uses the tactic's own stream, and spends nothing of the budget.
        """
        start, rng = time.perf_counter(), self.stream(tactic.name) if aside else self.rng
        proposal = self._ask(tactic, rng, limit)
        tally = Tally(tries=proposal.tries, work=proposal.work, seconds=time.perf_counter() - start)
        self.charge(tactic.name, tally, aside=aside)
        return proposal.moves

    def restore_best(self) -> None:
        self._state = self._best

    @contextmanager
    def tally(self, tactic: str) -> Iterator[Tally]:
        """Time a stretch of work. Fill in the tally, and it is added to the tactic's."""
        tally, start = Tally(), time.perf_counter()
        yield tally
        tally.seconds = time.perf_counter() - start
        self.charge(tactic, tally)

    def charge(self, tactic: str, tally: Tally, *, aside: bool = False) -> None:
        """Add to a tactic's tally and, unless it was done `aside`, spend the work."""
        self.tallies[tactic].add(tally)
        self.work += 0 if aside else tally.work

    @contextmanager
    def limited(self, work: float | None = None, seconds: float | None = None) -> Iterator[None]:
        """Tighten the budget for a while. `seconds` counts only if the run has a time limit."""
        saved = self._work_limit, self._deadline
        if work is not None:
            self._work_limit = min(self._work_limit, self.work + work)
        if seconds is not None and self._deadline is not None:
            self._deadline = min(self._deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self._work_limit, self._deadline = saved

    def fork(self, stream: str | None = None) -> Self:
        """An independent search from here, with its own generator. `join` it when it is done.

        That is seeded from `rng`, or else from the `stream` of the given name.
        """
        child, rng = copy.copy(self), self.rng if stream is None else self.stream(stream)
        child.rng, child._streams = np.random.default_rng(rng.integers(1 << 63)), {}
        child.tallies, child.work, child._work_limit = defaultdict(Tally), 0, self.work_left
        child._best = self._state
        return child

    def join(self, child: Self, *, aside: bool = False) -> None:
        """Take over a fork's tallies and work so far, and its best results if they are better.

        A fork that ran `aside` spends nothing of this search's budget, and wins a tie.
        """
        for name, tally in child.tallies.items():
            self.tallies[name].add(tally)
        self.work += 0 if aside else child.work
        child._work_limit -= child.work
        child.tallies, child.work = defaultdict(Tally), 0
        if len(child.best) < len(self.best) + aside:
            self._best = child._best

    def adopt(self, child: Self) -> None:
        """Go to where a fork now stands."""
        self._state = child._state

    def branch(self, runs: Sequence[Callable[[Self], None]]) -> list[Self]:
        """Give each callable a fork and an equal share of the budget, in parallel, and join them.

        The outcome does not depend on the number of jobs.
        """
        children = [self.fork() for _ in runs]
        workers = max(1, min(self._jobs, len(runs)))

        def explore(index: int) -> None:
            child, rounds = children[index], -((index - len(runs)) // workers)
            child._jobs = self._jobs // workers
            with child.limited(child.work_left / len(runs), (child.seconds_left or 0) / rounds):
                runs[index](child)

        if workers == 1:
            list(map(explore, range(len(runs))))
        else:
            with ThreadPoolExecutor(workers) as pool:
                list(pool.map(explore, range(len(runs))))
        for child in children:
            self.join(child)
        return children

    def moves_to_best(self) -> list[MoveT]:
        """The moves from the start to `best`. On parities, only a traced run keeps them."""
        moves, path = [], self._best.path
        while path is not None:
            move, path = path
            moves.append(move)
        return moves[::-1]

    def _step(self, after: StateT, move: MoveT | None, by: str, shares: Credits) -> None:
        """Go to a checked state. A move is given if it is to be kept."""
        value, path, credit = self._state
        credit = credited(credit, by, len(value) - len(after), shares)
        self._state = Position(after, None if move is None else (move, path), credit)
        if self._rank(after) < self._rank(self.best):
            self._best = self._state
            self._setting.on_best(len(after))

    def _rank(self, state: StateT) -> tuple[int, ...]:
        """Its length, and then whatever breaks a tie."""
        return (len(state),)

    def _ask(self, tactic: Tactic, rng: np.random.Generator, limit: int) -> Proposal:
        return tactic.propose(self.state, rng, limit)

    def _plugged(self) -> dict[str, Tactic]:
        """The tactics written in Python. One that names no `view` acts on parities."""
        known = self._setting.tactics.items()
        return {name: t for name, t in known if getattr(t, "view", "parities") == self.view}

    def _unknown(self, name: str, known: Mapping[str, Tactic]) -> InputError:
        if name in self._setting.tactics or name in self.identities:
            return InputError(f"'{name}' cannot act on {self.view}")
        return InputError(f"unknown tactic '{name}'{suggest(name, known)}")
