"""Typed values from a YAML file. Mistakes are collected, so that all can be told at once."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from phage.errors import InputError, Problem
from phage.support.located_yaml import Node, load_documents
from phage.support.text import UNDECODABLE, read_text

Value = TypeVar("Value")

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x9f]")
_LONGEST_QUOTE = 60


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)

    def document(self, path: Path, noun: str) -> Node:
        """Of a file that must hold just one."""
        documents = load_documents(read_text(path), str(path), self.problems)
        if not documents:
            raise InputError(Problem("the file is empty", str(path), 1))
        if len(documents) > 1:
            raise InputError(documents[1].problem(f"{noun} is one YAML document"))
        return documents[0]

    @contextmanager
    def at(self, node: Node) -> Iterator[None]:
        """Note an `InputError` and go on. A problem that has no place yet gets the node's."""
        try:
            yield
        except InputError as error:
            self.problems += [p if p.source else node.problem(p.message) for p in error.problems]

    def one(self, node: Node | None, read: Callable[[Node], Value], default: Value) -> Value:
        """The default stands for a value that is absent, empty or wrong."""
        if node is not None and node.value is not None:
            with self.at(node):
                return read(node)
        return default

    def each(self, node: Node | None, read: Callable[[Node], Value]) -> list[Value]:
        """The good values of a list, or of a single value, which stands for a list of one."""
        values = []
        for item in items(node):
            with self.at(item):
                values.append(read(item))
        return values

    def keys(self, node: Node, known: Iterable[str]) -> dict[str, Node]:
        entries = mapping(node)
        self.problems += node.unknown_keys(known)
        return entries

    def raise_any(self) -> None:
        if self.problems:
            unique = dict.fromkeys(self.problems)
            raise InputError(*sorted(unique, key=lambda p: (p.source, p.line, p.column)))


def items(node: Node | None) -> list[Node]:
    if node is None or node.value is None:
        return []
    return node.value if isinstance(node.value, list) else [node]


def mapping(node: Node) -> dict[str, Node]:
    if not isinstance(node.value, dict):
        raise _expected(node, "keys with values")
    return node.value


def text(node: Node) -> str:
    if node.text is None or node.value is None or not node.text.strip():
        raise _expected(node, "text")
    if cause := unreadable(node.text):
        raise InputError(node.problem(cause))
    return node.text.strip()


def unreadable(words: str) -> str | None:
    """Why this text cannot be shown, if it cannot."""
    if UNDECODABLE in words:
        return "this text is not in UTF-8; save the file as UTF-8"
    found = _CONTROL.search(words)
    return f"this text holds the control character U+{ord(found[0]):04X}" if found else None


def name(node: Node) -> str:
    """Text on one line."""
    return " ".join(text(node).split())


def whole(node: Node) -> int:
    if type(node.value) is not int or not 0 <= node.value < 2**63:
        raise _expected(node, "a whole number from 0 to 2^63 - 1")
    return node.value


def amount(node: Node) -> float:
    value = node.value
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise _expected(node, "a number above 0")
    return float(value)


def truth(node: Node) -> bool:
    if not isinstance(node.value, bool):
        raise _expected(node, "true or false")
    return node.value


def _expected(node: Node, what: str) -> InputError:
    kind = "a list" if isinstance(node.value, list) else "keys with values"
    found = kind if node.text is None else "nothing"
    if node.text:
        found = f"'{node.text[:_LONGEST_QUOTE]}{'…' * (len(node.text) > _LONGEST_QUOTE)}'"
    if isinstance(node.value, str) and re.fullmatch(r"[0-9]+(\.[0-9]+)?|true|false", node.value):
        found += " in quotes"
    subject = f"{node.key.text}: " if node.key else ""
    return InputError(node.problem(f"{subject}expected {what}, not {found}"))
