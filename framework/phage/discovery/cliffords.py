"""Completing T gadgets to an exact identity, with as few Clifford statements as come easily."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from phage.identities.instance import Ccz
from phage.support.gf2 import Span, ones


class Completion(NamedTuple):
    """With these, the T gadgets multiply to the identity operator. Angles are in units of π/4."""

    signs: dict[int, int]
    """The angle of each T gadget, 1 or −1."""
    gadgets: dict[int, int]
    """By parity, even angles."""
    czs: list[tuple[int, int]]
    """Pairs of parities."""


def complete(parities: Sequence[int], cczs: Iterable[Ccz] = ()) -> Completion:
    """The T gadgets and the CCZs must multiply to a Clifford.

    Turning a T gadget around adds an S on its parity, and that may cancel the S and CZ gates.
    """
    fixed = Counter[int]()
    for a, b, c in cczs:
        fixed.update([a, b, c, a ^ b ^ c])
        fixed.subtract([a ^ b, a ^ c, b ^ c])
    width = max((*parities, *fixed), default=0).bit_length()
    span = Span()
    useful = [parity for parity in parities if span.add(_square(parity, width))]
    wanted = _form([*fixed.items(), *((parity, 1) for parity in parities)], width)
    rest, chosen = span.reduce(wanted)
    turned = set() if rest else {useful[index] for index in ones(chosen)}
    signs = {parity: -1 if parity in turned else 1 for parity in parities}
    return Completion(signs, *_remainder(_coefficients([*fixed.items(), *signs.items()])))


def _coefficients(gadgets: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Of the monomials of degree 1 and 2, by mask, modulo 8."""
    coefficients = Counter[int]()
    for parity, angle in gadgets:
        wires = [1 << wire for wire in ones(parity)]
        coefficients.update(dict.fromkeys(wires, angle))
        coefficients.update({a | b: -2 * angle for a, b in combinations(wires, 2)})
    return {monomial: value % 8 for monomial, value in coefficients.items() if value % 8}


def _form(gadgets: Iterable[tuple[int, int]], width: int) -> int:
    """The S and CZ gates of a Clifford, as a vector with a bit for each wire and each pair."""
    left = (m for m, value in _coefficients(gadgets).items() if value != 4 or m.bit_count() == 2)
    return sum(1 << min(ones(monomial)) * width + max(ones(monomial)) for monomial in left)


def _square(parity: int, width: int) -> int:
    return _form([(parity, 2)], width)


def _remainder(coefficients: Mapping[int, int]) -> tuple[dict[int, int], list[tuple[int, int]]]:
    """The inverse of a Clifford: S gates on wires, one Z on a parity, and a CZ from each wire."""
    singles = {m: -value % 8 for m, value in coefficients.items() if m.bit_count() == 1}
    gadgets = {wire: angle for wire, angle in sorted(singles.items()) if angle != 4}
    if signed := sum(wire for wire, angle in singles.items() if angle == 4):
        gadgets[signed] = 4
    partners = Counter[int]()
    for pair in (monomial for monomial in coefficients if monomial.bit_count() == 2):
        partners[pair & -pair] += pair & pair - 1
    return gadgets, sorted(partners.items())
