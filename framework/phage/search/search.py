"""A strategy's handle on one polynomial. Only a checked rewrite can change it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from phage.errors import InputError, PluginError
from phage.kernels import Array
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.search.base import BaseSearch, Credits, credited
from phage.search.setting import Setting
from phage.tactics.compile import acting_identities, tactic_of
from phage.tactics.moves import Credit, Move, Proposal, Tactic, Tally
from phage.tactics.pattern import Patterns
from phage.tactics.sides import SideFinder

_MOST_GAINED = 64
"""Of the last gain's gadgets, to which distances are measured."""


class Search(BaseSearch[PhasePolynomial, Move]):
    """The search on parities."""

    view = "parities"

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
        super().__init__(polynomial, setting, seed=seed, deadline=deadline, effort=effort)
        self._form = form
        self._form_credit: Credits = {}
        self._ends_as_form = form is not None and self._setting.objective == "ccz"

    @property
    def polynomial(self) -> PhasePolynomial:
        return self.state

    @property
    def form(self) -> CubicForm | None:
        """The cheapest known view as CCZs. It is the result when the objective is "ccz"."""
        return self._form

    @property
    def cost(self) -> int:
        return self._form.cost if self.objective == "ccz" and self._form else len(self.best)

    @property
    def credit(self) -> dict[str, Credit]:
        """What each tactic did on the way to the result. The gains add up to the search's own."""
        return dict(self._form_credit if self._ends_as_form else self._best.credit)

    def tactics(self, names: Sequence[str] = (), match: str = "parities") -> list[Tactic]:
        """The named tactics, or all. Identities match on "wires" or on any "parities"."""
        known = self._plugged()
        if not names or not known.keys() >= set(names):
            compiled = {tactic.name: tactic for tactic in self.identities.tactics(match)}
            if clash := compiled.keys() & known.keys():
                raise InputError(f"the identity '{min(clash)}' has a tactic's name; rename it")
            known |= compiled
        for name in names:
            if name not in known and name in self.identities:
                known[name] = tactic_of(self.identities.patterns(name), match)
        return self._chosen(names, dict(sorted(known.items())))

    def places(self) -> dict[str, Array]:
        """A gadget's depth is its number of wires. Its fan-out is how many gadgets those have, on
        average, and its distance the number of wires in which it differs from the nearest."""
        rows, gained = self.state.parities, self._state.gained
        distance = np.full(len(rows), self.state.wires)
        for row in () if gained is None else gained[:_MOST_GAINED]:
            distance = np.minimum(distance, bits.weights(rows ^ row))
        return {"depth": bits.weights(rows), "fanout": self._fanouts(rows), "distance": distance}

    def own_tactics(self) -> set[str]:
        return {each.name for each in self.own_identities()}

    def key(self, move: Move | None = None) -> Hashable:
        return frozenset(
            (self.state if move is None else self.state.toggled(move.parities)).masks()
        )

    def own_identities(self, names: Sequence[str] = ()) -> list[Patterns]:
        """The named ones or, with no names, those of the user's that act on T gadgets."""
        if names or not self.has_user_identities:
            others = self._setting.without.union(self._setting.tactics)
            return [self.identities.patterns(name) for name in names if name not in others]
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
        before, offers = len(self.polynomial), self._offers
        self.toggle(move.parities, move.tactic)
        if offer := offers.get(id(move)):
            offer[1].gain = before - len(self.polynomial)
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
        gained = move.parities if move.gain > 0 else self._state.gained
        self._step(after, move if self._setting.tracing else None, by, shares, gained)

    def offer_form(self, form: CubicForm, by: str, shares: Credits | None = None) -> None:
        """Check a view as CCZs, and keep it unless a cheaper one is known."""
        if self._form is not None and form.cost > self._form.cost:
            return
        self._check_rows(by, form.rest)
        self._check_rows(by, form.cczs.reshape(-1, form.cczs.shape[-1]))
        self._check(by, self.polynomial.toggled(form.expanded().parities).parities)
        if self._form is not None:
            gain = self._form.cost - form.cost
            self._form_credit = credited(self._form_credit, by, gain, shares or {})
        self._form = CubicForm(self.polynomial.wires, form.cczs.copy(), form.rest.copy())

    def report(self, t_count: int) -> None:
        """Show a T-count that has been reached, before the moves to it are handed over."""
        if t_count < len(self.best):
            self._setting.on_best(t_count)

    def join(self, child: Self, *, aside: bool = False) -> None:
        super().join(child, aside=aside)
        if child.form is not None and (self.form is None or child.form.cost < self.form.cost):
            self._form, self._form_credit = child.form, child._form_credit

    def _ask(
        self, tactic: Tactic, rng: np.random.Generator, limit: int, places: Array | None
    ) -> Proposal:
        whole = self.state
        if places is None:
            return tactic.propose(whole, rng, limit)
        if not len(places):
            return Proposal([], 0, 0)
        found = tactic.propose(PhasePolynomial(whole.wires, whole.parities[places]), rng, limit)
        for move in found.moves:
            self._check_rows(move.tactic, move.parities)
        moves = [replace(m, gain=len(whole) - len(whole.toggled(m.parities))) for m in found.moves]
        return replace(found, moves=sorted(moves, key=lambda move: -move.gain))

    def _of_state(self) -> dict[str, float]:
        weights = bits.weights(self.state.parities)
        depth, gates = int(weights.max(initial=0)), int(weights.sum())
        return {"depth": depth, "fanout": gates / max(1, self.state.wires), "gates": gates}

    def _of_move(self, move: Move) -> dict[str, float]:
        rows = move.parities
        depth, fanout = bits.weights(rows).max(initial=0), self._fanouts(rows).max(initial=0)
        return {"gain": move.gain, "size": len(rows), "depth": int(depth), "fanout": float(fanout)}

    def _fanouts(self, rows: Array) -> Array:
        uses = bits.unpack(self.state.parities, self.state.wires).sum(axis=0, dtype=int)
        means: Array = bits.unpack(rows, self.state.wires) @ uses / bits.weights(rows).clip(1)
        return means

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
