"""Reading an identity whose sides are programs: lines that define bits, sets or whole numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from phage.errors import Problem, suggest
from phage.identities import limits
from phage.identities.language.document import Document
from phage.identities.language.fragment import SIZE, WIRE, Fragment, Names, with_blocks
from phage.identities.language.refusals import BOOLEAN_HABITS, advice_at

_LABELS = ("version", "name", "doc", "source", "tags")
KEYS = (*_LABELS, "wires", "numbers", "where", "given", "left", "right")
_FOR_GADGETS = ("identity", "angles", "family", "role", "sizes")
FUNCTIONS = {"bits": 2, "min": 2, "max": 2, "zip": 0, "range": 0}
FUNCTIONS |= dict.fromkeys(("holds", "count", "signed", "len", "width", "reversed", "before"), 1)
"""With their numbers of arguments. 0 stands for several."""
_DEFINED, _NUMBER, _BOUND = "defined", "a number", "the name of a loop"


class Line(Fragment):
    GRAMMAR = ("boolean", "wires", "numbers", "where", "given", "line")
    LONGEST = limits.BOOLEAN_LINE

    def _advice(self, offset: int) -> str | None:
        return advice_at(self.text, offset, BOOLEAN_HABITS)


class Statement(NamedTuple):
    line: Fragment
    tree: Any
    """Of the rule define, let, reuse, branch, pick or subset. The last two are loops."""
    body: tuple[Statement, ...] = ()
    otherwise: tuple[Statement, ...] = ()


class Clause(NamedTuple):
    line: Fragment
    tree: Any


@dataclass(frozen=True)
class Program:
    name: str
    doc: str
    source: str
    tags: tuple[str, ...]
    wires: Mapping[str, str | int | None]
    """The size of each set, and None for a single wire."""
    numbers: tuple[str, ...]
    where: tuple[Clause, ...]
    given: tuple[Clause, ...]
    left: tuple[Statement, ...]
    right: tuple[Statement, ...]
    outputs: tuple[str, ...]
    uses: tuple[tuple[str, int, int, int, int], ...]
    """As in `Outline`. An identity's uses of itself are left out."""
    written: Mapping[str, str]
    places: Mapping[str, Problem]
    reused: Mapping[str, Program] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return "bits" if self.wires else "numbers"

    @property
    def sizes(self) -> tuple[str, ...]:
        """The names whose values make an instance."""
        named = (size for size in self.wires.values() if isinstance(size, str))
        return (*dict.fromkeys(named), *self.numbers)


def defined(statements: Iterable[Statement], *rules: str) -> list[str]:
    """The names that statements of these rules define, at any depth, in order."""
    trees = (each.tree for each in _nested(statements) if each.tree.data in rules)
    return [*dict.fromkeys(str(name) for tree in trees for name in tree.children[0].children)]


def _nested(statements: Iterable[Statement]) -> Iterator[Statement]:
    for statement in statements:
        yield statement
        yield from _nested(statement.body + statement.otherwise)


class ProgramDocument(Document):
    fragment = Line

    def read(self, default_name: str) -> Program:
        self._check_version()
        self._check_keys()
        name, wires, numbers = self._name() or default_name, self._wires(), self._numbers()
        first = len(self._problems)
        where = self._clauses("where", {n: k for n, k in self._names.items() if k != WIRE})
        given = self._clauses("given", self._names)
        left, right = self._side("left"), self._side("right")
        self._drop_echoes(first)
        places = {"name": self._node.problem(""), "left": self._node.problem("")}
        places |= {key: (node.key or node).problem("") for key, node in self._entries.items()}
        return Program(
            name,
            self._text("doc"),
            self._text("source"),
            tuple(self._labels("tags")),
            *(wires, numbers, where, given, left, right, self._outputs(left, right)),
            tuple(use for use in map(_use, _nested(left + right)) if use and use[0] != name),
            self._written,
            places,
        )

    def _check_keys(self) -> None:
        entries = self._entries
        for key in filter(entries.get, _FOR_GADGETS):
            self._report(entries[key].key or entries[key], f"'{key}' is only for gadgets")
        self._problems.extend(self._node.unknown_keys(KEYS + _FOR_GADGETS))
        if not {"left", "right"} <= entries.keys():
            self._report(self._node, "lines of the form 'name = ...' need both 'left' and 'right'")
        if not self._scalars("wires") and not self._scalars("numbers"):
            self._report(self._node, "'wires' is missing; write for example 'wires: a, b, S[n]'")
            self._names_are_known = False

    def _wires(self) -> dict[str, str | int | None]:
        wires = {
            text.declare(name, WIRE, self._names): self._size(text, *size) if size else None
            for text, tree in self._parse("wires")
            for name, *size in (wire.children for wire in tree.children)
        }
        if sum(size for size in wires.values() if isinstance(size, int)) > limits.BOOLEAN_WIRES:
            self._report(self._entries["wires"], f"more than {limits.BOOLEAN_WIRES:,} wires")
        return wires

    def _size(self, text: Fragment, token: Any) -> str | int:
        if token.type == "NUMBER":
            return int(token)
        return (
            str(token) if self._names.get(token) == SIZE else text.declare(token, SIZE, self._names)
        )

    def _numbers(self) -> tuple[str, ...]:
        return tuple(
            text.declare(token, _NUMBER, self._names)
            for text, tree in self._parse("numbers")
            for token in tree.children
        )

    def _clauses(self, key: str, names: Names) -> tuple[Clause, ...]:
        clauses = [Clause(text, t) for text, tree in self._parse(key) for t in tree.children]
        for clause in clauses:
            _check_names(*clause, names)
        return tuple(clauses)

    def _side(self, key: str) -> tuple[Statement, ...]:
        lines = [line for node in self._scalars(key) for line in Line.lines(node, self._problems)]
        self._written[key] = "\n".join(line.text for line in lines)
        return _block(lines, dict(self._names), 0)

    def _outputs(self, *sides: tuple[Statement, ...]) -> tuple[str, ...]:
        left, right = (defined(side, "define", "reuse") for side in sides)
        outputs = tuple(name for name in left if name in right)
        if not outputs and not self._problems:
            node = self._entries["right"]
            self._report(
                node.key or node, "the sides define no name in common, so nothing is claimed"
            )
        return outputs


def _use(statement: Statement) -> tuple[str, int, int, int, int] | None:
    if statement.tree.data != "reuse":
        return None
    _, name, operands, numbers = statement.tree.children
    place, count = statement.line.place(name), len(numbers.children) if numbers else 0
    return str(name), len(operands.children), count, place.line, place.column


def _block(lines: list[Fragment], names: Names, depth: int) -> tuple[Statement, ...]:
    """The statements on these lines. Faulty ones are reported and left out."""
    statements: list[Statement] = []
    for line, block in with_blocks(lines):
        with line.reading("line"):
            if tree := line.parse("line"):
                _Reader(line, block, names).add(tree.children[0], statements, depth)
            elif (name := line.text.partition("=")[0].strip()).isidentifier():
                names.setdefault(name, _DEFINED)  # or else each of its uses would be a mistake too
    return tuple(statements)


class _Reader(NamedTuple):
    line: Fragment
    block: list[Fragment]
    names: Names

    def add(self, tree: Any, statements: list[Statement], depth: int) -> None:
        if depth > limits.NESTING:
            raise self.line.error(tree, f"this is nested more than {limits.NESTING} deep")
        if tree.data == "each":
            statements.append(self._loop(tree.children[0].children, tree.children[1:], depth))
        elif tree.data == "branch":
            _check_names(self.line, tree.children[0], self.names)
            statements.append(Statement(self.line, tree, self._body(tree.children[1:], depth)))
        elif tree.data != "otherwise":
            statements.append(self._definition(tree))
        elif statements and statements[-1].tree.data == "branch" and not statements[-1].otherwise:
            statements[-1] = statements[-1]._replace(otherwise=self._body(tree.children, depth))
        else:
            raise self.line.error(None, "'else' must follow an 'if'")

    def _definition(self, tree: Any) -> Statement:
        targets = tree.children[0].children
        _check_names(self.line, tree, self.names)
        if targets[1:] and tree.data != "reuse":
            self.line.report(targets[1], "only 'use' defines several names on one line")
        for name in targets:
            if self.names.get(name) != _DEFINED:
                self.line.declare(name, _DEFINED, self.names)
        return Statement(self.line, tree)

    def _loop(self, binders: list[Any], rest: list[Any], depth: int) -> Statement:
        binder, outer = binders[0], set(self.names)
        if len(binders) + depth > limits.NESTING:
            raise self.line.error(binder, f"this is nested more than {limits.NESTING} deep")
        _check_names(self.line, binder.children[-1], self.names)
        for name in binder.children[0].children if binder.data == "pick" else binder.children[:1]:
            self.line.declare(name, _BOUND, self.names)
        if binder.data == "subset":
            if (size := binder.children[1]).data == "name":
                self.names.setdefault(str(size.children[0]), _BOUND)
            _check_names(self.line, size, self.names)
        bound = self.names.keys() - outer
        body = (
            (self._loop(binders[1:], rest, depth + 1),) if binders[1:] else self._body(rest, depth)
        )
        for name in bound:
            del self.names[name]
        return Statement(self.line, binder, body)

    def _body(self, on_the_line: list[Any], depth: int) -> tuple[Statement, ...]:
        if not on_the_line and not self.block:
            raise self.line.error(None, "a statement must follow the ':', or be indented below it")
        if not on_the_line:
            return _block(self.block, self.names, depth + 1)
        statements: list[Statement] = []
        self.add(on_the_line[0], statements, depth + 1)
        return tuple(statements)


def _check_names(line: Fragment, tree: Any, names: Names) -> None:
    for part in tree.iter_subtrees_topdown():
        name = part.children[0] if part.data in ("name", "call") else None
        if part.data == "name" and name not in names:
            line.report(name, f"unknown name '{name}'{suggest(str(name), names)}")
        elif part.data == "call" and name not in FUNCTIONS:
            line.report(name, f"there is no function '{name}'{suggest(str(name), FUNCTIONS)}")
        elif part.data == "call" and FUNCTIONS[str(name)] not in (
            0,
            len(part.children[1].children),
        ):
            line.report(name, f"'{name}' takes {('one argument', 'two')[FUNCTIONS[str(name)] - 1]}")
