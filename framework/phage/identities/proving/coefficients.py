"""The coefficient of each monomial in the phase of a product of gadgets.

The parity of the wires W is the sum of (−2)^(|U|−1)·x_U over the non-empty U ⊆ W. So the product
is the identity exactly when every coefficient is a multiple of 2π. By symmetry a coefficient
depends only on the monomial's single wires and on how many wires it takes from each set.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import lcm
from typing import NamedTuple

from sympy import Add, And, Basic, Eq, Expr, Integer, Rational, S, Symbol

from phage.identities.language.arithmetic import choose
from phage.identities.limits import Allowance, OutOfReach
from phage.identities.meaning.expansion import Expansion
from phage.identities.meaning.orbits import Share, Take, WireSet
from phage.identities.proving.cones import Cone
from phage.identities.proving.sequences import terms_of


class Draw(NamedTuple):
    """How many wires a monomial takes from one set."""

    number: Expr
    """A number, or a symbol that stands for `least` or more."""
    least: int
    whole: bool | None = None
    """Whether that is the whole set, if it matters."""


@dataclass(frozen=True)
class Monomial:
    """All the monomials with these single wires and these draws from the sets."""

    singles: tuple[int, ...]
    draws: tuple[Draw, ...]

    @property
    def degree(self) -> Expr:
        return Add(len(self.singles), *(draw.number for draw in self.draws))

    @property
    def least_degree(self) -> int:
        return len(self.singles) + sum(draw.least for draw in self.draws)

    def exists(self, sets: Sequence[WireSet]) -> Basic:
        """The condition for there to be such a monomial."""
        conditions = []
        for (number, least, whole), wire_set in zip(self.draws, sets, strict=True):
            gap = wire_set.size - number
            conditions += [number >= least, Eq(gap, 0) if whole else gap >= int(whole is False)]
        return And(*conditions)


class _Kind(NamedTuple):
    """The gadgets whose angles hold one `unit`, as bit masks by how many times they hold it."""

    shares: tuple[Share, ...]
    unit: Expr
    multiples: dict[int, int]


class Coefficients:
    """In units of π."""

    def __init__(self, expansion: Expansion, budget: Allowance) -> None:
        self.singles, self.sets = expansion.singles, expansion.sets
        self._budget = budget
        self._gadgets = expansion.gadgets()
        self._everything = (1 << len(self._gadgets)) - 1
        budget.spend(len(self._gadgets))
        self._columns = [
            sum(1 << i for i, orbit in enumerate(self._gadgets) if orbit.singles >> wire & 1)
            for wire in range(len(self.singles))
        ]
        self._kinds = self._sort_by_kind()
        self.highest_degree = self._find_highest_degree()
        """Above it every coefficient is a multiple of 2π. None if there is no such degree."""

    def deciding(self) -> Iterator[tuple[Monomial, Expr]]:
        """Monomials such that any other's coefficient is an integer multiple of one of theirs."""
        seen = set()
        for singles, holders in self._single_parts():
            key = len(singles), self._totals(holders)
            if key not in seen:
                seen.add(key)
                for monomial in self.monomials(singles, self.highest_degree):
                    yield monomial, self.of(monomial)

    def monomials(self, singles: tuple[int, ...], highest: int | None) -> Iterator[Monomial]:
        for draws in product(*map(self._draws, range(len(self.sets)))):
            self._budget.spend(1)
            monomial = Monomial(singles, draws)
            if 0 < monomial.least_degree <= (highest or monomial.least_degree):
                yield monomial

    def of(self, monomial: Monomial) -> Expr:
        return _weight(monomial) * Add(*self._contributions(monomial).values()).expand()

    def summands(self, monomial: Monomial) -> list[Expr]:
        """The coefficient's parts: one for each way in which gadgets share in the sets."""
        parts = (part.expand() for part in self._contributions(monomial).values())
        return [_weight(monomial) * part for part in parts if part]

    def _contributions(self, monomial: Monomial) -> dict[tuple[Share, ...], Expr]:
        holders = self._everything
        for wire in monomial.singles:
            holders &= self._columns[wire]
        parts: defaultdict[tuple[Share, ...], Expr] = defaultdict(lambda: S.Zero)
        for kind, total in zip(self._kinds, self._totals(holders), strict=True):
            if angle := total * kind.unit:
                self._budget.spend(1 + 2 * len(self.sets))
                for share, draw, wires in zip(kind.shares, monomial.draws, self.sets, strict=True):
                    angle = angle and _over_orbit(angle, share, draw, wires)
                parts[kind.shares] += angle
        return parts

    def _sort_by_kind(self) -> list[_Kind]:
        found: defaultdict[tuple[tuple[Share, ...], Expr], defaultdict[Expr, int]]
        found = defaultdict(lambda: defaultdict(int))
        for index, (orbit, angle) in enumerate(self._gadgets.items()):
            for unit, number in angle.as_coefficients_dict().items():
                found[orbit.shares, unit][number] |= 1 << index
        kinds = []
        for (shares, unit), masks in found.items():
            scale = lcm(*(number.q for number in masks))
            multiples = {int(number * scale): mask for number, mask in masks.items()}
            kinds.append(_Kind(shares, unit / scale, multiples))
        return kinds

    def _totals(self, holders: int) -> tuple[int, ...]:
        return tuple(
            sum(times * (mask & holders).bit_count() for times, mask in kind.multiples.items())
            for kind in self._kinds
        )

    def _find_highest_degree(self) -> int | None:
        """k + 1, if every angle at every size is a multiple of π/2^k."""
        values: set[Expr] = set()
        symbols = dict.fromkeys(symbol for s in self.sets for symbol in (s.size, s.taken))
        try:
            for angle in set(self._gadgets.values()):
                sizes = [symbol for symbol in symbols if angle.has(symbol)]
                found = Cone.orthant(len(sizes)).values(angle, sizes, self._budget) if sizes else []
                values.update([value for _, value in found] or [angle])
        except OutOfReach:
            return None
        if not all(value.is_Rational and value.q.bit_count() == 1 for value in values):
            return None
        return max((int(value.q).bit_length() for value in values), default=1)

    def _single_parts(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """Sets of single wires by rising size, one for each set of gadgets that holds them all."""
        level: list[tuple[tuple[int, ...], int]] = [((), self._everything)]
        seen = {0}
        while level:
            yield from level
            if len(level[0][0]) == self.highest_degree:
                return
            following = []
            for singles, holders in level:
                self._budget.spend(1 + len(self._columns) // 8)
                for wire, column in enumerate(self._columns):
                    if (fewer := holders & column) not in seen:
                        seen.add(fewer)
                        following.append((tuple(sorted((*singles, wire))), fewer))
            self._budget.spend(len(following))
            level = following

    def _draws(self, index: int) -> list[Draw]:
        shares = {kind.shares[index] for kind in self._kinds}
        takes = {share.take for share in shares}
        most = max((share.number for share in shares if share.take is Take.SOME), default=0)
        if takes <= {Take.SOME}:
            return [Draw(Integer(number), number) for number in range(most + 1)]
        beyond = max(most, 3) + 1
        draws = [Draw(Integer(number), number) for number in range(beyond)]
        draws.append(Draw(Symbol(f"|{self.sets[index].name}'|"), beyond))
        if Take.ANY in takes:
            return [draw._replace(whole=whole) for draw in draws for whole in (True, False)]
        return draws


def _weight(monomial: Monomial) -> Expr:
    return Integer(-2) ** (monomial.degree - 1)


def _over_orbit(angle: Expr, share: Share, draw: Draw, wire_set: WireSet) -> Expr:
    """The sum of the angle over the parities of an orbit that hold all of the drawn wires."""
    others = S.Zero if draw.whole else wire_set.size - draw.number
    if share.take is Take.ALL_BUT:
        return angle * choose(others, share.number)
    if share.take is Take.SOME:
        missing = share.number - draw.least
        return angle * choose(others, missing) if missing >= 0 else S.Zero
    total = S.Zero
    for (unit, (degree,), (rate,)), number in terms_of(angle, [wire_set.taken]).items():
        if degree:
            raise OutOfReach("an angle is a polynomial in the size of a subset")
        base = Rational(*rate.as_integer_ratio())
        if draw.whole or base != -1:  # by the binomial theorem
            total += unit * Rational(number) * base**draw.number * (1 + base) ** others
    return total
