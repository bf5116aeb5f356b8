"""Safe YAML in which every value, and every character of a text, knows its line and column.

Only mappings, lists and scalars are built. Scalars follow YAML 1.2, so `no` and `1:30` are text.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import yaml

from phage.errors import InputError, Problem, suggest

MAX_CHARACTERS = 1_000_000
MAX_DEPTH = 40
MAX_NODES = 100_000
"""With every alias counted as a copy of what it names."""

_CONSTANTS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_FLOAT = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_WIDE_ESCAPE = re.compile(r"\\(U|u[dD][89a-fA-F])")
_ODD_SPACE = re.compile(r"(?m)(?:^ *-?|^[ -]*[\w-]+:)([\xa0\u2000-\u200a\u202f\u3000])")
"""In the indentation, or after a dash or a key, where YAML takes it for a letter."""
_BEFORE_TEXT = re.compile(r"""(&\S+\s+)?([|>].*\n|["'])?""")


@dataclass(frozen=True)
class _File:
    text: str
    source: str

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text)), len(self.text) + 1]

    def problem(self, message: str, index: int) -> Problem:
        line = bisect_right(self._line_starts, index)
        start, end = self._line_starts[line - 1 : line + 1]
        return Problem(message, self.source, line, index - start + 1, self.text[start : end - 1])


@dataclass(frozen=True)
class Node:
    value: bool | int | float | str | list[Node] | dict[str, Node] | None
    text: str | None
    """A scalar as it was written, whatever its type. None for a list or a mapping."""
    _file: _File = field(repr=False)
    _start: int = field(repr=False)
    key: Node | None = field(default=None, repr=False)
    """The key under which this value stands, if it is in a mapping."""

    @property
    def line(self) -> int:
        return self.problem("").line

    @property
    def column(self) -> int:
        return self.problem("").column

    def problem(self, message: str, offset: int | None = None) -> Problem:
        """A problem at this node or, given an offset into `text`, at that character."""
        index = self._start if offset is None else self._indices[offset]
        return self._file.problem(message, index)

    def plain(self) -> Any:
        """The value as ordinary dicts, lists and scalars."""
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def unknown_keys(self, known: Iterable[str]) -> list[Problem]:
        """One problem for each key of this mapping that is not among the known ones."""
        names = set(known)
        entries = self.value if isinstance(self.value, dict) else {}
        return [
            (node.key or node).problem(f"unknown key '{key}'{suggest(key, names)}")
            for key, node in entries.items()
            if key not in names
        ]

    @cached_property
    def _indices(self) -> list[int]:
        """Where each character of `text`, and its end, stands in the file.

        Indenting and folding change only white space, so the other characters come in order.
        """
        opening = _BEFORE_TEXT.match(self._file.text, self._start)
        cursor, indices = opening.end() if opening else self._start, []
        for character in self.text or "":
            found = -1 if character.isspace() else self._file.text.find(character, cursor)
            indices.append(max(found, cursor))
            cursor = max(found + 1, cursor)
        return [*indices, cursor]


def load_documents(text: str, source: str, problems: list[Problem] | None = None) -> list[Node]:
    """The documents in a YAML text, without empty ones.

    Mistakes raise `InputError`. If `problems` is given, those that leave the rest readable
    (repeated keys and tags) are added to it instead.
    """
    if len(text) > MAX_CHARACTERS:
        raise InputError(Problem(f"the file is longer than {MAX_CHARACTERS:,} characters", source))
    builder = _Builder(_File(text, source), [] if problems is None else problems)
    documents = builder.documents()
    if problems is None and builder.problems:
        raise InputError(*builder.problems)
    return [document for document in documents if document.value is not None]


class _Builder:
    def __init__(self, file: _File, problems: list[Problem]) -> None:
        self.problems = problems
        self._file = file
        self._events: Iterator[Any] = yaml.parse(file.text, Loader=yaml.SafeLoader)
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._count = 0

    def documents(self) -> list[Node]:
        try:
            return [self._node(e, 0) for e in self._events if isinstance(e, yaml.NodeEvent)]
        except yaml.MarkedYAMLError as error:
            raise InputError(self._syntax_problem(error)) from error
        except yaml.reader.ReaderError as error:
            message = f"the character U+{ord(self._file.text[error.position]):04X} is not allowed"
            raise InputError(self._file.problem(message, error.position)) from error
        except (ValueError, OverflowError) as error:  # PyYAML's, or that of `encode` below
            escape = _WIDE_ESCAPE.search(self._file.text)
            message = "not valid YAML: an escape or a number is out of range"
            raise self._refusal(message, escape.start() if escape else 0) from error

    def _syntax_problem(self, error: Any) -> Problem:
        index = error.problem_mark.index
        message = f"not valid YAML: {error.problem}"
        if self._file.text[index : index + 1] == "\t":
            message = "not valid YAML: a tab stands here; use spaces"
        elif self._file.text.startswith("```", index):
            message = "not valid YAML: this is a Markdown fence; take out the lines with ```"
        elif spaces := list(_ODD_SPACE.finditer(self._file.text, 0, index + 1)):
            index, code = spaces[-1].start(1), ord(spaces[-1][1])
            message = f"not valid YAML: the space U+{code:04X} stands here; use a plain one"
        elif error.problem == "mapping values are not allowed here":
            message += "; quote text that holds ': ', or put it in a block that opens with '|'"
        elif error.context and error.context_mark:
            message += f" ({error.context} on line {error.context_mark.line + 1})"
        return self._file.problem(message, index)

    def _node(self, event: Any, depth: int) -> Node:
        start, before = event.start_mark.index, self._count
        if depth > MAX_DEPTH:
            raise self._refusal(f"nested more than {MAX_DEPTH} deep", start)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), start)
        self._count_nodes(1, start)
        if event.tag:
            self.problems.append(self._file.problem("YAML tags ('!') are not allowed", start))
        text = event.value if isinstance(event, yaml.ScalarEvent) else None
        node = Node(self._value(event, depth), text, self._file, start)
        if event.anchor:
            self._anchors[event.anchor] = node, self._count - before
        return node

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.ScalarEvent):
            event.value.encode()  # an escape can give half of a surrogate pair
            return event.value if event.style else _scalar(event.value)
        children = []
        while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
            children.append(self._node(child, depth + 1))
        return children if isinstance(event, yaml.SequenceStartEvent) else self._mapping(children)

    def _mapping(self, children: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if key.text is None:
                self.problems.append(key.problem("a key must be text"))
            elif first := entries.get(key.text):
                message = f"the key '{key.text}' is already on line {(first.key or first).line}"
                self.problems.append(key.problem(message))
            else:
                entries[key.text] = replace(value, key=key)
        return entries

    def _alias(self, anchor: str, start: int) -> Node:
        if anchor not in self._anchors:
            raise self._refusal(f"the alias '*{anchor}' names nothing that ends before it", start)
        node, size = self._anchors[anchor]
        self._count_nodes(size, start)
        return node

    def _count_nodes(self, count: int, start: int) -> None:
        self._count += count
        if self._count > MAX_NODES:
            raise self._refusal(f"more than {MAX_NODES:,} values, counting aliases", start)

    def _refusal(self, message: str, index: int) -> InputError:
        return InputError(self._file.problem(message, index))


def _scalar(text: str) -> bool | int | float | str | None:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _CONSTANTS.get(text.lower(), text)
