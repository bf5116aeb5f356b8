"""From a document to an identity between gadgets, with all of its mistakes found in one pass."""

from __future__ import annotations

from dataclasses import replace
from math import prod
from typing import Any

from sympy import And, Basic, Expr, Integer, Symbol

from phage.errors import Problem, suggest
from phage.identities import limits
from phage.identities.language.arithmetic import Arithmetic
from phage.identities.language.document import Document
from phage.identities.language.fragment import ANGLE, CHOICE, SIZE, WIRE, Fragment
from phage.identities.language.parities import read_parity
from phage.identities.language.statements import read_block
from phage.identities.language.syntax import Definition, Parity, Statement, Wire
from phage.identities.roles import ROLES
from phage.support.located_yaml import Node

_PARSED = ("wires", "angles", "family", "where", "given", "identity", "left", "right")
KEYS = ("version", "name", "doc", "source", "tags", "role", "sizes", *_PARSED)


class GadgetDocument(Document):
    def read(self, default_name: str) -> Definition:
        self._check_version()
        self._check_keys()
        wires, angles, family = self._wires(), self._angles(), self._family()
        first = len(self._problems)
        where, given, sizes = self._where(), self._given(), self._sizes()
        left = self._side("identity") + self._side("left")
        right = self._side("right") if "right" in self._entries else None
        self._drop_echoes(first)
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

    def _check_keys(self) -> None:
        self._problems.extend(self._node.unknown_keys(KEYS))
        sides = [key for key in ("identity", "left", "right") if key in self._entries]
        if sides not in (["identity"], ["left", "right"]):
            node = self._entries[sides[-1]].key if sides else None
            self._report(node or self._node, "give either 'identity', or both 'left' and 'right'")

    def _roles(self) -> dict[str, Problem]:
        roles = self._labels("role")
        for role in sorted(roles.keys() - ROLES.keys()):
            message = f"unknown role '{role}'{suggest(role, ROLES)}"
            self._problems.append(replace(roles[role], message=message))
        return roles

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
