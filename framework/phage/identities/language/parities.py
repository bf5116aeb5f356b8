"""Reading a parity: a sum of wires, sets, constants and products of them."""

from __future__ import annotations

from typing import Any

from lark import Token

from phage.identities.language.fragment import WIRE, Fragment, Names
from phage.identities.language.refusals import PARITY_FUNCTIONS
from phage.identities.language.syntax import Parity, Part, Product, before


def read_parity(text: Fragment, tree: Any, names: Names) -> Parity:
    parts = [_part(text, part, names) for part in tree.children[::2]]
    taken_away = [False, *(sign == "-" for sign in tree.children[1::2])]
    return Parity(tuple(zip(taken_away, parts, strict=True)), text.place(tree))


def zipped_sets(tree: Any) -> list[Any] | None:
    """The trees of A and B, if this is the tree of zip(A, B)."""
    call, *more = tree.children
    if more or isinstance(call, Token) or call.data != "applied" or call.children[0] != "zip":
        return None
    return list(call.children[1:])


def _part(text: Fragment, tree: Any, names: Names) -> Part:
    if isinstance(tree, Token):
        return text.look_up(tree, (WIRE,), names) if tree.type == "NAME" else _constant(text, tree)
    if tree.data == "parity":
        return read_parity(text, tree, names)
    if tree.data == "factors":
        return Product(tuple(_part(text, factor, names) for factor in tree.children[::2]))
    return _applied(text, tree, names)


def _constant(text: Fragment, token: Token) -> Part:
    if token not in ("0", "1"):
        text.report(token, "a parity is taken modulo 2, so its only numbers are 0 and 1")
    return Product(()) if token == "1" else Parity((), text.place(token))


def _applied(text: Fragment, tree: Any, names: Names) -> str:
    function, *operands = tree.children
    if function == "before":
        written = [part for operand in operands for part in operand.children]
        if len(written) == 1 and before(str(written[0])) in names:
            return before(str(written[0]))
        message = "'before' takes one wire that 'zip' has picked, as in 'each a in zip(S): ...'"
    elif function in names:
        message = f"a product needs its '*', as in {function}*(a + b)"
    else:
        advice = PARITY_FUNCTIONS.get(
            function.lower(), "a parity has only +, *, 0, 1 and before(a)"
        )
        message = f"there is no function '{function}' here; {advice}"
    raise text.error(function, message)
