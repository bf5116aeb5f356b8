"""What all readers share: a statement at a time through Lark, with located problems."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any, ClassVar, NoReturn, Protocol

from lark import Token, Tree, UnexpectedInput

from phage.circuit import Circuit, Layout
from phage.errors import InputError, Problem
from phage.formats.reading.memo import Scope
from phage.support import limits
from phage.support.parsing import parser, syntax_problem
from phage.support.text import UNDECODABLE

_MOST_PROBLEMS = 20
_BATCH = 1 << 14
_UNDECODABLE_OUTSIDE_QUOTES = re.compile(f'(?:"[^"]*"|[^{UNDECODABLE}])*+{UNDECODABLE}')


class Node(Protocol):
    """A Lark tree. The grammar fixes which children are tokens, so they are not typed."""

    data: str
    children: list[Any]

    def scan_values(self, pred: Callable[[Any], bool]) -> Iterator[Any]: ...

    def find_data(self, data: str) -> Iterator[Any]: ...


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
                return reader.scope.routine.unrolled(reader.finish())
        except Abandoned:
            pass
        except (Mistake, InputError) as error:
            reader.problems.append(reader.source.problem(str(error), len(text.rstrip())))
        raise InputError(*reader.problems)

    def read_all(self) -> None:
        self.run(self.statements(self.without_comments()))

    def finish(self) -> Layout:
        """Check that the file is complete, and name the main routine's wires."""
        raise NotImplementedError

    def without_comments(self) -> str:
        """The text, with blanks for comments so that places stay as they are."""
        return self.comment.sub(_blank, self.source.text)

    def statements(self, code: str) -> Iterator[tuple[int, str]]:
        return ((match.start(), match[0]) for match in self.statement.finditer(code))

    def run(self, statements: Iterator[tuple[int, str]]) -> None:
        """Read statements, each given with its place in the text."""
        while batch := list(islice(statements, _BATCH)):
            known, extend = self.scope.by_text.get, self.scope.routine.extend_packed
            for offset, text in batch:
                if (rows := known(text)) is not None or (rows := self.recall(text)) is not None:
                    extend(rows)
                else:
                    self._read(offset, text)
                    known, extend = self.scope.by_text.get, self.scope.routine.extend_packed
            if self.scope.routine.size > limits.GATES:
                self._read(*batch[-1])  # which reports the limit

    def recall(self, text: str) -> bytes | None:
        """The packed rows of a statement, if they follow from one that Lark has read."""
        return self.scope.recall(text, self.word)

    def rehearse(self, text: str) -> bytes | None:
        """Read a statement that is not in the file, and take its gates back out of the routine."""
        routine = self.scope.routine
        gates, calls = len(routine), len(routine.calls)
        with suppress(Mistake, InputError):
            self._parse_and_apply(text)
        routine.truncate(gates, calls)
        return self.scope.by_text.get(text)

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

    def _read(self, offset: int, text: str) -> None:
        if text.isspace():
            self.scope.by_text[text] = b""
            return
        start = self.offset = offset + len(text) - len(text.lstrip())
        try:
            self._parse_and_apply(text)
        except Abandoned:
            raise
        except Mistake as error:
            self.report(str(error), start if error.offset is None else offset + error.offset)
        except RecursionError:
            self.report("this statement is nested too deeply", start)
        except InputError as error:
            self.report(str(error), start)
            if isinstance(error, limits.LimitError):
                raise Abandoned from error

    def _parse_and_apply(self, text: str) -> None:
        scope, routine = self.scope, self.scope.routine
        gates, calls, self.operands = len(routine), len(routine.calls), []
        limits.require(routine.size, limits.GATES, "gates after unrolling")
        self.apply(tree := self.parse(text))
        if tree.data in self.repeatable and len(routine.calls) == calls:
            scope.remember(text, self.word, gates, self.operands)

    def parse(self, text: str) -> Node:
        limits.require(len(text), limits.STATEMENT_CHARACTERS, "characters in one statement")
        if len(text) > limits.NESTING:
            limits.require(_bracket_depth(text), limits.NESTING, "levels of brackets")
        if UNDECODABLE in text and (match := _UNDECODABLE_OUTSIDE_QUOTES.match(text)):
            message = "this character is not in UTF-8; save the file as UTF-8"
            raise Mistake(message, Token("", "", match.end() - 1))
        lark = parser(self.grammar, positions=False)
        try:
            return lark.parse(text)
        except UnexpectedInput as error:
            if cause := self.explain(text):
                raise Mistake(cause) from error
            problem = syntax_problem(error, lark, text, "")
            above = sum(len(line) + 1 for line in text.split("\n")[: problem.line - 1])
            at = Token("", "", above + problem.column - 1)
            raise Mistake(
                problem.message.replace("end of input", "end of statement"), at
            ) from error


def _blank(match: re.Match[str]) -> str:
    return match[0] if match[0].startswith('"') else " " * len(match[0])


def _bracket_depth(text: str) -> int:
    steps = (1 if bracket in "([{" else -1 for bracket in re.sub(r'"[^"]*"|[^(){}\[\]]+', "", text))
    return max(accumulate(steps), default=0)


def require_distinct(wires: Sequence[int], places: Sequence[Token | Node]) -> None:
    seen = set()
    for wire, place in zip(wires, places, strict=True):
        if wire in seen:
            raise Mistake("this gate uses the same wire twice", place)
        seen.add(wire)
