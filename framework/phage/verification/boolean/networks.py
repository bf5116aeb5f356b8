"""Whether a network of products and sums is ever 1: by table, by polynomial, or by SAT."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, lru_cache, reduce
from operator import and_, xor
from random import Random
from typing import TypeVar

from phage.verification.boolean.sat import SatProblem, satisfy
from phage.verification.deadline import Deadline

_TABULATED = 16
"""With up to this many inputs, a truth table decides."""
_SAMPLES = 1024
_PAIRS = 64
"""How many pairs of monomials may be multiplied for each conflict that SAT may have."""
_MOST_PAIRS = 1 << 20
_BITS, _MOST_BITS = 1 << 24, 1 << 37
"""The same for the bits of a larger truth table, times the terms of the network."""

_Value = TypeVar("_Value", int, frozenset[int])


class _TooLargeError(Exception):
    pass


def nonzero_point(network: SatProblem, conflicts: int, deadline: Deadline) -> int | None:
    """The mask of an input on which the output is 1, or None if there is none."""
    is_wide = network.inputs > _SAMPLES.bit_length()
    if is_wide and (point := _first_one(network, _samples(network.inputs))) is not None:
        return point
    if network.inputs <= _TABULATED:
        return _first_one(network, _table(network.inputs))
    with suppress(_TooLargeError):  # a polynomial is 1 at any monomial of the lowest degree
        monomials = _polynomial(network, min(_PAIRS * conflicts, _MOST_PAIRS))
        return min(monomials, key=int.bit_count, default=None)
    size = sum(len(signals) for node in network.nodes for signals in node)
    if size << network.inputs > min(_BITS * conflicts, _MOST_BITS):
        return satisfy(network, conflicts, deadline)
    return _by_slices(network, deadline)


def _by_slices(network: SatProblem, deadline: Deadline) -> int | None:
    table = _table(_TABULATED)
    for high in range(1 << network.inputs - _TABULATED):
        deadline.check()
        fixed = [table[0] * (high >> k & 1) for k in range(network.inputs - _TABULATED)]
        if (point := _first_one(network, table + fixed)) is not None:
            return point
    return None


def _first_one(network: SatProblem, values: list[int]) -> int | None:
    if not (output := _evaluated(network, values, 0, and_)):
        return None
    first = output & -output
    return sum(1 << index for index, value in enumerate(values[1:]) if value & first)


def _evaluated(
    network: SatProblem,
    inputs: list[_Value],
    zero: _Value,
    times: Callable[[_Value, _Value], _Value],
) -> _Value:
    values = inputs.copy()

    def total(signals: Iterable[int]) -> _Value:
        return reduce(xor, map(values.__getitem__, signals), zero)

    for node in network.nodes:
        values.append(times(total(node[0]), total(node[1])) if node[1:] else total(node[0]))
    return total(network.output)


def _polynomial(network: SatProblem, pairs: int) -> frozenset[int]:
    """The algebraic normal form, which suits the sums that SAT solvers find hard."""

    def times(first: frozenset[int], second: frozenset[int]) -> frozenset[int]:
        nonlocal pairs
        if (pairs := pairs - len(first) * len(second)) < 0:
            raise _TooLargeError
        found: set[int] = set()
        for a in first:
            for b in second:
                found.remove(a | b) if a | b in found else found.add(a | b)
        return frozenset(found)

    inputs = [frozenset((1 << index >> 1,)) for index in range(network.inputs + 1)]
    return _evaluated(network, inputs, frozenset(), times)


@cache
def _table(inputs: int) -> list[int]:
    """The truth tables of 1 and of each input."""
    if not inputs:
        return [1]
    half = 1 << inputs - 1
    smaller = _table(inputs - 1)
    return [*(column << half | column for column in smaller), smaller[0] << half]


@lru_cache(maxsize=128)
def _samples(inputs: int) -> list[int]:
    draw = Random(inputs).getrandbits
    columns = (draw(_SAMPLES) | draw(_SAMPLES // 2) | draw(_SAMPLES // 4) for _ in range(inputs))
    return [(1 << _SAMPLES) - 1, *columns]
