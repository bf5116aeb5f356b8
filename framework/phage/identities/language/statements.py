"""Reading the lines under `identity`, `left` and `right`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from sympy import Expr, S, Symbol, pi

from phage.errors import suggest
from phage.identities import limits
from phage.identities.language import refusals
from phage.identities.language.arithmetic import Arithmetic
from phage.identities.language.fragment import CHOICE, SIZE, WIRE, Fragment, Names, with_blocks
from phage.identities.language.parities import read_parity, zipped_sets
from phage.identities.language.syntax import (
    Each,
    Gate,
    Let,
    Parity,
    Part,
    Product,
    Statement,
    Use,
    Zip,
    before,
)


class _Form(NamedTuple):
    usage: str
    operands: int | None
    angle: Expr | None


_GATES = {
    "gadget": _Form("gadget(parity; angle)", 1, None),
    "cz": _Form("cz(p, q)", 2, pi),
    "cs": _Form("cs(p, q)", 2, pi / 2),
    "ccz": _Form("ccz(p, q, r)", 3, pi),
    "cphase": _Form("cphase(p, q, ...; angle)", None, None),
}


def read_block(lines: list[Fragment], names: Names, depth: int = 0) -> tuple[Statement, ...]:
    """The statements on these lines. Faulty ones are reported and left out."""
    statements: list[Statement] = []
    for line, block in with_blocks(lines):
        with line.reading("line"):
            if tree := line.parse("line"):
                statements.append(_Line(line, block).statement(tree.children[0], names, depth))
    return tuple(statements)


class _Line(NamedTuple):
    text: Fragment
    block: list[Fragment]

    def statement(self, tree: Any, names: Names, depth: int) -> Statement:
        if tree.data == "each":
            binders, *body = tree.children
            return self._each(binders.children, body, names, depth)
        if tree.data == "let":
            return self._let(tree, names, depth)
        return self._gate(tree, names) if tree.data == "gate" else self._use(tree, names)

    def _let(self, tree: Any, names: Names, depth: int) -> Let:
        if depth:
            self.text.report(tree, "'let' cannot stand inside 'each'")
        parity = read_parity(self.text, tree.children[1], names)
        return Let(self.text.declare(tree.children[0], WIRE, names), parity)

    def _gate(self, tree: Any, names: Names) -> Gate:
        name, operands, angle, power = tree.children
        if name not in _GATES:
            advice = refusals.GATES.get(name.lower())
            hint = f"; {advice}" if advice else suggest(name, _GATES)
            raise self.text.error(name, f"unknown gate '{name}'{hint}")
        form, (plain, every) = _GATES[name], self._operands(operands, names)
        fits = form.operands is None or (form.operands == len(plain) and not every)
        if not fits or (angle is None) == (form.angle is None):
            raise self.text.error(name, f"'{name}' is written {form.usage}")
        theta = form.angle if angle is None else Arithmetic(self.text, names).angle(angle)
        return Gate(
            str(name), plain, every, theta, self._power(power, names), self.text.place(name)
        )

    def _use(self, tree: Any, names: Names) -> Use:
        name, operands, values, power = tree.children
        plain, every = self._operands(operands, names)
        if every:
            self.text.report(operands, "'all' is allowed only in 'cphase'")
        given = tuple(map(Arithmetic(self.text, names).angle, values.children if values else ()))
        return Use(str(name), plain, given, self._power(power, names), self.text.place(name))

    def _each(self, binders: list[Any], body: list[Any], outer: Names, depth: int) -> Each | Zip:
        binder, names = binders[0], dict(outer)
        if depth >= limits.NESTING:
            raise self.text.error(binder, f"'each' is nested more than {limits.NESTING} deep")
        loop = self._bind(binder, names)
        inner: tuple[Statement, ...]
        if binders[1:]:
            inner = (self._each(binders[1:], body, names, depth + 1),)
        elif body:
            inner = (self.statement(body[0], names, depth + 1),)
        elif self.block:
            inner = read_block(self.block, names, depth + 1)
        else:
            raise self.text.error(binder, "'each' needs a statement after ':' or indented below it")
        if isinstance(loop, Each):
            self._require_symmetry(binder, loop.names, inner)
        return replace(loop, body=inner)

    def _bind(self, binder: Any, names: Names) -> Each | Zip:
        """The loop without its body. Its names are added to `names`."""
        if binder.data == "subset":
            return self._subsets(binder, names)
        trees = zipped_sets(binder.children[1])
        sets = tuple(read_parity(self.text, tree, names) for tree in trees or binder.children[1:])
        bound = tuple(self.text.declare(name, WIRE, names) for name in binder.children[0].children)
        if trees is None:
            return Each(bound, len(bound), None, sets[0], (), self.text.place(binder))
        if len(bound) != len(sets):
            message = "'zip' needs one name for each set, as in 'each a, b in zip(A, B): ...'"
            raise self.text.error(binder, message)
        names |= dict.fromkeys(map(before, bound), WIRE)
        return Zip(bound, sets, (), self.text.place(binder))

    def _subsets(self, binder: Any, names: Names) -> Each:
        name, size, tree = binder.children
        over, place = read_parity(self.text, tree, names), self.text.place(binder)
        subset, token = (self.text.declare(name, WIRE, names),), size.children[0]
        if size.data == "name" and names.get(token) not in (SIZE, CHOICE):
            return Each(subset, 0, Symbol(self.text.declare(token, SIZE, names)), over, (), place)
        if size.data == "number" and token.isdigit() and int(token) <= limits.WIRES:
            return Each(subset, int(token), None, over, (), place)
        message = (
            f"a subset's size is a whole number, as in {name}[2], or a new name that takes every "
            f"size; for all wires but two, write 'each {name}[2] in S' and use S - {name}"
        )
        raise self.text.error(size, message)

    def _require_symmetry(
        self, binder: Any, bound: tuple[str, ...], body: tuple[Statement, ...]
    ) -> None:
        """A subset has no first wire, so swapping two of its names must change nothing."""
        if self.text.problems and self.text.problems[-1].line >= self.text.place(binder).line:
            return
        for a, b in pairwise(bound):
            if _shape(body, {a: b, b: a}) != _shape(body, {}):
                message = (
                    f"'{a}' and '{b}' are unordered, but the statement treats them differently; "
                    f"for ordered pairs write 'each {a} in S, {b} in S - {a}:'"
                )
                raise self.text.error(binder, message)

    def _operands(self, tree: Any, names: Names) -> tuple[tuple[Parity, ...], tuple[Parity, ...]]:
        plain = [read_parity(self.text, t, names) for t in tree.children if t.data == "parity"]
        every = [
            read_parity(self.text, t.children[0], names) for t in tree.children if t.data == "every"
        ]
        return tuple(plain), tuple(every)

    def _power(self, tree: Any, names: Names) -> Expr:
        return S.One if tree is None else Arithmetic(self.text, names).number(tree)


def _shape(item: Statement | Parity | tuple[Any, ...], swap: Mapping[str, str]) -> Hashable:
    """A value that ignores the order of commuting things, after renaming."""
    match item:
        case Parity():
            return _summands(item, swap)
        case Gate():
            return _shape(item.operands, swap), _shape(item.every, swap), item.angle * item.power
        case Use():
            return item.name, tuple(_shape(p, swap) for p in item.operands), item.values, item.power
        case Each():
            return (
                item.names,
                item.picks,
                item.size,
                _shape(item.over, swap),
                _shape(item.body, swap),
            )
        case Zip():
            return item.names, tuple(_shape(p, swap) for p in item.sets), _shape(item.body, swap)
        case Let():
            return item.name
    return frozenset(Counter(_shape(part, swap) for part in item).items())


def _summands(part: Part, swap: Mapping[str, str]) -> frozenset[Hashable]:
    if isinstance(part, str):
        return frozenset([swap.get(part, part)])
    if isinstance(part, Product):
        return frozenset([frozenset(_summands(factor, swap) for factor in part.factors)])
    summands: frozenset[Hashable] = frozenset()
    for _, inner in part.parts:
        summands ^= _summands(inner, swap)
    return summands
