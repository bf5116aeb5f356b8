"""What all readers share: a statement at a time through Lark, with located problems.

Large files repeat a few forms of statement on different wires. So once Lark has read a statement,
its gates are remembered by its text, and by its shape: the text with the wires' names left out.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, ClassVar, NoReturn

from lark import Token, Tree, UnexpectedInput

from phage import limits
from phage.circuit import Circuit, Layout
from phage.circuit.circuit import DETAIL, ROW_WIDTH
from phage.errors import InputError, Problem
from phage.formats.block import Block
from phage.parsing import parser, syntax_problem
from phage.text import UNDECODABLE

Node = Tree[Any]
_MOST_PROBLEMS = 20
_MOST_REMEMBERED = 1 << 20
_UNDECODABLE_OUTSIDE_QUOTES = re.compile(f'(?:"[^"]*"|[^{UNDECODABLE}])*+{UNDECODABLE}')


class Mistake(Exception):
    """Something wrong with the statement that is being read, at one of its tokens or subtrees."""

    def __init__(self, message: str, at: Token | Node | None = None) -> None:
        super().__init__(message)
        if isinstance(at, Tree):
            at = next(at.scan_values(lambda value: isinstance(value, Token)), None)
        self.offset = at.start_pos if isinstance(at, Token) else None


class Abandoned(InputError):
    """Reading cannot usefully go on."""


def integer(token: Token) -> int:
    """A token of decimal digits. Python refuses to convert thousands of them."""
    if len(token) > 4000:
        raise Mistake("this number is too long", token)
    return int(token)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


@dataclass(frozen=True)
class Source:
    name: str
    text: str

    def problem(self, message: str, offset: int) -> Problem:
        start = self.text.rfind("\n", 0, offset) + 1
        end = self.text.find("\n", offset)
        line = self.text[start : end if end >= 0 else None]
        return Problem(
            message, self.name, self.text.count("\n", 0, start) + 1, offset - start + 1, line
        )


@dataclass
class Scope:
    """A block that is being filled, and the names of its wires."""

    block: Block = field(default_factory=Block)
    wires: dict[str, int] = field(default_factory=dict)
    by_text: dict[str, bytes] = field(default_factory=dict)
    by_shape: dict[tuple[str | None, ...], Callable[[list[int]], bytes]] = field(
        default_factory=dict
    )


class Reader:
    """Calls the method `on_<rule>` with the children of each statement's tree."""

    grammar: ClassVar[str]
    comment: ClassVar[re.Pattern[str]] = re.compile(r"#.*")
    """A match that begins with a quotation mark is a string, and stays."""
    statement: ClassVar[re.Pattern[str]] = re.compile(r".+")
    word: ClassVar[re.Pattern[str]]
    """Splits a statement so that each wire's name is a piece by itself."""
    repeatable: ClassVar[frozenset[str]]
    """The rules that only add gates, and add the same gates each time."""

    def __init__(self, text: str, name: str) -> None:
        self.source = Source(name, text)
        self.scope = Scope()
        self.problems: list[Problem] = []
        self.operands: list[int] = []
        """The wires that the current statement has named so far."""
        self.offset = 0
        """Where the current statement starts."""

    @classmethod
    def read(cls, text: str, name: str) -> Circuit:
        reader = cls(text, name)
        try:
            reader.read_all()
            if not reader.problems:
                return reader.scope.block.unrolled(reader.finish())
        except Abandoned:
            pass
        except (Mistake, InputError) as error:
            reader.problems.append(reader.source.problem(str(error), len(text.rstrip())))
        raise InputError(*reader.problems)

    def read_all(self) -> None:
        self.run(self.statements(self.without_comments()))

    def finish(self) -> Layout:
        """Check that the file is complete, and name the main block's wires."""
        raise NotImplementedError

    def without_comments(self) -> str:
        """The text, with blanks for comments so that places stay as they are."""
        return self.comment.sub(
            lambda m: m[0] if m[0][0] == '"' else " " * len(m[0]), self.source.text
        )

    def statements(self, code: str) -> Iterator[tuple[int, str]]:
        return ((match.start(), match[0]) for match in self.statement.finditer(code))

    def run(self, statements: Iterator[tuple[int, str]]) -> None:
        recall, extend = self.scope.by_text.get, self.scope.block.extend_packed
        for offset, text in statements:
            if (rows := recall(text)) is not None:
                extend(rows)
            elif not self._by_shape(text):
                self._by_grammar(offset, text)
                recall, extend = self.scope.by_text.get, self.scope.block.extend_packed

    def apply(self, tree: Node) -> None:
        getattr(self, f"on_{tree.data}")(*tree.children)

    def report(self, message: str, offset: int) -> None:
        self.problems.append(self.source.problem(message, offset))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems.append(Problem("stopped after this many problems", self.source.name))
            raise Abandoned

    def stop(self, message: str) -> NoReturn:
        """Report a problem with the current statement that would only cause more."""
        self.report(message, self.offset)
        raise Abandoned

    def explain(self, text: str) -> str | None:
        """A better message than the grammar's for a statement that it refuses."""
        return None

    def _split(self, text: str) -> tuple[tuple[str | None, ...], list[int]]:
        """A statement's shape and wires."""
        shape: list[Any] = self.word.split(text)
        wires = []
        for place in range(1, len(shape), 2):
            if (wire := self.scope.wires.get(shape[place])) is not None:
                shape[place] = None
                wires.append(wire)
        return tuple(shape), wires

    def _by_shape(self, text: str) -> bool:
        if len(text) > 1000:
            return False
        shape, wires = self._split(text)
        template = self.scope.by_shape.get(shape)
        if template is None or len(set(wires)) < len(wires):
            return False
        rows = template(wires)
        self.scope.block.extend_packed(rows)
        if len(self.scope.by_text) < _MOST_REMEMBERED:
            self.scope.by_text[text] = rows
        if len(rows) > 100:
            limits.require(self.scope.block.size, limits.GATES, "gates after unrolling")
        return True

    def _by_grammar(self, offset: int, text: str) -> None:
        if text.isspace():
            self.scope.by_text[text] = b""
            return
        self.offset, self.operands = offset + _indent(text), []
        block = self.scope.block
        gates, calls = len(block), len(block.calls)
        try:
            tree = self._parse(text)
            self.apply(tree)
            limits.require(block.size, limits.GATES, "gates after unrolling")
        except Abandoned:
            raise
        except (Mistake, InputError) as error:
            within = error.offset if isinstance(error, Mistake) else None
            self.report(str(error), offset + (_indent(text) if within is None else within))
            if isinstance(error, limits.LimitError):
                raise Abandoned from error
        else:
            if tree.data in self.repeatable and len(block.calls) == calls:
                self._remember(text, block.rows(gates).ravel().tolist())

    def _parse(self, text: str) -> Node:
        limits.require(len(text), limits.STATEMENT_CHARACTERS, "characters in one statement")
        if UNDECODABLE in text and (match := _UNDECODABLE_OUTSIDE_QUOTES.match(text)):
            message = "this character is not in UTF-8; save the file as UTF-8"
            raise Mistake(message, Token("", "", match.end() - 1))
        lark = parser(self.grammar, positions=False)
        try:
            return lark.parse(text)
        except UnexpectedInput as error:
            if message := self.explain(text):
                raise Mistake(message) from error
            problem = syntax_problem(error, lark, text, "")
            above = sum(len(line) + 1 for line in text.split("\n")[: problem.line - 1])
            at = Token("", "", above + problem.column - 1)
            raise Mistake(
                problem.message.replace("end of input", "end of statement"), at
            ) from error

    def _remember(self, text: str, rows: list[int]) -> None:
        """Keep the gates of a statement, if they depend on its wires in the plain way alone."""
        details = self.scope.block.details
        if len(rows) > 64 * ROW_WIDTH or len(self.scope.by_shape) >= _MOST_REMEMBERED:
            return
        shape, wires = self._split(text)
        plain = sorted(wires) == sorted(self.operands) == sorted(set(wires))
        if plain and rows and not any(details[i].more_wires for i in rows[DETAIL::ROW_WIDTH]):
            if template := _template(rows, wires):
                self.scope.by_shape[shape] = template


def _template(rows: list[int], wires: list[int]) -> Callable[[list[int]], bytes] | None:
    """From other wires to the same rows on those, if the rows touch no wire but these."""
    places = list(range(len(wires), len(wires) + len(rows)))
    for index, value in enumerate(rows):
        if 0 < index % ROW_WIDTH < DETAIL and value >= 0:
            if value not in wires:
                return None
            places[index] = wires.index(value)
    pick = itemgetter(*places)
    return lambda others: array("i", pick(others + rows)).tobytes()


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())


def require_distinct(wires: Sequence[int], places: Sequence[Token | Node]) -> None:
    seen = set()
    for wire, place in zip(wires, places, strict=True):
        if wire in seen:
            raise Mistake("this gate uses the same wire twice", place)
        seen.add(wire)
