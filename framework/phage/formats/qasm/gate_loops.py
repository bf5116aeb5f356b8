"""Unrolling the loops in a gate's body, which must not depend on the gate's parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lark import Token
from lark import Tree as LarkTree

from phage.formats.qasm.expressions import Expressions
from phage.formats.reading.reader import Node


def unrolled(
    statement: Node, constants: Expressions, spend: Callable[[int], None]
) -> Iterator[Node]:
    """The statement's gates, with each counter written out as a number."""
    if statement.data == "body":
        for inner in statement.children:
            yield from unrolled(inner, constants, spend)
    elif statement.data == "loop":
        counter, values, body = statement.children
        spend(len(numbers := constants.numbers(values)))
        for number in numbers:
            yield from unrolled(_with_number(body, counter.children[-1], number), constants, spend)
    else:
        yield statement


def _with_number(tree: Any, name: Token, number: int) -> Any:
    if isinstance(tree, Token) and tree == name:
        size = tree.update("NUMBER", str(abs(number)))
        return size if number >= 0 else LarkTree("signed", [tree.update("ADD", "-"), size])
    if not isinstance(tree, LarkTree) or tree.data in ("operands", "counter", "multiple"):
        return tree
    children = [_with_number(child, name, number) for child in tree.children]
    if tree.data == "call":
        children[-3] = tree.children[-3]  # the gate's name
    elif tree.data in ("function", "cast", "operand"):
        children[0] = tree.children[0]
    elif tree.data == "loop" and tree.children[0].children[-1] == name:
        children[2] = tree.children[2]  # the inner counter hides this one
    return LarkTree(tree.data, children)
