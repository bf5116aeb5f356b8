"""Boolean functions of measurement outcomes, as sums of products over GF(2)."""

from __future__ import annotations

from functools import reduce
from itertools import product
from typing import NamedTuple

from phage.circuit import Condition
from phage.circuit.circuit import case_of
from phage.circuit.layout import Function as Function
from phage.formats.reading.conditions import Case, condition_of
from phage.support import limits
from phage.support.gf2 import odd

Monomial = frozenset[int]

ZERO: Function = frozenset()
ONE: Function = frozenset({frozenset()})
MOST_TERMS = 1 << 12
_INVOLUTIONS = {"h", "x", "y", "z", "cx", "cy", "cz", "ccx", "ccz", "swap", "cswap", "gphase"}
"""The only global phase that is read under a test is −1."""


def outcome(bit: int) -> Function:
    return frozenset({frozenset({bit})})


def times(a: Function, b: Function) -> Function:
    if a is ONE or not b:
        return b
    if b is ONE or not a:
        return a
    limits.require(len(a) * len(b), MOST_TERMS, "terms in a function of measured bits")
    return odd(first | second for first, second in product(a, b))


def given(function: Function, values: dict[int, int]) -> Function:
    """With some outcomes fixed."""
    kept = (term for term in function if all(values.get(bit, 1) for bit in term))
    return odd(term.difference(values) for term in kept)


def variables(function: Function) -> Monomial:
    return frozenset().union(*function)


def as_case(function: Function) -> dict[int, int] | None:
    """The values of some outcomes, if the function is 1 exactly where they have those."""
    if not function:
        return None
    ones = min(function, key=len)
    zeros = variables(function) - ones
    if len(function) != 1 << len(zeros) or not all(term >= ones for term in function):
        return None
    return dict.fromkeys(ones, 1) | dict.fromkeys(zeros, 0)


def truth_of(condition: Condition | None) -> Function:
    factors = (
        outcome(bit) if one else outcome(bit) ^ ONE for bit, one in case_of(condition).items()
    )
    return reduce(times, factors, ONE)


def in_order(function: Function) -> list[list[int]]:
    return sorted(map(sorted, function))


class Guard(NamedTuple):
    """A condition: some outcomes have given values, and a function of the others is 1."""

    case: Case
    rest: Function

    def narrowed(self, function: Function) -> Guard:
        return self._with({}, times(self.rest, given(function, self.case)))

    @property
    def function(self) -> Function:
        return times(truth_of(condition_of(self.case)), self.rest)

    def tests(self, bit: int) -> bool:
        return bit in self.case or any(bit in term for term in self.rest)

    def cases(self, gate: str) -> list[Case]:
        """Under which to apply the gate, once for each. If it undoes itself, they may overlap."""
        if gate in _INVOLUTIONS or len(self.rest) <= 1:
            return [self.case | dict.fromkeys(term, 1) for term in in_order(self.rest)]
        bits = variables(self.rest)
        limits.require(1 << len(bits), MOST_TERMS, f"cases of the outcomes that control '{gate}'")
        halves = (
            self._with(half, given(self.rest, half)) for half in ({min(bits): v} for v in (0, 1))
        )
        return [case for half in halves for case in half.cases(gate)]

    def _with(self, case: Case, rest: Function) -> Guard:
        more = as_case(rest)
        return Guard(self.case | case | (more or {}), rest if more is None else ONE)
