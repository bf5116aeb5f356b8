"""A piece of text inside a YAML file, parsed by the identity grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, ClassVar

from lark import Token, UnexpectedInput

from phage.errors import InputError, Problem, suggest
from phage.identities import limits
from phage.identities.language.refusals import advice_at
from phage.support.located_yaml import Node
from phage.support.parsing import parser, syntax_problem

_RESERVED = {"pi", "π", "each", "in", "all", "use", "let", "and", "or", "not"}

WIRE, SIZE, CHOICE, ANGLE = "a wire or set", "a size", "a choice", "an angle"
Names = dict[str, str]
"""What each name in scope is: one of the four kinds above."""


@dataclass(frozen=True)
class Fragment:
    node: Node
    start: int
    text: str
    problems: list[Problem]
    """Shared by the whole file."""

    GRAMMAR: ClassVar[tuple[str, ...]]
    GRAMMAR = ("identity", "wires", "angles", "family", "where", "given", "line")
    """Its name, and its start rules."""
    LONGEST: ClassVar[int] = limits.LINE

    @classmethod
    def lines(cls, node: Node, problems: list[Problem]) -> list[Fragment]:
        """The lines of a text that hold more than a comment."""
        found = re.finditer(r"^[^\S\n]*[^\s#].*", node.text or "", re.MULTILINE)
        return [cls(node, match.start(), match[0], problems) for match in found]

    @property
    def indent(self) -> int:
        return len(self.text) - len(self.text.lstrip())

    @property
    def opens_block(self) -> bool:
        return self.text.partition("#")[0].rstrip().endswith(":")

    def parse(self, start: str) -> Any:
        """The tree, or None after a syntax error, which is reported."""
        if len(self.text) > self.LONGEST:
            return self.report(None, f"this text is longer than {self.LONGEST:,} characters")
        lark = parser(*self.GRAMMAR)
        try:
            return lark.parse(self.text, start=start)
        except UnexpectedInput as error:
            found = syntax_problem(error, lark, self.text, "")
            lines_before = self.text.split("\n")[: found.line - 1]
            offset = sum(len(line) + 1 for line in lines_before) + found.column - 1
            hinted = start in ("line", "given")
            message = self._with_hint(found.message, offset) if hinted else found.message
            self.problems.append(self.node.problem(message, self.start + offset))
            return None

    def _with_hint(self, message: str, offset: int) -> str:
        advice = self._advice(offset)
        return f"{message.partition('; expected')[0]}; {advice}" if advice else message

    def _advice(self, offset: int) -> str | None:
        return advice_at(self.text, offset)

    def place(self, item: Any, message: str = "") -> Problem:
        """Of a token or a tree, or of the whole fragment for None."""
        if item is None:
            return self.node.problem(message, self.start + self.indent)
        offset = (item.start_pos or 0) if isinstance(item, Token) else item.meta.start_pos
        return self.node.problem(message, self.start + offset)

    def report(self, item: Any, message: str) -> None:
        self.problems.append(self.place(item, message))

    def error(self, item: Any, message: str) -> InputError:
        return InputError(self.place(item, message))

    @contextmanager
    def reading(self, noun: str, item: Any = None) -> Iterator[None]:
        """A mistake that is raised inside is reported, and reading goes on after."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)
        except RecursionError:
            self.report(item, f"this {noun} is nested too deeply")

    def declare(self, token: Token, kind: str, names: Names) -> str:
        if token in _RESERVED:
            self.report(token, f"'{token}' is a word of the language and cannot be a name")
        elif token in names:
            self.report(token, f"'{token}' is already {names[token]}")
        else:
            names[str(token)] = kind
        return str(token)

    def look_up(self, token: Token, kinds: tuple[str, ...], names: Names) -> str:
        """The name, reported unless it is of one of these kinds."""
        if token not in names:
            fitting = [name for name, kind in names.items() if kind in kinds]
            hint = suggest(token, fitting + ["pi"] * (ANGLE in kinds))
            self.report(token, f"unknown name '{token}'{hint}")
        elif names[token] not in kinds:
            self.report(token, f"'{token}' is {names[token]}, which cannot stand here")
        return str(token)


def with_blocks(lines: list[Fragment]) -> Iterator[tuple[Fragment, list[Fragment]]]:
    """Each outermost line, with the lines of the block that it opens."""
    index = 0
    while index < len(lines):
        block = _block_after(lines, index) if lines[index].opens_block else []
        yield lines[index], block
        index += 1 + len(block)


def _block_after(lines: list[Fragment], index: int) -> list[Fragment]:
    return list(takewhile(lambda line: line.indent > lines[index].indent, lines[index + 1 :]))
