"""Proving what simulation has suggested, by SAT."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from phage.support.sat import solve
from phage.tactics.words.draft import Draft
from phage.views.xag import AND

_CONFLICTS, _CONFLICTS_PER_GATE = 1000, 10
"""Chains take a few conflicts for each gate, if their signals are compared in order."""


def are_equal(draft: Draft, pairs: Sequence[tuple[int, int]], window: Collection[int]) -> bool:
    return proved(draft, pairs, window) == len(pairs)


def proved(draft: Draft, pairs: Sequence[tuple[int, int]], window: Collection[int]) -> int:
    """How many of the first pairs are shown equal in terms of the window. Each helps the next."""
    from pysat.solvers import Cadical195

    gates, numbers = draft.cone([each >> 1 for pair in pairs for each in pair], window), {0: 1}

    def signed(literal: int) -> int:
        return numbers.setdefault(literal >> 1, len(numbers) + 1) * (1 - 2 * (literal & 1))

    with Cadical195(bootstrap_with=[[-1]]) as solver:
        for gate in gates:
            kind, *operands = draft.rows[gate]
            a, b, own = map(signed, (*operands, 2 * gate))
            of_and = [[-own, a], [-own, b], [own, -a, -b]]
            of_xor = [[-own, a, b], [-own, -a, -b], [own, -a, b], [own, a, -b]]
            solver.append_formula(of_and if kind == AND else of_xor)
        draft.work += 20 * len(gates) + 200 * len(pairs)
        for count, pair in enumerate(pairs):
            old, new = map(signed, pair)
            for case in (old, -new), (-old, new):
                if solve(solver, _CONFLICTS + _CONFLICTS_PER_GATE * len(gates), case) is not False:
                    return count
                solver.add_clause([-each for each in case])
    return len(pairs)
