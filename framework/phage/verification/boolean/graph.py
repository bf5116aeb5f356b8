"""Boolean functions as sums of atoms, where an atom is a variable or a product of two sums."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import xor
from random import Random

from phage.verification.algebra.linear import ones

Form = frozenset[int]
"""The sum modulo 2 of some atoms. Atom 0 is the constant 1."""

ZERO: Form = frozenset()
ONE: Form = frozenset((0,))

_STRIDE = (1 << 32) + 15
"""The gap between the numbers of neighbouring atoms. It is odd, so that sets hash them well."""
_RECENT = 1 << 10
"""How many forms' tags are remembered."""


class Graph:
    """Each atom has a higher number than the atoms that define it.

    No factor holds the constant, so a form without it is 0 where all the variables are.

    Each atom also has a random tag, and a form's tag is the sum of its atoms' tags. Products are
    shared when the tags of their factors agree. Where that leaves anything to chance, the forms'
    difference is noted in `claims`, and nothing holds until all of those are proved to be 0.
    """

    def __init__(self) -> None:
        self.atoms: list[int] = []
        """In the order in which they were made."""
        self.variables: set[int] = {0}
        """With the constant."""
        self.factors: dict[int, tuple[Form, Form]] = {}
        self.sums: dict[int, Form] = {}
        """Atoms that stand for a form: to keep it short, or because they were proved equal."""
        self.is_shallow = True
        """Whether all factors are sums of variables."""
        self.claims: list[Form] = []
        self._draw = Random(0).getrandbits
        self._tags = {0: self._draw(60)}
        self._recent: dict[Form, int] = {}
        self._products: dict[tuple[int, int], int] = {}
        """By the two lowest tags in the span of their factors."""
        self.factor_tags: dict[int, tuple[int, int]] = {}
        self._by_tag: dict[int, int] = {}
        self._inserted: dict[int, int] | None = None

    def interleave(self) -> None:
        """From now on, number each new atom just after the latest that defines it."""
        self._inserted = {}

    def tag(self, form: Form) -> int:
        if (tag := self._recent.get(form)) is None:
            if len(self._recent) > _RECENT:
                self._recent.clear()
            tag = self._recent[form] = reduce(xor, map(self._tags.__getitem__, form), 0)
        return tag

    def variable(self) -> int:
        atom = self._atom((), self._draw(60))
        self.variables.add(atom)
        return atom

    def abbreviation(self, form: Form, horizon: float = math.inf) -> Form:
        """One atom for the form. An atom that exists is used if it lies before the horizon."""
        if not (tag := self.tag(form)):
            self.claim(form, ZERO)
            return ZERO
        if (atom := self._by_tag.get(tag)) is None or atom > horizon:
            atom = self._by_tag[tag] = self._atom((form,), tag)
            self.sums[atom] = form
        else:
            self.claim(form, self.sums[atom])
        return frozenset((atom,))

    def claim(self, first: Form, second: Form) -> None:
        if first != second:
            self.claims.append(first ^ second)

    def product(self, u: Form, v: Form) -> Form:
        if 0 in u:
            return self.product(u - ONE, v) ^ v
        if 0 in v:
            return self.product(u, v - ONE) ^ u
        if not u or not v:
            return ZERO
        known = self._known(u, v, self.tag(u), self.tag(v))
        return self.new_product(u, v) if known is None else known

    def new_product(self, u: Form, v: Form) -> Form:
        """Of two forms without constants, even if there is an atom for it already."""
        atom = self._atom((u, v), self._draw(60))
        self.factors[atom], self.factor_tags[atom] = (u, v), (self.tag(u), self.tag(v))
        self.is_shallow = self.is_shallow and u <= self.variables >= v
        self._products.setdefault(_span(*self.factor_tags[atom]), atom)
        return frozenset((atom,))

    def known_product(self, u: Form, v: Form) -> Form | None:
        """The product of two forms without constants, if it takes no new atom."""
        return self._known(u, v, self.tag(u), self.tag(v)) if u and v else ZERO

    def values_at(self, point: set[int]) -> set[int]:
        """The atoms that are 1 where just these variables are."""
        values = point | ONE
        for atom in self.atoms:
            forms = self.factors.get(atom) or (self.sums.get(atom, ZERO),)
            if all(len(form & values) & 1 for form in forms):
                values.add(atom)
        return values

    def _known(self, u: Form, v: Form, of_u: int, of_v: int) -> Form | None:
        """One atom serves the whole span of its factors, since u·(u + v) = u + u·v."""
        if not of_u or not of_v:
            self.claim(v if of_u else u, ZERO)
            return ZERO
        if of_u == of_v:
            self.claim(u, v)
            return u
        if (atom := self._products.get(_span(of_u, of_v))) is None:
            absorbed = self._absorbed(u, v, of_u, of_v)
            return self._absorbed(v, u, of_v, of_u) if absorbed is None else absorbed
        (f, g), (of_f, of_g) = self.factors[atom], self.factor_tags[atom]
        self.claim(u, f if of_u == of_f else g if of_u == of_g else f ^ g)
        self.claim(v, f if of_v == of_f else g if of_v == of_g else f ^ g)
        if of_u ^ of_v == of_f ^ of_g:
            return frozenset((atom,))
        return (u if of_u in (of_f, of_g) else v) ^ {atom}

    def _absorbed(self, u: Form, v: Form, of_u: int, of_v: int) -> Form | None:
        """u·v, where u is a product f·g plus a sum of f and g, and v is such a sum too."""
        if (tags := self.factor_tags.get(atom := max(u))) is None:
            return None
        span = (0, *tags, tags[0] ^ tags[1])
        if of_v not in span or of_u ^ self._tags[atom] not in span:
            return None
        f, g = self.factors[atom]
        self.claim(v, (ZERO, f, g, f ^ g)[span.index(of_v)])
        rest = self.product(u - {atom}, v)
        return rest ^ {atom} if of_v in tags else rest

    def definition(self, atom: int) -> tuple[Form, ...]:
        """The forms whose product the atom is."""
        return self.factors.get(atom) or (self.sums[atom],)

    def _atom(self, after: Iterable[Form], tag: int) -> int:
        if self._inserted is None:
            atom = (len(self.atoms) + 1) * _STRIDE
        else:
            place = max(map(max, after), default=0) // _STRIDE
            self._inserted[place] = count = self._inserted.get(place, 0) + 1
            atom = place * _STRIDE + count
        self.atoms.append(atom)
        self._tags[atom] = tag
        return atom


def is_original(atom: int) -> bool:
    """Whether it was made before `Graph.interleave`."""
    return not atom % _STRIDE


def ahead(atom: int, places: int) -> int:
    """The number of the original atom that comes so many places later."""
    return (atom // _STRIDE + places) * _STRIDE


def _span(first: int, second: int) -> tuple[int, int]:
    low, high, third = (
        (first, second, first ^ second) if first < second else (second, first, first ^ second)
    )
    return (low, high) if high < third else (low, third) if low < third else (third, low)


def total(forms: Sequence[Form], mask: int) -> Form:
    """The sum of the forms that a mask chooses."""
    if not mask & mask - 1:
        return forms[mask.bit_length() - 1] if mask else ZERO
    found: set[int] = set()
    for index in ones(mask):
        found ^= forms[index]
    return frozenset(found)


class Basis:
    """Coordinates for forms, in a basis chosen among them in the order in which they come."""

    def __init__(self) -> None:
        self.forms: list[Form] = []
        self._rows: dict[int, tuple[Form, int]] = {}

    def coordinates(self, form: Form) -> int:
        """A mask over `forms`, to which the form is added if it is not in their span."""
        rest, mask = self._reduced(form)
        if not rest:
            return mask
        own = 1 << len(self.forms)
        self._rows[max(rest)] = rest, mask ^ own
        self.forms.append(form)
        return own

    def form(self, mask: int) -> Form:
        return total(self.forms, mask)

    def _reduced(self, form: Form) -> tuple[Form, int]:
        mask = 0
        while form and (row := self._rows.get(max(form))):
            form, mask = form ^ row[0], mask ^ row[1]
        return form, mask
