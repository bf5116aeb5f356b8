"""What a strategy may do on any view: list tactics, ask them for moves, and make those."""

from __future__ import annotations

import copy
import math
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from phage.errors import InputError, PluginError, suggest
from phage.kernels import Array
from phage.search.setting import COMPILED, Setting
from phage.search.turns import Turn, situation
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
    gained: Array | None = None
    """Where the last gain was: nodes on logic, and rows on parities."""


class WrongViewError(InputError):
    """A strategy cannot act on the view that it was given."""


@dataclass(frozen=True)
class LeftOut:
    """Stands for a tactic that was named, but that the run is to do without."""

    name: str

    def propose(self, state: Any, rng: np.random.Generator, limit: int) -> Proposal:
        return Proposal([], 0, 0)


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
        self.turns: list[Turn] = []
        """Every call of `propose` so far, those before a fork included."""
        self._setting, self._start = setting or Setting(), len(state)
        self._turns_of: dict[str, list[Turn]] = {}
        self._offers: dict[int, tuple[MoveT, Turn]] = {}
        """The moves that were proposed on the current state, by their `id`."""
        self._measured: tuple[StateT, dict[str, float]] | None = None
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

    @abstractmethod
    def places(self) -> dict[str, Array]:
        """The "depth", "fanout" and "distance" from the last gain of each AND or T gadget."""

    def features(self, move: MoveT | None = None) -> dict[str, float]:
        """Numbers that describe the current state, or a move that was proposed on it."""
        if move is not None:
            offer = self._offers.get(id(move))
            return self._of_move(move) | {"work": offer[1].work if offer else 0}
        if self._measured is None or self._measured[0] is not self.state:
            self._measured = self.state, self._of_state()
        size = {"size": len(self.state), "start": self._start, "work": self.work}
        return self._measured[1] | size

    def history(self, tactic: Tactic) -> Sequence[Turn]:
        """Its turns, from the first."""
        return self._turns_of.get(tactic.name, ())

    def situation(self, tactic: Tactic) -> dict[str, float]:
        """The features and the history as a `Policy` takes them."""
        return situation(self.features(), self.history(tactic), self.turns)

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

    def propose(
        self, tactic: Tactic, limit: int = 1, *, aside: bool = False, where: ArrayLike | None = None
    ) -> Sequence[MoveT]:
        """Ask a tactic for moves on the current state, and charge its work.

        `where` picks some of the `places`, by a mask or by their numbers, and the tactic sees only
        those. Asking `aside` uses the tactic's own stream, and spends nothing of the budget.
        """
        meter = self._setting.meter
        before = self.situation(tactic) if meter.is_logging and where is None else None
        start, rng = time.perf_counter(), self.stream(tactic.name) if aside else self.rng
        proposal = self._ask(tactic, rng, limit, None if where is None else self._picked(where))
        turn = Turn(tactic.name, len(self.state), self.work, proposal.work, len(proposal.moves))
        self._offers |= {id(move): (move, turn) for move in proposal.moves}
        self.turns.append(turn)
        self._turns_of.setdefault(tactic.name, []).append(turn)
        if before is not None and meter.log is not None:
            meter.log.append((self.view, turn, before))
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
        self._setting.meter.add(tally.work)

    @contextmanager
    def limited(self, work: float | None = None, seconds: float | None = None) -> Iterator[None]:
        """Tighten the budget for a while. `seconds` counts only if the run has a time limit."""
        saved, before = (self._work_limit, self._deadline), self.work
        if work is not None:
            self._work_limit = min(self._work_limit, self.work + work)
        if seconds is not None and self._deadline is not None:
            self._deadline = min(self._deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            if math.isinf(saved[0]) and not math.isinf(self._work_limit):
                self._setting.meter.add(allowed=work or 0, used=self.work - before)
            self._work_limit, self._deadline = saved

    def fork(self, stream: str | None = None) -> Self:
        """An independent search from here, with its own generator. `join` it when it is done.

        That is seeded from `rng`, or else from the `stream` of the given name.
        """
        child, rng = copy.copy(self), self.rng if stream is None else self.stream(stream)
        child.rng, child._streams = np.random.default_rng(rng.integers(1 << 63)), {}
        child.tallies, child.work, child._work_limit = defaultdict(Tally), 0, self.work_left
        child._best, child._offers, child.turns = self._state, dict(self._offers), [*self.turns]
        child._turns_of = {name: [*turns] for name, turns in self._turns_of.items()}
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

    def _step(
        self, after: StateT, move: MoveT | None, by: str, shares: Credits, gained: Array | None
    ) -> None:
        """Go to a checked state. A move is given if it is to be kept."""
        value, path, credit, _ = self._state
        credit = credited(credit, by, len(value) - len(after), shares)
        self._state = Position(after, None if move is None else (move, path), credit, gained)
        self._offers = {}
        if self._rank(after) < self._rank(self.best):
            self._best = self._state
            self._setting.on_best(len(after))

    def _rank(self, state: StateT) -> tuple[int, ...]:
        """Its length, and then whatever breaks a tie."""
        return (len(state),)

    @abstractmethod
    def _ask(
        self, tactic: Tactic, rng: np.random.Generator, limit: int, places: Array | None
    ) -> Proposal:
        """Moves on the whole state, found in these places."""

    @abstractmethod
    def _of_state(self) -> dict[str, float]:
        """Its "depth", "fanout" and "gates"."""

    @abstractmethod
    def _of_move(self, move: MoveT) -> dict[str, float]:
        """Its "gain", "size", "depth" and "fanout"."""

    def _picked(self, where: ArrayLike) -> Array:
        count, given = len(self.state), np.asarray(where)
        if given.dtype == bool and given.shape == (count,):
            return np.flatnonzero(given)
        is_whole = given.ndim == 1 and (given.dtype.kind in "iu" or not given.size)
        if not is_whole or ((given < 0) | (given >= count)).any():
            raise PluginError(f"`where` must be a mask of the {count} places, or their numbers")
        return np.unique(given.astype(int))

    def _chosen(self, names: Sequence[str], known: Mapping[str, Tactic]) -> list[Tactic]:
        """The named ones, or else all that the run is not to do without."""
        without = self._setting.without
        for name in names:
            if name not in known and name not in without:
                raise self._unknown(name, known)
        if names:
            return [LeftOut(name) if name in without else known[name] for name in names]
        return [tactic for name, tactic in known.items() if name not in without]

    def _plugged(self) -> dict[str, Tactic]:
        """The tactics written in Python. One that names no `view` acts on parities."""
        known = self._setting.tactics.items()
        return {name: t for name, t in known if getattr(t, "view", "parities") == self.view}

    def _unknown(self, name: str, known: Mapping[str, Tactic]) -> InputError:
        others = (
            (*self._setting.tactics, *COMPILED)
            if self.view == "parities"
            else self._setting.tactics
        )
        if name in others or name in self.identities:
            return WrongViewError(f"names '{name}', which cannot act on {self.view}")
        return InputError(f"unknown tactic '{name}'{suggest(name, known)}")
