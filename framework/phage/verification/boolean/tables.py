"""Whole truth tables, for as long as all that is asked about depends on a few variables.

A deep function of few inputs has very many relations, and it is slow to prove them one by one.
"""

from __future__ import annotations

from functools import reduce
from operator import and_, xor

from phage.verification.boolean.graph import Form, Graph

_VARIABLES = 14
"""A table then takes two kilobytes."""
_ALL = (1 << (1 << _VARIABLES)) - 1


class Tables:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._tables, self._variables = graph, {0: _ALL}, 0

    def is_zero(self, form: Form) -> bool:
        """False also once it has met too many variables."""
        waiting = list(form) if self._variables <= _VARIABLES else []
        while waiting and self._variables <= _VARIABLES:
            if (atom := waiting.pop()) in self._graph.variables and atom not in self._tables:
                self._tables[atom] = _column(self._variables)
                self._variables += 1
            elif atom not in self._tables:
                factors = self._graph.definition(atom)
                if missing := [a for factor in factors for a in factor if a not in self._tables]:
                    waiting += [atom, *missing]
                else:
                    self._tables[atom] = reduce(and_, map(self._table, factors))
        return self._variables <= _VARIABLES and not self._table(form)

    def _table(self, form: Form) -> int:
        return reduce(xor, map(self._tables.__getitem__, form), 0)


def _column(variable: int) -> int:
    """Runs of 2^variable ones and zeros in turn."""
    return _ALL // ((1 << (1 << variable)) + 1)
