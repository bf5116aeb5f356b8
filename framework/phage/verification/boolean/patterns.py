"""The values of a graph's atoms on random inputs. They suggest equalities, and prove none."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import xor
from random import Random

from phage.verification.boolean.graph import Graph

_QUARTER = 1024
_ALL = (1 << 4 * _QUARTER) - 1


class Patterns:
    """Bit k of a value belongs to input k. Some inputs are nearly all 1, and some nearly all 0."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._random = graph, Random(1)
        self._values = {0: _ALL}
        self._hashes: dict[int, tuple[int, int, int]] = {}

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
        graph = self._graph
        for atom in graph.atoms[len(self._values) - 1 :]:
            if factors := graph.factors.get(atom):
                u, v = self._sum(factors[0]), self._sum(factors[1])
                self._values[atom], self._hashes[atom] = u & v, (hash(u), hash(v), hash(u ^ v))
            elif atom in graph.sums:
                self._values[atom] = self._sum(graph.sums[atom])
            else:
                self._values[atom] = self._drawn()

    def _drawn(self) -> int:
        draw = self._random.getrandbits
        high, low = draw(_QUARTER) | draw(_QUARTER), draw(_QUARTER) & draw(_QUARTER)
        high |= draw(_QUARTER // 2) | draw(_QUARTER // 4)
        low &= ~(draw(_QUARTER // 2) | draw(_QUARTER // 4))
        return (low << _QUARTER | high) << 2 * _QUARTER | draw(2 * _QUARTER)
