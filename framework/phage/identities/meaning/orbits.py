"""Parities at symbolic sizes, where one mask stands for all its images under permutations.

A single wire has one bit. A set of symbolic size has a field of bits: one for each wire that `each`
may pick from it, one for a subset that `each` may split off, and one for all the rest.
"""

from __future__ import annotations

from enum import Enum
from math import factorial
from typing import NamedTuple

from sympy import Expr, Mul, Symbol

from phage.identities import limits
from phage.identities.limits import OutOfReach

FIELD = limits.PICKS + 2
SUBSET = 1 << limits.PICKS
REST = SUBSET << 1
WHOLE = (1 << FIELD) - 1
SPLIT = -1


class Take(Enum):
    SOME = "some"
    ALL_BUT = "all but"
    ANY = "any"


class Share(NamedTuple):
    """What a parity takes from a set: some `number` of wires, all but that many, or any subset."""

    take: Take
    number: int = 0


class Orbit(NamedTuple):
    """All the parities with these single wires and these shares of the sets."""

    singles: int
    shares: tuple[Share, ...] = ()


class WireSet(NamedTuple):
    name: str
    size: Symbol
    taken: Symbol
    """The size of the subset, in the angle of an orbit that takes any subset."""


def share_of(field: int) -> Share:
    apart = field ^ WHOLE if field & REST else field
    if apart & SUBSET:
        return Share(Take.ANY)
    return Share(Take.ALL_BUT if field & REST else Take.SOME, apart.bit_count())


def repeats(size: Symbol, picked: int, used: int) -> Expr:
    """How many sequences of `picked` distinct wires put a given subset in `used` given places."""
    if picked == SPLIT:
        raise OutOfReach("a gadget inside a loop over all subsets does not depend on the subset")
    return Mul(factorial(used), *(size - index for index in range(used, picked)))
