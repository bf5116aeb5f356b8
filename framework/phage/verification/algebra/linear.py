"""Linear algebra over GF(2), on Python integers.

A parity is an integer whose bit i stands for variable i. Bit 0 is the constant 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

CONSTANT = 1


def ones(mask: int) -> Iterator[int]:
    """The positions of the set bits, highest first."""
    while mask:
        top = mask.bit_length() - 1
        yield top
        mask ^= 1 << top


def highest(mask: int) -> int:
    return 1 << mask.bit_length() >> 1


def echelon(rows: Iterable[int]) -> dict[int, int]:
    """A basis of the rows' span, by the position of each row's highest bit."""
    basis: dict[int, int] = {}
    for row in rows:
        while row:
            top = row.bit_length() - 1
            if top not in basis:
                basis[top] = row
                break
            row ^= basis[top]
    return basis


def solve(equations: Iterable[int]) -> int | None:
    """Variables that make every parity 0 when set, if there are any. High ones are preferred."""
    basis, solution = echelon(equations), CONSTANT
    if 0 in basis:
        return None
    for top in sorted(basis):
        if (basis[top] & solution).bit_count() & 1:
            solution |= 1 << top
    return solution ^ CONSTANT


def dependencies(vectors: dict[int, int]) -> list[tuple[int, int]]:
    """(i, others) for each vector i that is the sum of earlier ones, themselves independent."""
    width = max(vectors, default=0) + 1
    basis: dict[int, int] = {}
    found = []
    for index, vector in vectors.items():
        row = vector << width | 1 << index
        while (top := row.bit_length()) in basis:
            row ^= basis[top]
        if top > width:
            basis[top] = row
        else:
            found.append((index, row ^ 1 << index))
    return found
