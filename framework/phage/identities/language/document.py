"""What the readers of all kinds of identity share: a YAML mapping's texts, labels and name."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from phage.errors import InputError, Problem
from phage.identities.language.fragment import Fragment, Names
from phage.support.located_yaml import Node
from phage.support.text import UNDECODABLE

VERSION = 1


class Document:
    fragment = Fragment

    def __init__(self, node: Node, entries: dict[str, Node], problems: list[Problem]) -> None:
        self._node = node
        self._entries = entries
        self._problems = problems
        self._names: Names = {}
        self._written: dict[str, str] = {}
        self._names_are_known = True

    def _report(self, node: Node, message: str) -> None:
        self._problems.append(node.problem(message))

    def _check_version(self) -> None:
        node = self._entries.get("version")
        if node and node.text != str(VERSION):
            raise InputError(node.problem(f"this phage reads only version {VERSION} of the format"))

    def _scalars(self, key: str) -> list[Node]:
        """The texts under a key, which holds one or a list of them."""
        node = self._entries.get(key)
        if node is None or node.value is None:
            return []
        nodes = node.value if isinstance(node.value, list) else [node]
        for wrong in (n for n in nodes if n.text is None):
            self._report(wrong, f"'{key}' takes text; write '{key}: |' and indent it below")
        return [n for n in nodes if n.text is not None]

    def _text(self, key: str) -> str:
        return "\n".join(str(node.text).strip() for node in self._scalars(key))

    def _labels(self, key: str) -> dict[str, Problem]:
        return {
            tag.strip(): node.problem("", str(node.text).index(tag.strip()))
            for node in self._scalars(key)
            for tag in str(node.text).split(",")
        }

    def _name(self) -> str:
        name = self._text("name")
        if "\n" in name or len(name) > 80:
            self._report(self._entries["name"], "a name is one line of at most 80 characters")
        elif hidden := next((c for c in name if not c.isprintable()), None):
            message = f"this name holds the invisible character U+{ord(hidden):04X}; take it out"
            self._report(self._entries["name"], message)
        if UNDECODABLE in name:
            self._report(self._entries["name"], "this name is not in UTF-8; save the file as UTF-8")
        return name

    def _parse(self, key: str) -> Iterator[tuple[Fragment, Any]]:
        nodes = self._scalars(key)
        if nodes:
            self._written[key] = ", ".join(" ".join(str(node.text).split()) for node in nodes)
        for node in nodes:
            fragment = self.fragment(node, 0, str(node.text), self._problems)
            if tree := fragment.parse(key):
                yield fragment, tree
            elif key not in ("where", "given"):
                self._names_are_known = False

    def _drop_echoes(self, first: int) -> None:
        """After a mistake where names are declared, every use of one would repeat it."""
        if not self._names_are_known:
            later = self._problems[first:]
            self._problems[first:] = [p for p in later if not p.message.startswith("unknown ")]
