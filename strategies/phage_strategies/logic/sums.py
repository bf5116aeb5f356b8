"""A small network with each AND as a product of two sums, so that no XOR hides what is equal.

An atom is the constant 1, a leaf, an output or an AND, numbered in that order. Atom n is the
product of the sums in rows 2n and 2n + 1. For an output the second is the constant.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import Array, kernel, lean_subkernel, popcount, subkernel, widened, xag

AND, XOR, _SCRATCH, copy_cones = xag.AND, xag.XOR, xag.SCRATCH_PER_NODE, xag.copy_cones


class Sums(NamedTuple):
    leaves: int
    first: int
    """The first atom that may be an AND."""
    terms: Array
    lengths: Array
    """Row r is the sum of the atoms `terms[r, : lengths[r]]`."""
    order: Array
    """How many ANDs and outputs there are, and then those, each after its terms."""


def reshared(network: xag.Xag) -> xag.Xag:
    """The same ANDs, with their sums made anew from few XORs."""
    return xag.Xag(network.inputs, *_reshared(network.inputs, network.gates, network.outputs))


@kernel
def _reshared(leaves: int, gates: Array, outputs: Array) -> tuple[Array, Array]:
    return network_of(sums_of(leaves, gates, outputs, 0))


@subkernel
def empty_sums(leaves: int, first: int, atoms: int) -> Sums:
    terms, lengths = np.zeros((2 * atoms, atoms), np.int32), np.zeros(2 * atoms, np.int32)
    return Sums(leaves, first, terms, lengths, np.zeros(atoms + 1, np.int32))


@subkernel
def sums_of(leaves: int, gates: Array, outputs: Array, spare: int) -> Sums:
    """From the arrays of an `Xag`, with room for so many more ANDs."""
    first, ands = 1 + leaves + len(outputs), 0
    for place in range(len(gates)):
        ands += gates[place, 0] == AND
    sums = empty_sums(leaves, first, first + ands + spare)
    _expand(gates, outputs, sums, np.zeros((1 + leaves + len(gates), first + ands), np.int32))
    return sums


@subkernel
def network_of(sums: Sums) -> tuple[Array, Array]:
    """The gates and outputs of an `Xag`.

    The pair of terms that most sums share becomes one XOR, and so on (Paar's method). No term
    cancels, so no sum comes to read a leaf that none of its atoms reads.
    """
    size, forms = len(sums.order), len(sums.lengths)
    for row in range(forms):
        size += sums.lengths[row]
    rows, literals = np.zeros((size, 3), np.int32), np.zeros(forms, np.int32)
    columns = np.zeros((size, forms // 64 + 1), np.int64)
    _share(sums, columns, np.zeros(size, np.int32), rows, literals)
    outputs = np.zeros(sums.first - 1 - sums.leaves, np.int32)
    for place in range(len(outputs)):
        outputs[place] = literals[2 * (sums.leaves + 1 + place)]
    made, numbers = np.zeros((size, 3), np.int32), np.zeros(_SCRATCH * size, np.int32)
    size = copy_cones(rows, sums.leaves, outputs, made, numbers)
    for place in range(len(outputs)):
        outputs[place] = numbers[outputs[place] >> 1] ^ (outputs[place] & 1)
    return made[1 + sums.leaves : size], outputs


@lean_subkernel
def _expand(gates: Array, outputs: Array, sums: Sums, forms: Array) -> None:
    """`forms` gets a 1 for each atom in each node."""
    atom, order = sums.first, sums.order
    for node in range(1, 1 + sums.leaves):
        forms[node, node] = 1
    for place in range(len(gates)):
        node, a, b = 1 + sums.leaves + place, widened(gates[place, 1]), widened(gates[place, 2])
        if gates[place, 0] == XOR:
            for term in range(atom):
                forms[node, term] = forms[a >> 1, term] ^ forms[b >> 1, term]
            forms[node, 0] ^= (a ^ b) & 1
        else:
            _list(forms, a, sums, 2 * atom)
            _list(forms, b, sums, 2 * atom + 1)
            forms[node, atom], order[order[0] + 1] = 1, atom
            order[0], atom = order[0] + 1, atom + 1
    for place in range(len(outputs)):
        atom = order[order[0] + 1] = sums.leaves + 1 + place
        _list(forms, widened(outputs[place]), sums, 2 * atom)
        _list(forms, 1, sums, 2 * atom + 1)
        order[0] += 1


@lean_subkernel
def _list(forms: Array, literal: int, sums: Sums, row: int) -> None:
    for term in range(forms.shape[1]):
        if forms[literal >> 1, term] ^ (literal & 1 if term == 0 else 0):
            append(sums.terms, sums.lengths, row, term)


@lean_subkernel
def append(terms: Array, lengths: Array, row: int, term: int) -> None:
    terms[row, lengths[row]] = term
    lengths[row] += 1


@lean_subkernel
def _share(sums: Sums, columns: Array, counts: Array, rows: Array, literals: Array) -> None:
    """Each atom keeps its number as a node. A node's column says which sums still lack it."""
    most = 0
    for place in range(1, sums.order[0] + 1):
        for row in range(2 * sums.order[place], 2 * sums.order[place] + 2):
            for index in range(sums.lengths[row]):
                term = sums.terms[row, index]
                if term:
                    columns[term, row >> 6] |= widened(1) << (row & 63)
                    counts[term] += 1
                    most = max(most, widened(counts[term]))
                else:
                    literals[row] = 1
    size = _pair(columns, counts, rows, len(sums.order), most)
    for node in range(size - 1, 0, -1):
        for row in range(len(literals) if counts[node] else 0):
            if columns[node, row >> 6] >> (row & 63) & 1:
                if literals[row] > 1:
                    rows[size, 0], rows[size, 1], rows[size, 2] = XOR, literals[row], 2 * node
                    literals[row] = 2 * size
                    size += 1
                else:
                    literals[row] += 2 * node
    for atom in range(sums.first, len(sums.order) - 1):
        rows[atom, 1], rows[atom, 2] = literals[2 * atom], literals[2 * atom + 1]


@lean_subkernel
def _pair(columns: Array, counts: Array, rows: Array, size: int, most: int) -> int:
    """Make the XORs that several sums share, and give the number of nodes.

    First come the nodes that are only ever needed together, as their sum is the real signal.
    """
    least = most + 1
    while least > 1:
        a = 1
        while a < size:
            for b in range(a - 1, 0 if counts[a] >= least or least > most else a, -1):
                needed = least if least <= most else max(counts[a], counts[b], 2)
                if min(counts[a], counts[b]) < needed:
                    continue
                shared = 0
                for word in range(columns.shape[1]):
                    shared += popcount(columns[a, word] & columns[b, word])
                if shared >= needed:
                    for word in range(columns.shape[1]):
                        columns[size, word] = columns[a, word] & columns[b, word]
                        columns[a, word] ^= columns[size, word]
                        columns[b, word] ^= columns[size, word]
                    counts[a] -= shared
                    counts[b] -= shared
                    counts[size] = shared
                    rows[size, 0], rows[size, 1], rows[size, 2] = XOR, 2 * a, 2 * b
                    size += 1
            a += 1
        least -= 1 if least > most else 1 + least // 8
    return size
