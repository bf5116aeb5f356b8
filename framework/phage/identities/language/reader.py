"""From the text of an identity file to definitions, with all of its mistakes found in one pass."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import prod
from pathlib import Path
from typing import Any

from sympy import And, Basic, Expr, Integer, Symbol

from phage.errors import InputError, Problem, suggest
from phage.identities import limits
from phage.identities.language.arithmetic import Arithmetic
from phage.identities.language.fragment import ANGLE, CHOICE, SIZE, WIRE, Fragment, Names
from phage.identities.language.parities import read_parity
from phage.identities.language.statements import read_block
from phage.identities.language.syntax import Definition, Parity, Statement, Wire
from phage.identities.roles import ROLES
from phage.support.located_yaml import Node, load_documents
from phage.support.text import UNDECODABLE

VERSION = 1
_PARSED = ("wires", "angles", "family", "where", "given", "identity", "left", "right")
KEYS = ("version", "name", "doc", "source", "tags", "role", "sizes", *_PARSED)


@lru_cache(maxsize=256)
def read_definitions(text: str, path: str) -> tuple[tuple[Definition, ...], tuple[Problem, ...]]:
    """One definition for each YAML document, and the mistakes. With any, they are incomplete."""
    problems: list[Problem] = []
    definitions = []
    try:
        for node in load_documents(text, path, problems):
            if not isinstance(node.value, dict):
                problems.append(node.problem("expected a mapping with 'wires' and 'identity'"))
            else:
                definitions.append(_Document(node, node.value, problems).read(Path(path).stem))
    except InputError as error:
        problems.extend(error.problems)
    if not definitions and not problems:
        problems.append(Problem("no identity here; `phage identities new` writes a starter", path))
    return tuple(definitions), tuple(problems)


class _Document:
    def __init__(self, node: Node, entries: dict[str, Node], problems: list[Problem]) -> None:
        self._node = node
        self._entries = entries
        self._problems = problems
        self._names: Names = {}
        self._written: dict[str, str] = {}
        self._names_are_known = True

    def read(self, default_name: str) -> Definition:
        self._check_version()
        self._check_keys()
        wires, angles, family = self._wires(), self._angles(), self._family()
        first = len(self._problems)
        where, given, sizes = self._where(), self._given(), self._sizes()
        left = self._side("identity") + self._side("left")
        right = self._side("right") if "right" in self._entries else None
        if not self._names_are_known:  # every use of a name would repeat the one mistake
            later = self._problems[first:]
            self._problems[first:] = [p for p in later if not p.message.startswith("unknown ")]
        tags, roles = self._labels("tags"), self._roles()
        return Definition(
            name=self._name() or default_name,
            doc=self._text("doc"),
            source=self._text("source"),
            tags=tuple(tags),
            roles=tuple(roles),
            wires=wires,
            angles=angles,
            family=family,
            where=where,
            given=given,
            sizes=sizes,
            left=left,
            right=right,
            written=self._written,
            places={"wires": self._node.problem("")}
            | {f"tag {tag}": place for tag, place in tags.items()}
            | {f"role {role}": place for role, place in roles.items()}
            | {key: (node.key or node).problem("") for key, node in self._entries.items()},
        )

    def _report(self, node: Node, message: str) -> None:
        self._problems.append(node.problem(message))

    def _check_version(self) -> None:
        node = self._entries.get("version")
        if node and node.text != str(VERSION):
            raise InputError(node.problem(f"this phage reads only version {VERSION} of the format"))

    def _check_keys(self) -> None:
        self._problems.extend(self._node.unknown_keys(KEYS))
        sides = [key for key in ("identity", "left", "right") if key in self._entries]
        if sides not in (["identity"], ["left", "right"]):
            node = self._entries[sides[-1]].key if sides else None
            self._report(node or self._node, "give either 'identity', or both 'left' and 'right'")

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

    def _roles(self) -> dict[str, Problem]:
        roles = self._labels("role")
        for role in sorted(roles.keys() - ROLES.keys()):
            message = f"unknown role '{role}'{suggest(role, ROLES)}"
            self._problems.append(replace(roles[role], message=message))
        return roles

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
            fragment = Fragment(node, 0, str(node.text), self._problems)
            if tree := fragment.parse(key):
                yield fragment, tree
            elif key not in ("where", "given"):
                self._names_are_known = False

    def _wires(self) -> tuple[Wire, ...]:
        node = self._entries.get("wires")
        wires = tuple(
            Wire(text.declare(name, WIRE, self._names), self._size(text, *size) if size else None)
            for text, tree in self._parse("wires")
            for name, *size in (wire.children for wire in tree.children)
        )
        if node is None or node.value in (None, []):
            self._report(
                node or self._node, "'wires' is missing; write for example 'wires: r, S[n]'"
            )
        elif sum(isinstance(wire.size, Symbol) for wire in wires) > limits.SETS:
            self._report(node, f"more than {limits.SETS} sets of symbolic size")
        elif sum(_fixed_width(wire) for wire in wires) > limits.WIRES:
            self._report(node, f"more than {limits.WIRES} wires")
        self._names_are_known &= bool(wires)
        return wires

    def _size(self, text: Fragment, token: Any) -> Expr:
        if token.type == "NUMBER":
            if not token.isdigit():
                text.report(token, "a size is a whole number or a name")
            return Integer(int(token.partition(".")[0]))
        if self._names.get(token) != SIZE:
            text.declare(token, SIZE, self._names)
        return Symbol(str(token))

    def _angles(self) -> tuple[Symbol, ...]:
        return tuple(
            Symbol(text.declare(token, ANGLE, self._names))
            for text, tree in self._parse("angles")
            for token in tree.children
        )

    def _family(self) -> dict[Symbol, tuple[int, ...]]:
        family = {}
        for text, tree in self._parse("family"):
            for names, *trees in (choice.children for choice in tree.children):
                values = tuple(dict.fromkeys(self._choice(text, value) for value in trees))
                for token in names.children:
                    family[Symbol(text.declare(token, CHOICE, self._names))] = values
        if prod(map(len, family.values())) > limits.INSTANCES:
            self._report(self._entries["family"], f"more than {limits.INSTANCES:,} members")
        return family

    def _choice(self, text: Fragment, tree: Any) -> int:
        with text.reading("choice", tree):
            value = Arithmetic(text, {}).number(tree)
            if value.is_Integer and abs(value) <= limits.EXPONENT:
                return int(value)
            text.report(tree, f"a choice is a whole number between ±{limits.EXPONENT}")
        return 0

    def _where(self) -> Basic:
        conditions = []
        for text, tree in self._parse("where"):
            with text.reading("condition"):
                conditions.append(Arithmetic(text, self._names, in_condition=True).condition(tree))
        return And(*conditions)

    def _given(self) -> tuple[tuple[Parity, Parity], ...]:
        pairs = []
        for text, tree in self._parse("given"):
            for left, sign, right in (equation.children for equation in tree.children):
                if sign not in ("=", "=="):
                    text.report(sign, "'given' takes equations; for a != b write a = b + 1")
                with text.reading("equation"):
                    first, second = (read_parity(text, side, self._names) for side in (left, right))
                    pairs.append((first, second))
        return tuple(pairs)

    def _sizes(self) -> dict[Symbol, dict[int, Problem]]:
        node = self._entries.get("sizes")
        if node is None or node.value in (None, {}):
            return {}
        if not isinstance(node.value, dict):
            self._report(node, "'sizes' maps each size to a list, as in {n: [4, 5]}")
            return {}
        known = [name for name, kind in self._names.items() if kind == SIZE]
        for name, entry in node.value.items():
            if name not in known:
                self._report(entry.key or entry, f"unknown size '{name}'{suggest(name, known)}")
        for name in (name for name in known if name not in node.value):
            self._report(node, f"'sizes' has no values for '{name}'")
        return {Symbol(name): self._size_list(entry) for name, entry in node.value.items()}

    def _size_list(self, node: Node) -> dict[int, Problem]:
        sizes = {}
        for item in node.value if isinstance(node.value, list) else [node]:
            if type(item.value) is int and 0 <= item.value <= limits.WIRES:
                sizes[item.value] = item.problem("")
            else:
                self._report(item, f"a size to compile at is a whole number up to {limits.WIRES}")
        return sizes

    def _side(self, key: str) -> tuple[Statement, ...]:
        before = len(self._problems)
        nodes = self._scalars(key)
        lines = [line for node in nodes for line in Fragment.lines(node, self._problems)]
        if key in self._entries:
            self._written[key] = "\n".join(line.text for line in lines)
            if not lines and key != "right" and len(self._problems) == before:
                self._report(self._entries[key], f"'{key}' holds no statement")
        return read_block(lines, self._names)


def _fixed_width(wire: Wire) -> int:
    return 1 if wire.size is None else int(wire.size) if wire.size.is_Integer else 0
