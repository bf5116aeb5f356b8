"""The values of a graph's atoms on random inputs. They suggest equalities, and prove none."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import and_, xor
from random import Random

from phage.verification.boolean.graph import ZERO, Graph

_QUARTER = 1024
_ALL = (1 << 4 * _QUARTER) - 1
_NEAR = 512
"""How many of the inputs may be spent on the neighbours of one that reaches deep products."""
_LANES, _RARE = 512, 24


class Patterns:
    """Bit k of a value belongs to input k. Some inputs are nearly all 1, and some nearly all 0."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._random = graph, Random(1)
        self._values = {0: _ALL}
        self._hashes: dict[int, tuple[int, int, int]] = {}
        self._deep: set[int] | None = None

    def of(self, form: Iterable[int]) -> int:
        if len(self._values) <= len(self._graph.atoms):
            self._catch_up()
        return self._sum(form)

    def of_factors(self, product: int) -> tuple[int, int, int]:
        """The hashes of the values of its two factors, and of their sum."""
        if product not in self._hashes:
            self._catch_up()
        return self._hashes[product]

    def point(self, value: int) -> set[int]:
        """The variables that are 1 in the first input on which the value is."""
        bit = value & -value
        return {atom for atom in self._graph.variables if self._values[atom] & bit}

    def _sum(self, form: Iterable[int]) -> int:
        return reduce(xor, map(self._values.__getitem__, form), 0)

    def _catch_up(self) -> None:
        is_first = len(self._values) == 1
        self._evaluate()
        if is_first and any(self._values[atom].bit_count() < _RARE for atom in self._graph.factors):
            self._values, self._deep = {0: _ALL}, _deep_point(self._graph, self._random)
            self._evaluate()

    def _evaluate(self) -> None:
        graph = self._graph
        for atom in graph.atoms[len(self._values) - 1 :]:
            if factors := graph.factors.get(atom):
                u, v = self._sum(factors[0]), self._sum(factors[1])
                self._values[atom], self._hashes[atom] = u & v, (hash(u), hash(v), hash(u ^ v))
            elif atom in graph.sums:
                self._values[atom] = self._sum(graph.sums[atom])
            elif self._deep is None:
                self._values[atom] = self._drawn()
            else:
                near = ((1 << _NEAR) - 1) * (atom in self._deep) ^ 2 << atom % (_NEAR - 1)
                self._values[atom] = self._drawn() >> _NEAR << _NEAR | near

    def _drawn(self) -> int:
        draw = self._random.getrandbits
        high, low = draw(_QUARTER) | draw(_QUARTER), draw(_QUARTER) & draw(_QUARTER)
        high |= draw(_QUARTER // 2) | draw(_QUARTER // 4)
        low &= ~(draw(_QUARTER // 2) | draw(_QUARTER // 4))
        return (low << _QUARTER | high) << 2 * _QUARTER | draw(2 * _QUARTER)


def _deep_point(graph: Graph, random: Random) -> set[int]:
    """The variables that are 1 in an input that takes a long chain of products to its end.

    Many inputs go side by side. When few of them make a factor 1, the variables used so far are
    fixed as in one of those, and the others stay random.
    """
    ones = (1 << _LANES) - 1
    values, loose, fixed = {0: ones}, set[int](), {0}
    last = ones

    def value(form: Iterable[int]) -> int:
        return reduce(xor, map(values.__getitem__, form), 0)

    def fix(lanes: int) -> None:
        values.update((atom, ones * bool(values[atom] & lanes & -lanes)) for atom in loose)
        fixed.update(loose)
        loose.clear()

    for atom in graph.atoms:
        if atom in graph.variables:
            values[atom] = random.getrandbits(_LANES)
            continue
        forms = graph.factors.get(atom) or (graph.sums.get(atom, ZERO),)
        for form in forms:
            if 0 < (lanes := value(form)).bit_count() < _RARE:
                fix(lanes)
        values[atom] = reduce(and_, map(value, forms))
        loose.update((atom,), *(form - fixed for form in forms))
        last = values[atom] or ones
    fix(last)
    return {atom for atom in graph.variables if values[atom] & 1}
