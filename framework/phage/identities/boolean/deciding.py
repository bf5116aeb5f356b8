"""Proving or refuting a Boolean identity at one size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import islice
from operator import or_
from typing import Any, NamedTuple

from phage.identities import limits
from phage.identities.boolean.arithmetic import Polynomial, added, multiplied, polynomial_of
from phage.identities.boolean.instances import Instance
from phage.identities.judgement import Difference
from phage.identities.limits import Allowance, OutOfReach
from phage.support.sat import solve
from phage.views.xag import AND, MOST_TABULATED, Xag, evaluated, tabulated

_MOST_TABLE_BITS = 1 << 30
_MOST_ONES = 64
"""A refuting input that needs more is not shrunk further."""


class Decision(NamedTuple):
    method: str
    difference: Difference | None = None
    is_vacuous: bool = False
    """Whether no input meets `given`."""


def decide_at(instance: Instance) -> Decision:
    """Raises `OutOfReach` if no method settles it."""
    network = instance.network
    if network.inputs <= MOST_TABULATED and network.nodes << network.inputs <= _MOST_TABLE_BITS:
        return _by_tables(instance)
    summed = [name for name in instance.left if instance.given == 1 and _adds_up(instance, name)]
    if pairs := _pairs(instance, [name for name in instance.left if name not in summed]):
        return _by_sat(instance, pairs)
    return Decision("by rewriting polynomials")


def _pairs(instance: Instance, names: Sequence[str]) -> list[tuple[int, int]]:
    return [
        p for name in names for p in zip(instance.left[name], instance.right[name], strict=True)
    ]


def _by_tables(instance: Instance) -> Decision:
    count = instance.network.inputs
    tables = tabulated(instance.network, count)
    differences = (tables[a] ^ tables[b] for a, b in _pairs(instance, list(instance.left)))
    if not (wrong := reduce(or_, differences, 0) & tables[instance.given]):
        return Decision("by truth tables", None, not tables[instance.given])
    places = (place for place, digit in enumerate(reversed(f"{wrong:b}")) if digit == "1")
    least = min(places, key=int.bit_count)
    return Decision("", _difference(instance, [least >> wire & 1 for wire in range(count)]))


def _difference(instance: Instance, bits: Sequence[int]) -> Difference:
    values, digits = evaluated(instance.network, bits, 1), map(str, bits)
    state = {name: "".join(islice(digits, n)) or "(empty)" for name, n in instance.inputs.items()}
    sides = (
        (name, *("".join(str(values[x]) for x in s[name]) for s in (instance.left, instance.right)))
        for name in instance.left
    )
    return Difference(dict(instance.sizes), state, *next(s for s in sides if s[1] != s[2]))


def _adds_up(instance: Instance, name: str) -> bool:
    """Whether the right side's bits, with their weights, make the number that the left states.

    The difference is rewritten gate by gate from the last, modulo the word's size, until only
    inputs are left. It stays short in a tree of adders. False only says that it did not vanish.
    """
    if (stated := instance.sums.get(tuple(instance.left[name]))) is None:
        return False
    bits, rows = instance.right[name], instance.network.rows.tolist()
    weighted = ((1 << place, polynomial_of(literal)) for place, literal in enumerate(bits))
    by_last: defaultdict[int, Polynomial] = defaultdict(dict)
    steps, new = limits.BOOLEAN_STEPS // 4, added((-1, stated), *weighted)
    for node in range(len(rows) - 1, instance.network.inputs - 1, -1):
        for monomial, coefficient in new.items():
            terms = by_last[max(monomial, default=0)]
            if total := (terms.pop(monomial, 0) + coefficient) % (1 << len(bits)):
                terms[monomial] = total
        if node == instance.network.inputs or (steps := steps - len(new)) < 0:
            break
        factor = {monomial - {node}: c for monomial, c in by_last.pop(node, {}).items()}
        new = multiplied(factor, _gate_polynomial(*rows[node])) if factor else {}
    return steps >= 0 and not any(by_last.values())


def _gate_polynomial(kind: int, first: int, second: int) -> Polynomial:
    a, b = polynomial_of(first), polynomial_of(second)
    return multiplied(a, b) if kind == AND else added((1, a), (1, b), (-2, multiplied(a, b)))


def _by_sat(instance: Instance, pairs: Sequence[tuple[int, int]]) -> Decision:
    """One pair at a time, each of which then helps with the next."""
    from pysat.solvers import Glucose4

    exhausted = f"the SAT solver needs over {limits.CONFLICTS:,} conflicts"
    conflicts = Allowance(limits.CONFLICTS, lambda: OutOfReach(exhausted))
    with Glucose4(bootstrap_with=clauses_of(instance.network)) as solver:
        if not _can(solver, conflicts, signed(instance.given)):
            return Decision("by SAT", None, True)
        solver.add_clause([signed(instance.given)])
        for a, b in (map(signed, pair) for pair in pairs):
            if _can(solver, conflicts, a, -b) or _can(solver, conflicts, -a, b):
                return Decision("", _difference(instance, _fewest_ones(solver, instance, pairs)))
            solver.append_formula([[a, -b], [-a, b]])
    return Decision("by SAT")


def _can(solver: Any, conflicts: Allowance, *assumptions: int) -> bool:
    before = solver.accum_stats()["conflicts"]
    if (answer := solve(solver, conflicts.left + 1, assumptions)) is None:
        raise conflicts.exhausted()
    conflicts.left = max(0, conflicts.left - solver.accum_stats()["conflicts"] + before)
    return answer


def _fewest_ones(solver: Any, instance: Instance, pairs: Sequence[tuple[int, int]]) -> list[int]:
    """The solver has just found an input on which a pair differs."""
    from pysat.card import ITotalizer

    inputs, top = list(range(2, instance.network.inputs + 2)), instance.network.nodes

    def found() -> list[int]:
        true = set(solver.get_model())
        return [int(variable in true) for variable in inputs]

    bits, differ = found(), range(top + 1, top + 1 + len(pairs))
    for flag, (a, b) in zip(differ, pairs, strict=True):
        solver.append_formula([[-flag, signed(a), signed(b)], [-flag, -signed(a), -signed(b)]])
    solver.add_clause(list(differ))
    with ITotalizer(inputs, most := min(sum(bits), _MOST_ONES), differ[-1]) as counter:
        solver.append_formula(counter.cnf.clauses)
        for more_than in counter.rhs[:most]:
            if solve(solver, limits.CONFLICTS // _MOST_ONES, [-more_than]):
                return found()
    return bits


def signed(literal: int) -> int:
    """As a SAT solver numbers it."""
    return (-1 if literal & 1 else 1) * (1 + (literal >> 1))


def clauses_of(network: Xag) -> Iterator[list[int]]:
    yield [signed(1)]
    for out, (kind, *operands) in enumerate(network.gates.tolist(), network.inputs + 2):
        a, b = map(signed, operands)
        if kind == AND:
            yield from ([-out, a], [-out, b], [out, -a, -b])
        else:
            yield from ([-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b])
