"""Identities between whole numbers. SymPy expands both sides, which settles them for all values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count
from typing import Any

from phage.errors import InputError
from phage.identities.boolean.evaluation import located
from phage.identities.boolean.expressions import Mistake
from phage.identities.boolean.judging import Verdict, judgement_on
from phage.identities.judgement import Difference
from phage.identities.language.programs import Program, Statement
from phage.identities.limits import DEGREE, PROOF_STEPS, OutOfReach

Tree = Any
"""An int, a name, or a sign among + - * with two trees."""
_ONLY = "an identity without wires has only lines 'name = ...', with + - * and small powers"


def lines_of(statements: Sequence[Statement]) -> list[tuple[str, Tree]]:
    lines = []
    for line, tree, *_ in statements:
        with located(line):
            if tree.data not in ("define", "let"):
                raise Mistake(None, _ONLY)
            lines.append((str(tree.children[0].children[0]), _tree(tree.children[1])))
    return lines


def _tree(tree: Any) -> Tree:
    first, *rest = tree.children or [None]
    if tree.data in ("name", "number"):
        return str(first) if tree.data == "name" else int(first)
    if tree.data == "minus":
        return "-", 0, _tree(rest[0])
    if tree.data == "power" and (exponent := _tree(rest[1])) in range(1, DEGREE + 1):
        return reduce(lambda a, b: ("*", a, b), [_tree(first)] * exponent)
    if tree.data not in ("sum", "product") or not {*rest[::2]} <= {"+", "-", "*"}:
        raise Mistake(tree, _ONLY)
    pairs = zip(rest[::2], rest[1::2], strict=True)
    return reduce(lambda total, pair: (str(pair[0]), total, _tree(pair[1])), pairs, _tree(first))


def judge_numbers(program: Program) -> Verdict:
    from sympy import ZZ, ring

    for key in {"where", "given"} & program.written.keys():
        message = f"an identity without wires is claimed for all numbers, and takes no '{key}'"
        raise InputError(replace(program.places[key], message=message))
    integers, *symbols = ring(program.numbers, ZZ)
    sides = [dict(zip(program.numbers, symbols, strict=True)) for _ in range(2)]
    try:
        for names, statements in zip(sides, (program.left, program.right), strict=True):
            for name, tree in lines_of(statements):
                names[name] = _expanded(tree, names, integers)
    except (OutOfReach, RecursionError):
        return Verdict(judgement_on(program, "undecided", "its polynomials are too large"))
    for name in program.outputs:
        if (left := sides[0][name]) != (right := sides[1][name]):
            values = _nonzero_point(left - right, symbols)
            point = dict(zip(program.numbers, values, strict=True))
            difference = Difference(point, {}, name, str(left(*values)), str(right(*values)))
            return Verdict(judgement_on(program, "refuted", str(difference), difference))
    reason = f"for all integers {', '.join(program.numbers)}, by expanding both sides"
    return Verdict(judgement_on(program, "proved", reason), True)


def _expanded(tree: Tree, names: Mapping[str, Any], integers: Any) -> Any:
    if not isinstance(tree, tuple):
        return names[tree] if isinstance(tree, str) else integers(tree)
    a, b = (_expanded(part, names, integers) for part in tree[1:])
    if tree[0] != "*":
        return a + b if tree[0] == "+" else a - b
    growth = max(*a.degrees(), *b.degrees(), int(a.max_norm() + b.max_norm()).bit_length() // 64)
    if len(a) * len(b) > PROOF_STEPS or growth > 4 * DEGREE:
        raise OutOfReach
    return a * b


def _nonzero_point(polynomial: Any, symbols: Sequence[Any]) -> list[int]:
    """Each number in turn is the least that keeps the polynomial from vanishing."""
    values = []
    for symbol in symbols:
        values.append(next(value for value in count() if polynomial.subs(symbol, value)))
        polynomial = polynomial.subs(symbol, values[-1])
    return values
