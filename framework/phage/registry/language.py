"""From the text of `--strategy`, `--passes` or `--objective` to the object that it describes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import MISSING, dataclass
from enum import Enum
from typing import Any, NoReturn

from lark import Token, Tree, UnexpectedInput

from phage.errors import InputError, Problem, suggest
from phage.registry.component import Component, Kind
from phage.registry.loading import Registry
from phage.registry.options import Option, named_kind, options_of
from phage.support.parsing import parser, syntax_problem

MAX_NESTING = 32
_Node = Tree[Token] | Token


def parse(kind: Callable[..., Kind], text: str, registry: Registry) -> Kind:
    """A strategy, pass or objective. Several with commas between them are a `sequence`."""
    base: Any = kind
    known: dict[str, Callable[..., Kind]] = getattr(registry, base.plural)
    if text in known:
        with suppress(InputError, TypeError):
            return known[text]()  # spares the usual run the building of a parser
    reader = _CallReader(text, base.noun, registry)
    steps = tuple(reader.component(base, call, 0) for call in reader.calls())
    if len(steps) > 1 and "sequence" not in known:
        raise InputError(f"give one {base.noun}, not {len(steps)}")
    return steps[0] if len(steps) == 1 else known["sequence"](steps)


@dataclass(frozen=True)
class _CallReader:
    text: str
    source: str
    registry: Registry

    def calls(self) -> list[_Node]:
        lark = parser("strategy")
        try:
            return lark.parse(self.text).children
        except UnexpectedInput as error:
            raise InputError(syntax_problem(error, lark, self.text, self.source)) from None

    def component(self, kind: type[Component], node: _Node, depth: int) -> Any:
        if not isinstance(node, Tree) or node.data != "call":
            self._refuse(node, f"expected {named_kind(kind)}")
        if depth > MAX_NESTING:
            self._refuse(node, f"{kind.plural} may be nested {MAX_NESTING} deep at most")
        name, *arguments = node.children
        known = getattr(self.registry, kind.plural)
        if (found := known.get(str(name))) is None:
            self._refuse(node, f"unknown {kind.noun} '{name}'{self._hint(str(name), known)}")
        options = options_of(found)
        given = self._bind(str(name), options, arguments)
        for option in options.values():
            if option.default is MISSING and option.name not in given:
                self._refuse(node, f"{name} needs its {option.name}: {option.expected}")
        values = {key: self._value(options[key], nodes, depth) for key, nodes in given.items()}
        try:
            return found(**values)
        except (InputError, ValueError) as error:
            self._refuse(node, f"{name}: {error}")

    def _hint(self, name: str, known: Iterable[str]) -> str:
        for plural, flag in (("strategies", "--strategy"), ("passes", "--passes")):
            if name in getattr(self.registry, plural):
                return f"; it is one of the {plural}, which {flag} takes"
        return suggest(name, known)

    def _bind(
        self, name: str, options: dict[str, Option], arguments: list[_Node]
    ) -> dict[str, list[_Node]]:
        """Unnamed arguments fill the options in order; one that takes many takes the rest."""
        given: dict[str, list[_Node]] = {}
        unnamed = list(options.values())
        for argument in arguments:
            if isinstance(argument, Tree) and argument.data == "keyword":
                key, value = str(argument.children[0]), argument.children[1]
                if key not in options:
                    none = "; it has none, and a plugin declares them as the fields of a @dataclass"
                    hint = suggest(key, options) if options else none
                    self._refuse(argument, f"{name} has no option '{key}'{hint}")
                collecting = False
            elif unnamed:
                key, value, collecting = unnamed[0].name, argument, unnamed[0].many
                unnamed = unnamed if collecting else unnamed[1:]
            else:
                self._refuse(argument, f"{name} takes {len(options)} option(s)")
            if key in given and not collecting:
                self._refuse(argument, f"the option '{key}' is given twice")
            listed = options[key].many and isinstance(value, Tree) and value.data == "list"
            given.setdefault(key, []).extend(value.children if listed else [value])  # type: ignore[union-attr]
        return given

    def _value(self, option: Option, nodes: list[_Node], depth: int) -> Any:
        if option.optional and len(nodes) == 1 and (_word(nodes[0]) or "").lower() == "none":
            return None
        if issubclass(option.kind, Component):
            values: list[Any] = [self.component(option.kind, node, depth + 1) for node in nodes]
        else:
            values = [self._plain(option, node) for node in nodes]
        return tuple(values) if option.many else values[0]

    def _plain(self, option: Option, node: _Node) -> Any:
        values = (_convert(kind, node) for kind in (option.kind, *map(type, option.choices)))
        if (value := next(filter(option.allows, values), None)) is None:
            self._refuse(node, f"{option.name} must be {option.expected}")
        return value

    def _refuse(self, node: _Node, message: str) -> NoReturn:
        place = node.meta if isinstance(node, Tree) else node
        line, column = place.line or 1, place.column or 1
        raise InputError(
            Problem(message, self.source, line, column, self.text.split("\n")[line - 1])
        )


def _word(node: _Node) -> str | None:
    is_bare = isinstance(node, Tree) and node.data == "call" and len(node.children) == 1
    return str(node.children[0]) if isinstance(node, Tree) and is_bare else None


def _convert(kind: Any, node: _Node) -> Any:
    """None if the node is not of that kind."""
    if issubclass(kind, Enum):
        word = _convert(str, node)
        named = (each for each in kind if word in (each.value, each.name, each.name.lower()))
        return word and next(named, None)
    if kind is bool:
        return {"true": True, "false": False}.get((_word(node) or "").lower())
    if kind is str:
        return node[1:-1] if isinstance(node, Token) and node.type == "STRING" else _word(node)
    if not isinstance(node, Token) or node.type != "NUMBER":
        return None
    number = float(node.replace("_", ""))
    if not math.isfinite(number) or (
        kind is int and not (number.is_integer() and abs(number) < 2**53)
    ):
        return None
    return kind(number)
