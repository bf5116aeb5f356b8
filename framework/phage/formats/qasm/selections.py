"""What an operand stands for: one wire or bit, or several that a statement applies to in turn."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from lark import Token

from phage.formats.reading.reader import Mistake, Node

Selection = int | Sequence[int]


def as_many(selection: Selection) -> Sequence[int]:
    return (selection,) if isinstance(selection, int) else selection


def element(name: Token, register: Selection, index: int) -> int:
    """One member of a register. A negative index counts from the end."""
    if isinstance(register, int):
        raise Mistake(f"'{name}' is no register, so it takes no index", name)
    if not -len(register) <= index < len(register):
        raise Mistake(f"index {index} is out of range for '{name}' of size {len(register)}", name)
    return register[index]


def turns(selections: list[Selection], operands: list[Node]) -> int:
    """A gate on whole registers applies to their first members, then their second, and so on."""
    pairs = zip(selections, operands, strict=True)
    sizes = [(len(s), operand) for s, operand in pairs if not isinstance(s, int)]
    for size, operand in sizes:
        if size != sizes[0][0]:
            raise Mistake(f"registers of sizes {sizes[0][0]} and {size} cannot be paired", operand)
    return sizes[0][0] if sizes else 1


def disjoint(selections: list[int | range]) -> bool:
    """Whether the selections lie apart, so that no turn can use a wire twice."""
    spans = sorted(sorted((s[0], s[-1])) for s in map(as_many, selections))
    return all(low[1] < high[0] for low, high in pairwise(spans))
