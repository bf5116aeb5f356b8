"""A small network with each AND as a product of two sums, so that no XOR hides what is equal.

An atom is the constant 1, a leaf, an output or an AND, numbered in that order. Atom n is the
product of the sums in rows 2n and 2n + 1. For an output the second is the constant.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import Array, bit_mask, lean_kernel, lean_subkernel, popcount, widened, xag

AND, XOR = xag.AND, xag.XOR


class Sums(NamedTuple):
    leaves: int
    first: int
    """The first atom that may be an AND."""
    terms: Array
    lengths: Array
    """Row r is the sum of the atoms `terms[r, : lengths[r]]`."""
    order: Array
    """How many ANDs and outputs there are, and then those, each after its terms."""

    @property
    def ands(self) -> int:
        return int(self.order[0]) - (self.first - 1 - self.leaves)

    def copy(self) -> Sums:
        return Sums(self.leaves, self.first, *(array.copy() for array in self[2:]))  # type: ignore[attr-defined]


def sums_of(network: xag.Xag, spare: int = 0) -> Sums:
    """With room for so many more ANDs."""
    first = 1 + network.inputs + len(network.outputs)
    atoms = first + network.ands + spare
    order = np.zeros(atoms + 1, np.int32)
    order[0] = live = network.ands + len(network.outputs)
    order[1 : 1 + network.ands] = np.arange(first, first + network.ands)
    order[1 + network.ands : 1 + live] = np.arange(1 + network.inputs, first)
    terms, lengths = np.empty((2 * atoms, atoms), np.int16), np.zeros(2 * atoms, np.int32)
    sums = Sums(network.inputs, first, terms, lengths, order)
    _expand(network.rows, network.outputs, sums, np.zeros((network.nodes, atoms), np.uint8))
    return sums


def network_of(sums: Sums) -> xag.Xag:
    """The pair of terms that most sums share becomes one XOR, and so on (Paar's method).

    No term cancels, so no sum comes to read a leaf that none of its atoms reads.
    """
    size = len(sums.order) + int(sums.lengths.sum())
    rows, literals = np.zeros((size, 3), np.int32), np.zeros(len(sums.lengths), np.int32)
    columns = np.zeros((size, len(sums.lengths) // 64 + 1), np.uint64)
    size = _share(sums, columns, np.zeros(size, np.int32), rows, literals)
    outputs = literals[2 * sums.leaves + 2 : 2 * sums.first : 2].copy()
    return xag.swept(xag.Xag(sums.leaves, rows[1 + sums.leaves : size], outputs))


@lean_kernel
def _expand(rows: Array, outputs: Array, sums: Sums, forms: Array) -> None:
    """`forms` gets a 1 for each atom in each node."""
    atom = sums.first
    for node in range(1, len(rows)):
        a, b = widened(rows[node, 1]), widened(rows[node, 2])
        if rows[node, 0] == XOR:
            for term in range(atom):
                forms[node, term] = forms[a >> 1, term] ^ forms[b >> 1, term]
            forms[node, 0] ^= (a ^ b) & 1
        elif rows[node, 0] == AND:
            _list(forms, a, sums, 2 * atom)
            _list(forms, b, sums, 2 * atom + 1)
            forms[node, atom] = 1
            atom += 1
        else:
            forms[node, node] = 1
    for place in range(len(outputs)):
        _list(forms, widened(outputs[place]), sums, 2 * (sums.leaves + 1 + place))
        _list(forms, 1, sums, 2 * (sums.leaves + 1 + place) + 1)


@lean_subkernel
def _list(forms: Array, literal: int, sums: Sums, row: int) -> None:
    for term in range(forms.shape[1]):
        if forms[literal >> 1, term] ^ (literal & 1 if term == 0 else 0):
            append(sums.terms, sums.lengths, row, term)


@lean_subkernel
def append(terms: Array, lengths: Array, row: int, term: int) -> None:
    terms[row, lengths[row]] = term
    lengths[row] += 1


@lean_kernel
def _share(sums: Sums, columns: Array, counts: Array, rows: Array, literals: Array) -> int:
    """Each atom keeps its number as a node. A node's column says which sums still lack it."""
    most = 0
    for place in range(1, sums.order[0] + 1):
        for row in range(2 * sums.order[place], 2 * sums.order[place] + 2):
            for index in range(sums.lengths[row]):
                term = sums.terms[row, index]
                if term:
                    columns[term, row >> 6] |= bit_mask(row)
                    counts[term] += 1
                    most = max(most, widened(counts[term]))
                else:
                    literals[row] = 1
    size = _pair(columns, counts, rows, len(sums.order), most)
    for node in range(size - 1, 0, -1):
        for row in range(len(literals) if counts[node] else 0):
            if columns[node, row >> 6] & bit_mask(row):
                if literals[row] > 1:
                    rows[size, 0], rows[size, 1], rows[size, 2] = XOR, literals[row], 2 * node
                    literals[row] = 2 * size
                    size += 1
                else:
                    literals[row] += 2 * node
    for atom in range(sums.first, len(sums.order) - 1):
        rows[atom, 1], rows[atom, 2] = literals[2 * atom], literals[2 * atom + 1]
    return size


@lean_subkernel
def _pair(columns: Array, counts: Array, rows: Array, size: int, most: int) -> int:
    """Make the XORs that several sums share, and give the number of nodes."""
    while most > 1:
        a = 1
        while a < size:
            for b in range(1, a if counts[a] >= most else 0):
                if min(counts[a], counts[b]) < most:
                    continue
                shared = 0
                for word in range(columns.shape[1]):
                    shared += popcount(columns[a, word] & columns[b, word])
                if shared >= most:
                    for word in range(columns.shape[1]):
                        columns[size, word] = columns[a, word] & columns[b, word]
                        columns[a, word] ^= columns[size, word]
                        columns[b, word] ^= columns[size, word]
                    counts[a], counts[b], counts[size] = (
                        counts[a] - shared,
                        counts[b] - shared,
                        shared,
                    )
                    rows[size, 0], rows[size, 1], rows[size, 2] = XOR, 2 * a, 2 * b
                    size += 1
            a += 1
        most -= 1 + most // 8
    return size
