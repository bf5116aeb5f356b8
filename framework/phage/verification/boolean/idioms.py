"""A short cut for the commonest stretch of all: a product made on a clean wire.

The stretch runs from one Hadamard on the wire to the next, and takes in the phase gates after it.
What it does is worked out from its truth table, once for each sequence of gates, so that repeated
ANDs cost a look-up. Summing over paths would give the same.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from phage.circuit import CODE, GATES
from phage.verification.boolean.carries import Carry, fewest_products, monomials

_H, _X, _CX = (CODE[name] for name in ("h", "x", "cx"))
_EIGHTHS = [gate.eighths for gate in GATES]
_LONGEST, _MOST_CONTROLS = 48, 7
_CONTROL = len(GATES)
"""In a sequence, this plus k is a CNOT from the k-th control."""


class Idiom(NamedTuple):
    length: int
    controls: list[int]
    value: Carry
    """What the wire comes to hold, in masks over the controls."""
    is_negated: bool
    eighths: int
    """The global phase."""


def idiom(rows: list[list[int]], start: int) -> Idiom | None:
    """The stretch that opens with the Hadamard at `start`, if on |0⟩ it only makes a function."""
    wire, sequence, is_closed = rows[start][1], [], False
    controls: dict[int, int] = {}
    for code, a, b, _, detail in rows[start + 1 : start + _LONGEST]:
        if detail:
            break
        if code == _CX and b == wire and not is_closed:
            sequence.append(_CONTROL + controls.setdefault(a, len(controls)))
        elif a == wire and (_EIGHTHS[code] or (code in (_H, _X) and not is_closed)):
            sequence.append(code)
            is_closed |= code == _H
        else:
            break
    if not is_closed or len(controls) > _MOST_CONTROLS:
        return None
    meaning = _meaning(tuple(sequence), len(controls))
    return meaning and Idiom(1 + len(sequence), list(controls), *meaning)


@lru_cache(maxsize=1 << 12)
def _meaning(sequence: tuple[int, ...], controls: int) -> tuple[Carry, bool, int] | None:
    outputs = [_output(sequence, point) for point in range(1 << controls)]
    if None in outputs or len({output[1] for output in outputs if output}) > 1:
        return None
    terms = set(monomials([output[0] for output in outputs if output]))
    if any(term.bit_count() > 2 for term in terms):
        return None
    rows = dict.fromkeys(range(controls), 0)
    for i, j in combinations(range(controls), 2):
        if 1 << i | 1 << j in terms:
            rows[i], rows[j] = rows[i] | 1 << j, rows[j] | 1 << i
    diagonal, pairs = fewest_products(rows)
    linear = sum(term for term in terms if term.bit_count() == 1)
    return Carry(linear ^ diagonal, pairs), 0 in terms, (outputs[0] or (0, 0))[1]


def _output(sequence: tuple[int, ...], point: int) -> tuple[int, int] | None:
    """The basis state that the wire ends in, and its phase in eighths, for these controls."""
    closing = sequence.index(_H)
    zero = one = 0
    """The phases of |0⟩ and |1⟩ between the Hadamards."""
    for code in sequence[:closing]:
        if code == _X or (code >= _CONTROL and point >> code - _CONTROL & 1):
            zero, one = one, zero
        elif code < _CONTROL:
            one += _EIGHTHS[code] or 0
    if (one - zero) & 3:
        return None
    value = (one - zero) >> 2 & 1
    return value, zero + value * sum(_EIGHTHS[code] or 0 for code in sequence[closing:]) & 7
