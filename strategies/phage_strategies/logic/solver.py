"""Proofs of relations between the nodes of a network, within a budget of conflicts."""

from __future__ import annotations

from functools import cached_property, reduce
from typing import Any

import numpy as np

from phage.plugin import Array, sat, xag

_CONFLICTS, _MOST_PAID = 500, 10
"""For each term of a relation, up to so many. The verifier must be able to prove it again."""
_WORK_PER_CALL, _WORK_PER_GATE, _WORK_PER_PROPAGATION = 60_000, 8_000, 150
_FALSE = 1


class Solver:
    """It is told of a gate when a question first involves it, and keeps what it has proved."""

    def __init__(self, network: xag.Xag) -> None:
        self.work = 0
        self._network, self._variables = network, 1 + network.inputs
        self._literals = {node: node + 1 for node in range(1 + network.inputs)}
        self._gates: dict[tuple[int, int, int], int] = {}
        self._propagations = 0

    def proves(self, node: int, terms: list[int]) -> bool | None:
        """Whether the node is the sum of these literals. None if that is too hard to tell."""
        total = reduce(self._xor, map(self._literal, terms), _FALSE)
        conflicts = _CONFLICTS * min(len(terms) or 1, _MOST_PAID)
        own = self._literal(2 * node)
        answer: bool | None = False
        for assumptions in ((own, -total), (-own, total)) if own != total else ():
            if (answer := sat.solve(self._sat, conflicts, assumptions)) is not False:
                break
            self._sat.add_clause([-literal for literal in assumptions])
        before, self._propagations = self._propagations, self._sat.accum_stats()["propagations"]
        self.work += _WORK_PER_CALL + _WORK_PER_PROPAGATION * (self._propagations - before)
        if answer is False:
            self._literals[node] = total
        return None if answer is None else not answer

    def counterexamples(self, rng: np.random.Generator) -> Array:
        """A word for each input: the pattern that refuted the last claim, and 63 near it."""
        inputs = self._network.inputs
        words, model = np.zeros(inputs, np.int64), self._sat.get_model()[1 : 1 + inputs]
        words[: len(model)] = np.array(model) > 0
        words = -words
        flips = rng.integers(inputs, size=95), np.r_[1:64, 32:64]
        np.bitwise_xor.at(words, flips[0], 1 << flips[1])
        self.work += 30 * self._variables
        return words.view(np.uint64)[:, None]

    @cached_property
    def _sat(self) -> Any:
        from pysat.solvers import Minisat22

        return Minisat22(bootstrap_with=[[-_FALSE]])

    @cached_property
    def _rows(self) -> list[list[int]]:
        return self._network.rows.tolist()  # type: ignore[no-any-return]

    def _literal(self, literal: int) -> int:
        known, waiting = self._literals, [literal >> 1]
        while waiting:
            kind, a, b = self._rows[node := waiting.pop()]
            if node in known:
                continue
            if a >> 1 in known and b >> 1 in known:
                x, y = (-known[each >> 1] if each & 1 else known[each >> 1] for each in (a, b))
                known[node] = self._and(x, y) if kind == xag.AND else self._xor(x, y)
            else:
                waiting += node, a >> 1, b >> 1
        return -known[literal >> 1] if literal & 1 else known[literal >> 1]

    def _and(self, x: int, y: int) -> int:
        if (z := self._gates.get(key := (xag.AND, min(x, y), max(x, y)))) is None:
            z = self._fresh(key)
            self._sat.append_formula([[-z, x], [-z, y], [z, -x, -y]])
        return z

    def _xor(self, x: int, y: int) -> int:
        sign, (x, y) = 1 if (x > 0) == (y > 0) else -1, sorted((abs(x), abs(y)))
        if x == _FALSE:
            return sign * y
        if (z := self._gates.get(key := (xag.XOR, x, y))) is None:
            z = self._fresh(key)
            self._sat.append_formula([[-z, x, y], [-z, -x, -y], [z, -x, y], [z, x, -y]])
        return sign * z

    def _fresh(self, key: tuple[int, int, int]) -> int:
        self.work += _WORK_PER_GATE
        self._gates[key] = self._variables = self._variables + 1
        return self._variables
