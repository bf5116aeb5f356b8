"""Unrolling the loops in a gate's body, which must not depend on the gate's parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lark import Token
from lark import Tree as LarkTree

from phage.formats.qasm.expressions import Counter, Expressions
from phage.formats.qasm.values import Value
from phage.formats.reading.reader import Node


def unrolled(
    statement: Node, constants: Expressions, spend: Callable[[int], None]
) -> Iterator[Node]:
    """The statement's gates, in which each use of a counter holds its value."""
    if statement.data == "body":
        for inner in statement.children:
            yield from unrolled(inner, constants, spend)
    elif statement.data == "loop":
        name, kind, members = constants.turns(*statement.children[:2])
        spend(len(members))
        for member in members:
            body = _with_value(statement.children[2], name, constants.cast(member, kind, name))
            yield from unrolled(body, constants, spend)
    else:
        yield statement


def _with_value(tree: Any, name: Token, value: Value) -> Any:
    """An inner loop with the same counter does this again, and so hides the outer one."""
    if isinstance(tree, Token) and tree == name:
        counter = Counter("NAME", str(tree), tree.start_pos)
        counter.holding = value
        return counter
    if not isinstance(tree, LarkTree):
        return tree
    return LarkTree(tree.data, [_with_value(child, name, value) for child in tree.children])
