"""The conditions and numbers of a route table, from their text to typed functions of the facts."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

from lark import Token, Tree, UnexpectedInput

from phage.plugin import InputError, Pass, located_yaml, parsing, suggest
from phage_strategies.route_tables.facts import OF_RESULT, OF_RUN, Facts

_MOST_DEPTH = 100
"""Far below what Python's stack holds."""
_WORDS: dict[type, str] = {bool: "true or false", float: "a number"}
_OPERATORS: dict[str, tuple[type, Callable[[float, float], Any]]] = {
    "+": (float, operator.add),
    "-": (float, operator.sub),
    "*": (float, operator.mul),
    "/": (float, lambda a, b: a / b if b else a and math.copysign(math.inf, a)),
    "<": (bool, operator.lt),
    "<=": (bool, operator.le),
    ">": (bool, operator.gt),
    ">=": (bool, operator.ge),
    "==": (bool, operator.eq),
    "!=": (bool, operator.ne),
}


class Expression(NamedTuple):
    kind: type
    """`bool` or `float`."""
    value: Callable[[Facts], Any]
    subjects: frozenset[str] = frozenset()
    """The rows and stages whose results it reads."""
    depth: int = 0
    node: Any = None
    """Where it stands in the table."""

    def named(self, text: str) -> Expression:
        """Evaluated once for one set of facts, which can then say what it was."""

        def value(facts: Facts) -> Any:
            if text not in facts.seen:
                facts.seen[text] = self.value(facts)
            return facts.seen[text]

        return self._replace(value=value)


def constant(value: float) -> Expression:
    return Expression(bool if isinstance(value, bool) else float, lambda _: value)


@dataclass(frozen=True)
class Compiler:
    """For the text of one node. It raises `InputError` at the first mistake in that."""

    node: located_yaml.Node
    names: Mapping[str, Expression | None]
    """The options and definitions. None is a definition whose own mistake has been reported."""
    subjects: Collection[str]
    """All of the table's."""
    ready: Collection[str]
    """Those that have a result by the time that this is evaluated."""
    read_pass: Callable[[located_yaml.Node, str, int], Pass]

    def compiled(self, kind: type | None) -> Expression:
        if not (text := self.node.text or "").strip():
            self._refuse(f"expected {_WORDS[kind] if kind else 'a condition or a number'}", None)
        lark = parsing.parser("routes")
        try:
            tree = lark.parse(line := text.replace("\n", " "))
        except UnexpectedInput as error:
            problem = parsing.syntax_problem(error, lark, line, "")
            self._refuse(problem.message, min(problem.column - 1, len(text.rstrip())))
        return self._of(tree, kind, 0)._replace(node=self.node)

    def _of(self, tree: Any, kind: type | None, depth: int) -> Expression:
        place = tree.meta.start_pos
        if depth > _MOST_DEPTH:
            self._refuse(f"nested more than {_MOST_DEPTH} deep", place)
        used: list[Expression] = []

        def operand(child: Tree[Token], kind: type | None) -> Expression:
            used.append(self._of(child, kind, depth + 1))
            return used[-1]

        found: Expression = getattr(self, f"_{tree.data}")(operand, *tree.children)
        if kind and found.kind is not kind:
            self._refuse(f"expected {_WORDS[kind]}, but this is {_WORDS[found.kind]}", place)
        if depth + found.depth > _MOST_DEPTH:
            self._refuse(f"nested more than {_MOST_DEPTH} deep, with its definitions", place)
        for early in sorted(found.subjects.difference(self.ready)):
            cause = (
                "is known only to keep and enough"
                if early == "result"
                else "has no result yet here"
            )
            self._refuse(f"'{early}' {cause}", place)
        subjects = found.subjects.union(*(each.subjects for each in used))
        return found._replace(subjects=subjects, depth=1 + max(e.depth for e in [found, *used]))

    def _choice(self, operand: Any, first: Any, test: Any, second: Any) -> Expression:
        a, condition = operand(first, None), operand(test, bool).value
        b = operand(second, a.kind)
        return Expression(a.kind, lambda s: (a if condition(s) else b).value(s))

    def _opposite(self, operand: Any, child: Any) -> Expression:
        value = operand(child, bool).value
        return Expression(bool, lambda s: not value(s))

    def _binary(self, operand: Any, left: Any, sign: Token, right: Any) -> Expression:
        a, b = (operand(x, float if sign in _OPERATORS else bool).value for x in (left, right))
        if sign == "and":
            return Expression(bool, lambda s: a(s) and b(s))
        if sign == "or":
            return Expression(bool, lambda s: a(s) or b(s))
        kind, function = _OPERATORS[sign]
        return Expression(kind, lambda s: function(a(s), b(s)))

    def _number(self, _: Any, digits: Token) -> Expression:
        return constant(float(digits))

    def _extreme(self, operand: Any, name: Token, *children: Any) -> Expression:
        if (function := {"min": min, "max": max}.get(name)) is None:
            self._refuse(f"only min and max take numbers, not '{name}'", name.start_pos)
        values = [operand(child, float).value for child in children]
        return Expression(float, lambda s: function(value(s) for value in values))

    def _sample(self, _: Any, name: Token, text: Token) -> Expression:
        if name != "sample":
            self._refuse(f"only sample takes a pass, not '{name}'", name.start_pos)
        step = self.read_pass(self.node, text[1:-1], (text.start_pos or 0) + 1)
        return Expression(float, lambda s: s.sample(step)).named(f"sample({text})")

    def _figure(self, _: Any, name: Token, text: Token) -> Expression:
        label = text[1:-1]
        found = Expression(float, lambda s: s.subjects[name].path.figure(label), self._about(name))
        return found.named(f"{name}[{text}]")

    def _fact(self, _: Any, name: Token, part: Token | None = None) -> Expression:
        if part is not None:
            about = self._about(name)
            if part not in OF_RESULT:
                self._refuse(f"unknown fact '{part}'{suggest(part, OF_RESULT)}", part.start_pos)
            kind, read = OF_RESULT[part]
            found = Expression(kind, lambda s: read(s.subjects[name], s.context), about)
            return found.named(f"{name}.{part}")
        if name in ("true", "false"):
            return constant(name == "true")
        if name in OF_RUN:
            return Expression(*OF_RUN[name]).named(str(name))
        if name not in self.names:
            hint = suggest(name, [*self.names, *OF_RUN])
            hint = f"; name one of its own, as in {name}.t_count" if name in self.subjects else hint
            self._refuse(f"unknown fact '{name}'{hint}", name.start_pos)
        if (defined := self.names[name]) is None:
            raise InputError()
        return defined.named(str(name))

    def _about(self, name: Token) -> frozenset[str]:
        if name not in self.subjects:
            self._refuse(f"unknown row '{name}'{suggest(name, self.subjects)}", name.start_pos)
        return frozenset([str(name)])

    def _refuse(self, message: str, offset: int | None) -> NoReturn:
        raise InputError(self.node.problem(message, offset))
