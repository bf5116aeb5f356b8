"""What all readers share: a statement at a time through Lark, with located problems."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, ClassVar, NamedTuple, NoReturn, Protocol

from lark import Token, Tree, UnexpectedInput

from phage.circuit import Circuit, Layout
from phage.errors import InputError, Problem
from phage.formats.reading.memo import Scope
from phage.support import limits
from phage.support.parsing import parser, syntax_problem
from phage.support.text import UNDECODABLE

_MOST_PROBLEMS = 20
_MOST_TREES = 1 << 16
BATCH = 1 << 16
"""About how many characters are cut into statements at a time."""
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


class Batch(NamedTuple):
    """Statements that follow one another in the text."""

    start: int
    texts: list[str]
    gap: int = 0
    """How many characters lie between two of them."""


def lines(code: str, start: int = 0, end: int | None = None) -> Iterator[Batch]:
    """Each line of a part of the text as a statement."""
    end = len(code) if end is None else end
    while start < end:
        stop = code.find("\n", start + BATCH, end)
        stop = end if stop < 0 else stop
        yield Batch(start, code[start:stop].split("\n"), gap=1)
        start = stop + 1


class Reader:
    """Calls the method `on_<rule>` with the children of each statement's tree."""

    grammar: ClassVar[str]
    comment: ClassVar[re.Pattern[str]] = re.compile(r"#.*")
    """A match that begins with a quotation mark is a string, and stays."""
    word: ClassVar[re.Pattern[str]]
    """Splits a statement so that each wire's name is a piece by itself."""
    repeatable: ClassVar[frozenset[str]]
    """The rules that only add gates, and add the same gates each time."""
    keeps_trees: ClassVar[bool] = False
    """Whether the same line often comes again with another effect, so that its tree is of use."""

    def __init__(self, text: str, name: str) -> None:
        self.source = Source(name, text)
        self.scope = Scope()
        self.problems: list[Problem] = []
        self.operands: list[int] = []
        """The wires that the current statement has named so far, and ~b for each bit b."""
        self.repeats = True
        """Whether the current statement would do the same if it came again."""
        self._trees: dict[str, Node] = {}
        self.notices: dict[str, None] = {}
        self.offset = 0
        """Where the current statement starts."""

    @classmethod
    def read(cls, text: str, name: str) -> Circuit:
        reader = cls(text, name)
        try:
            reader.read_all()
            if not reader.problems:
                layout = replace(reader.finish(), notices=tuple(reader.notices))
                return reader.scope.routine.unrolled(layout)
        except Abandoned as stop:
            if isinstance(stop.__cause__, limits.LimitError):
                raise limits.LimitError(*reader.problems) from None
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
        return self.comment.sub(self.blank, self.source.text)

    def blank(self, comment: re.Match[str]) -> str:
        return comment[0] if comment[0].startswith('"') else " " * len(comment[0])

    def statements(self, code: str) -> Iterator[Batch]:
        return lines(code)

    def run(self, batches: Iterable[Batch]) -> None:
        for batch in batches:
            known = self.scope.by_text
            if all(map(known.__contains__, batch.texts)):
                self.scope.routine.extend_packed(b"".join(map(known.__getitem__, batch.texts)))
            else:
                self._run_singly(batch)
            if self.scope.routine.size > limits.GATES:
                self.offset = batch.start
                with self._reporting(batch.start):
                    self._require_room()

    def notice(self, text: str) -> None:
        """Tell the user of something that is read, but perhaps not as they would expect."""
        self.notices[text] = None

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
        """For a statement that the grammar refuses: the name of the construct that is not read."""
        return None

    def _run_singly(self, batch: Batch) -> None:
        offset, texts, gap = batch
        known, extend = self.scope.by_text.get, self.scope.routine.extend_packed
        for text in texts:
            if (rows := known(text)) is not None or (rows := self.recall(text)) is not None:
                extend(rows)
            else:
                self._read(offset, text)
                extend = self.scope.routine.extend_packed
            known = self.scope.by_text.get
            offset += len(text) + gap

    def _read(self, offset: int, text: str) -> None:
        if not text or text.isspace():
            self.scope.keep(text, b"")
            return
        self.offset = offset + len(text) - len(text.lstrip())
        with self._reporting(offset):
            self._parse_and_apply(text)

    @contextmanager
    def _reporting(self, offset: int) -> Iterator[None]:
        """Turn an error in the current statement, whose text is at `offset`, into a problem."""
        start = self.offset
        try:
            yield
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

    def _require_room(self) -> None:
        limits.require(self.scope.routine.size, limits.GATES, "gates after unrolling")

    def _parse_and_apply(self, text: str) -> None:
        scope, routine = self.scope, self.scope.routine
        gates, calls, self.operands, self.repeats = len(routine), len(routine.calls), [], True
        self._require_room()
        self.apply(tree := self._trees.get(text) or self.parse(text))
        if self.keeps_trees and len(self._trees) < _MOST_TREES:
            self._trees[text] = tree
        if self.repeats and tree.data in self.repeatable and len(routine.calls) == calls:
            scope.remember(text, self.word, gates, self.operands)

    def parse(self, text: str) -> Node:
        limits.require(len(text), limits.STATEMENT_CHARACTERS, "characters in one statement")
        if len(text) > limits.NESTING:
            limits.require(_bracket_depth(text), limits.NESTING, "levels of brackets")
        if UNDECODABLE in text and (match := _UNDECODABLE_OUTSIDE_QUOTES.match(text)):
            message = "this character is not in UTF-8; save the file as UTF-8"
            raise Mistake(message, Token("", "", match.end() - 1))
        if "\x1b[" in text:
            message = "this is a terminal's colour code; save the file as plain text"
            raise Mistake(message, Token("", "", text.index("\x1b")))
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


def _bracket_depth(text: str) -> int:
    steps = (1 if bracket in "([{" else -1 for bracket in re.sub(r'"[^"]*"|[^(){}\[\]]+', "", text))
    return max(accumulate(steps), default=0)


def require_distinct(wires: Sequence[int], places: Sequence[Token | Node]) -> None:
    seen = set()
    for wire, place in zip(wires, places, strict=True):
        if wire in seen:
            raise Mistake("this gate uses the same wire twice", place)
        seen.add(wire)
