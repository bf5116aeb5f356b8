"""Asking a SAT solver for a network with so many ANDs, each of two arbitrary sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from phage.identities.boolean.deciding import clauses_of, signed
from phage.support.sat import solve
from phage.views.xag import Builder, Xag, cone, tabulated

MOST_INPUTS, MOST_ANDS = 6, 6
"""Beyond these the solver seldom answers."""


def network_with(function: Xag, ands: int, conflicts: int) -> Xag | None:
    """None if there is none, or none was found in so many conflicts.

    The unknowns say which signals each sum has. No AND needs a constant in its sums, since that
    only adds a sum to its value.
    """
    from pysat.solvers import Cadical195

    inputs, tables = function.inputs, tabulated(function, function.inputs)
    wanted = [tables[literal] for literal in function.outputs]
    widths = [inputs + gate // 2 for gate in range(2 * ands)] + [inputs + ands] * len(wanted)
    formula = Builder(sum(widths))
    unknowns = iter(formula.inputs)
    choices, agreements = [[*islice(unknowns, width)] for width in widths], []
    for place in range(1, 1 << inputs):
        values = _outputs(formula, [place >> wire & 1 for wire in range(inputs)], choices, ands)
        pairs = zip(values, wanted, strict=True)
        agreements += [value ^ (table >> place ^ ~table) & 1 for value, table in pairs]
    with Cadical195(bootstrap_with=list(clauses_of(formula.build([])))) as solver:
        solver.append_formula([signed(literal)] for literal in agreements)
        if not solve(solver, conflicts):
            return None
        true = set(solver.get_model())
    builder, chosen = Builder(inputs), [[int(signed(x) in true) for x in row] for row in choices]
    pairs = zip(_outputs(builder, builder.inputs, chosen, ands), wanted, strict=True)
    outputs = [value ^ table & 1 for value, table in pairs]
    return cone(builder.build([]), outputs)


def _outputs(
    builder: Builder, inputs: Sequence[int], choices: Sequence[Sequence[int]], ands: int
) -> Iterator[int]:
    signals = list(inputs)
    sums = (builder.sum(map(builder.and_, row, signals)) for row in choices)
    for _ in range(ands):
        signals.append(builder.and_(next(sums), next(sums)))
    return sums
