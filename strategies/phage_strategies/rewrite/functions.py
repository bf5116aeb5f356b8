"""The Boolean functions that wires hold, as vectors: bit i stands for the monomial numbered i."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import product

from phage.plugin import gf2, logic
from phage_strategies.rewrite.polynomials import Polynomial

TRUE = 1
"""The constant function. Monomial 0 is the empty one."""
_MOST_MONOMIALS = 256
"""A product with more becomes a variable, the same one each time."""


class Functions(logic.Builder):
    """It multiplies products out. Equal functions may still have different vectors."""

    def __init__(self, wires: Iterable[int]) -> None:
        super().__init__(wires)
        self._monomials = {0: frozenset[int]()}
        """Those that are not single variables."""
        self._numbers: dict[frozenset[int], int] = {}
        self._times = cache(self._multiply)

    def evaluate(self, polynomial: Polynomial, values: Sequence[int]) -> int:
        function = 0
        for monomial in polynomial:
            function ^= reduce(self._times, [values[wire] for wire in gf2.ones(monomial)] or [TRUE])
        return function

    def recognise(self, a: logic.Form, b: logic.Form) -> logic.Form | None:
        if len(a) * len(b) > _MOST_MONOMIALS:
            return None
        f, g = ([self._monomials.get(atom, frozenset({atom})) for atom in form] for form in (a, b))
        return gf2.odd(self._number(x | y) for x, y in product(f, g))

    def place(self, wire: int, form: logic.Form) -> logic.Form:
        """No form is too long to keep."""
        return form

    def _multiply(self, f: int, g: int) -> int:
        return logic.as_mask(self.toggle(logic.FALSE, logic.as_form(f), logic.as_form(g)))

    def _number(self, monomial: frozenset[int]) -> int:
        if len(monomial) < 2:
            return sum(monomial)
        if monomial not in self._numbers:
            self._numbers[monomial] = atom = self.new_atom()
            self._monomials[atom] = monomial
        return self._numbers[monomial]
