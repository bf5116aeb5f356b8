"""A strategy's handle on one polynomial. Only a checked rewrite can change it."""

from __future__ import annotations

import copy
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phage.errors import InputError, PluginError, suggest
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.search.setting import Setting
from phage.tactics.moves import Move, Tactic, Tally

if TYPE_CHECKING:
    from phage.identities import Library


class State(NamedTuple):
    """A checked polynomial and, when tracing, the moves that led to it, last first."""

    polynomial: PhasePolynomial
    move: Move | None = None
    parent: State | None = None


class Search:
    """The current and the best polynomial, a random generator, and a budget."""

    def __init__(
        self,
        polynomial: PhasePolynomial,
        setting: Setting | None = None,
        *,
        seed: int | Sequence[int] = 0,
        deadline: float | None = None,
        effort: float = 1.0,
        form: CubicForm | None = None,
    ) -> None:
        self.rng = np.random.default_rng(seed)
        self.effort = effort
        """The share of its usual work that a strategy should spend; below 1 in a window."""
        self.tallies: defaultdict[str, Tally] = defaultdict(Tally)
        self.work = 0
        """Work spent so far, in the deterministic units of `Proposal.work`."""
        self._setting = setting or Setting()
        self._state = self._best = State(polynomial)
        self._form = form
        self._deadline = deadline
        self._work_limit = float("inf")
        self._jobs = self._setting.jobs

    @property
    def polynomial(self) -> PhasePolynomial:
        return self._state.polynomial

    @property
    def best(self) -> PhasePolynomial:
        """The lowest T-count seen. It is the search's result, wherever the strategy ends."""
        return self._best.polynomial

    @property
    def form(self) -> CubicForm | None:
        """The cheapest known view as CCZs. It is the result when the objective is "ccz"."""
        return self._form

    @property
    def objective(self) -> str:
        """Either "t" or "ccz"."""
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

    def tactics(self, names: Sequence[str] = (), match: str = "parities") -> list[Tactic]:
        """The named tactics, or all. Identities match on "wires" or on any "parities"."""
        known = dict(self._setting.tactics)
        if not names or not known.keys() >= set(names):
            compiled = {tactic.name: tactic for tactic in self.identities.tactics(match)}
            if clash := compiled.keys() & known.keys():
                raise InputError(f"the identity '{min(clash)}' has a tactic's name; rename it")
            known |= compiled
        for name in names:
            if name not in known and name in self.identities:
                raise InputError(
                    f"the identity '{name}' makes no tactic: it is one of the library's schemes, "
                    "or has no instance whose T gadgets are left after fusion"
                )
            if name not in known:
                raise InputError(f"unknown tactic '{name}'{suggest(name, known)}")
        return [known[name] for name in names or sorted(known)]

    def propose(self, tactic: Tactic, limit: int = 1) -> Sequence[Move]:
        """Ask a tactic for moves on the current polynomial, and charge its work."""
        with self.tally(tactic.name) as tally:
            proposal = tactic.propose(self.polynomial, self.rng, limit)
            tally.tries, tally.work = proposal.tries, proposal.work
        return proposal.moves

    def apply(self, move: Move) -> None:
        """Check one move and make it."""
        before = len(self.polynomial)
        self.toggle(move.parities, move.tactic)
        self.tallies[move.tactic].add(Tally(hits=1, gain=before - len(self.polynomial)))

    def replace(self, polynomial: PhasePolynomial, by: str) -> None:
        """Check a polynomial that many moves led to, and go there. Report the moves by `tally`."""
        self._check_rows(by, polynomial.parities)
        both = np.concatenate([self.polynomial.parities, polynomial.parities])
        self.toggle(bits.odd_rows(both), by)

    def toggle(self, parities: Array, by: str) -> None:
        """As `replace`, but given only the parities that differ, which is faster when few do."""
        self._check_rows(by, parities)
        self._check(by, parities)
        after = self.polynomial.toggled(parities)
        move = Move(by, parities.copy(), len(self.polynomial) - len(after))
        self._state = State(after, move, self._state) if self._setting.tracing else State(after)
        if len(after) < len(self.best):
            self._best = self._state
            self._setting.on_best(len(after))

    def offer_form(self, form: CubicForm, by: str) -> None:
        """Check a view as CCZs, and keep it unless a cheaper one is known."""
        if self._form is not None and form.cost > self._form.cost:
            return
        self._check_rows(by, form.rest)
        self._check_rows(by, form.cczs.reshape(-1, form.cczs.shape[-1]))
        self._check(by, self.polynomial.toggled(form.expanded().parities).parities)
        self._form = CubicForm(self.polynomial.wires, form.cczs.copy(), form.rest.copy())

    def restore_best(self) -> None:
        self._state = self._best

    @contextmanager
    def tally(self, tactic: str) -> Iterator[Tally]:
        """Time a stretch of work. Fill in the tally, and it is added to the tactic's."""
        tally, start = Tally(), time.perf_counter()
        yield tally
        tally.seconds = time.perf_counter() - start
        self.charge(tactic, tally)

    def charge(self, tactic: str, tally: Tally) -> None:
        """Add to a tactic's tally, and spend the work."""
        self.tallies[tactic].add(tally)
        self.work += tally.work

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

    def fork(self) -> Search:
        """An independent search from here, with its own generator. `join` it when it is done."""
        child = copy.copy(self)
        child.rng = np.random.default_rng(self.rng.integers(1 << 63))
        child.tallies, child.work, child._work_limit = defaultdict(Tally), 0, self.work_left
        child._best = self._state
        return child

    def join(self, child: Search) -> None:
        """Take over a fork's tallies and work so far, and its best results if they are better."""
        for name, tally in child.tallies.items():
            self.tallies[name].add(tally)
        self.work += child.work
        child._work_limit -= child.work
        child.tallies, child.work = defaultdict(Tally), 0
        if len(child.best) < len(self.best):
            self._best = child._best
        if child.form is not None and (self.form is None or child.form.cost < self.form.cost):
            self._form = child.form

    def adopt(self, child: Search) -> None:
        """Go to where a fork now stands."""
        self._state = child._state

    def branch(self, runs: Sequence[Callable[[Search], None]]) -> list[Search]:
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

    def moves_to_best(self) -> list[Move]:
        """The moves from the start to `best`. They are kept only when the run is traced."""
        moves, state = [], self._best
        while state.move is not None and state.parent is not None:
            moves.append(state.move)
            state = state.parent
        return moves[::-1]

    def _check_rows(self, by: str, rows: Array) -> None:
        wires, words = self.polynomial.wires, self.polynomial.parities.shape[1]
        if (
            not isinstance(rows, np.ndarray)
            or rows.dtype != np.uint64
            or rows.shape[1:] != (words,)
        ):
            raise PluginError(f"'{by}' offered parities that are not rows of {words} uint64 words")
        if int(rows[:, -1].max(initial=0)).bit_length() > wires - 64 * (words - 1):
            raise PluginError(f"'{by}' offered a parity outside the {wires} wires")

    @staticmethod
    def _check(by: str, parities: Array) -> None:
        if not is_clifford(parities):
            raise PluginError(f"'{by}' offered a rewrite that changes the circuit, and was refused")
