"""A strategy's handle on one polynomial. Only a checked rewrite can change it."""

from __future__ import annotations

import copy
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from phage.errors import InputError, PluginError, suggest
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.search.setting import Setting
from phage.tactics.compile import acting_identities, tactic_of
from phage.tactics.moves import Credit, Move, Tactic, Tally
from phage.tactics.pattern import Patterns
from phage.tactics.sides import SideFinder
from phage.tactics.streams import side_stream

if TYPE_CHECKING:
    from phage.identities import Library


Credits = Mapping[str, Credit]


class State(NamedTuple):
    """A checked polynomial and, when tracing, the moves that led to it, last first."""

    polynomial: PhasePolynomial
    move: Move | None = None
    parent: State | None = None
    credit: Credits = MappingProxyType({})


def _credited(before: Credits, by: str, gain: int, shares: Credits) -> Credits:
    """With one more step, whose gain goes to `by` as far as the shares do not account for it."""
    after, rest = dict(before), gain - sum(share.gain for share in shares.values())
    for name, share in (*shares.items(), (by, Credit(int(bool(rest)), rest))):
        if any(share):
            after[name] = after.get(name, Credit()).plus(share)
    return after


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
        self._form_credit: Credits = {}
        self._ends_as_form = form is not None and self._setting.objective == "ccz"
        self._streams: dict[str, np.random.Generator] = {}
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
    def credit(self) -> dict[str, Credit]:
        """What each tactic did on the way to the result. The gains add up to the search's own."""
        return dict(self._form_credit if self._ends_as_form else self._best.credit)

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
                known[name] = tactic_of(self.identities.patterns(name), match)
            if name not in known:
                raise InputError(f"unknown tactic '{name}'{suggest(name, known)}")
        return [known[name] for name in names or sorted(known)]

    def stream(self, name: str) -> np.random.Generator:
        """A generator for that name alone. Drawing from it changes no other random choice."""
        if name not in self._streams:
            self._streams[name] = side_stream(self.rng, name)
        return self._streams[name]

    def propose(self, tactic: Tactic, limit: int = 1, *, aside: bool = False) -> Sequence[Move]:
        """Ask a tactic for moves on the current polynomial, and charge its work.

        Asking `aside` uses the tactic's own stream, and spends nothing of the budget.
        """
        start, rng = time.perf_counter(), self.stream(tactic.name) if aside else self.rng
        proposal = tactic.propose(self.polynomial, rng, limit)
        tally = Tally(tries=proposal.tries, work=proposal.work, seconds=time.perf_counter() - start)
        self.charge(tactic.name, tally, aside=aside)
        return proposal.moves

    def own_identities(self, names: Sequence[str] = ()) -> list[Patterns]:
        """The named ones or, with no names, those of the user's that act on T gadgets."""
        if names or not self.has_user_identities:
            return [self.identities.patterns(n) for n in names if n not in self._setting.tactics]
        return [each for each in acting_identities(self.identities) if each.users]

    def replace_sides(self, identities: Sequence[Patterns], match: str = "parities") -> None:
        """Wherever the dearer side of one of these is present, at any size, put the cheaper.

        Nothing in this is random. It takes up to a quarter of the work that is left, but the
        user's identities work aside.
        """
        if not identities:
            return
        finder = SideFinder(self.polynomial, match, lambda: self.stopped, self.effort)
        for identity in identities:
            tally = Tally()
            for move in finder.moves(identity, tally, self.work_left / 4 / len(identities)):
                self.apply(move)
            self.charge(identity.name, tally, aside=identity.users)

    def apply(self, move: Move) -> None:
        """Check one move and make it."""
        before = len(self.polynomial)
        self.toggle(move.parities, move.tactic)
        self.tallies[move.tactic].add(Tally(hits=1, gain=before - len(self.polynomial)))

    def replace(self, polynomial: PhasePolynomial, by: str, shares: Credits | None = None) -> None:
        """Check a polynomial that many moves led to, and go there. Report the work by `tally`.

        The gain is credited to `by`, apart from the `shares` that other names have in it.
        """
        self._check_rows(by, polynomial.parities)
        both = np.concatenate([self.polynomial.parities, polynomial.parities])
        self.toggle(bits.odd_rows(both), by, shares)

    def toggle(self, parities: Array, by: str, shares: Credits | None = None) -> None:
        """As `replace`, but given only the parities that differ, which is faster when few do."""
        self._check_rows(by, parities)
        self._check(by, parities)
        after = self.polynomial.toggled(parities)
        move = Move(by, parities.copy(), len(self.polynomial) - len(after))
        shares = {by: Credit(int(len(parities) > 0), move.gain)} if shares is None else shares
        credit = _credited(self._state.credit, by, move.gain, shares)
        self._state = (
            State(after, move, self._state, credit)
            if self._setting.tracing
            else State(after, credit=credit)
        )
        if len(after) < len(self.best):
            self._best = self._state
            self._setting.on_best(len(after))

    def offer_form(self, form: CubicForm, by: str, shares: Credits | None = None) -> None:
        """Check a view as CCZs, and keep it unless a cheaper one is known."""
        if self._form is not None and form.cost > self._form.cost:
            return
        self._check_rows(by, form.rest)
        self._check_rows(by, form.cczs.reshape(-1, form.cczs.shape[-1]))
        self._check(by, self.polynomial.toggled(form.expanded().parities).parities)
        if self._form is not None:
            gain = self._form.cost - form.cost
            self._form_credit = _credited(self._form_credit, by, gain, shares or {})
        self._form = CubicForm(self.polynomial.wires, form.cczs.copy(), form.rest.copy())

    def report(self, t_count: int) -> None:
        """Show a T-count that has been reached, before the moves to it are handed over."""
        if t_count < len(self.best):
            self._setting.on_best(t_count)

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

    def fork(self, stream: str | None = None) -> Search:
        """An independent search from here, with its own generator. `join` it when it is done.

        That is seeded from `rng`, or else from the `stream` of the given name.
        """
        child, rng = copy.copy(self), self.rng if stream is None else self.stream(stream)
        child.rng, child._streams = np.random.default_rng(rng.integers(1 << 63)), {}
        child.tallies, child.work, child._work_limit = defaultdict(Tally), 0, self.work_left
        child._best = self._state
        return child

    def join(self, child: Search, *, aside: bool = False) -> None:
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
        if child.form is not None and (self.form is None or child.form.cost < self.form.cost):
            self._form, self._form_credit = child.form, child._form_credit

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
