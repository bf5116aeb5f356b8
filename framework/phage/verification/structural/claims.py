"""Proving that a sum or a product of two nodes is a third, by opening the latest again and again.

A sum gives way to its two terms. A product is multiplied out over a small basis of factors, and its
quadratic terms are set aside. If nothing is left at the end, the claim holds on every input. That a
factor is a sum of the basis is a lemma, about earlier nodes, which is proved in its turn.
"""

from __future__ import annotations

import numpy as np

from phage.kernels import ONE, Array, lean_kernel, lean_subkernel, lowest_bit, widened
from phage.verification.structural.graph import SUM, VARIABLE, Record

_IN_ROW, _LEFT_OVER = 1, 2
_LONGEST, _DIMENSIONS = 1 << 18, 56

SCRATCH = [
    ("credit", np.int64),  # the steps that may still be taken; negative if a proof has failed
    ("row", np.int64, _LONGEST),  # a heap of the nodes to open; entry 0 is its length
    ("lemmas", np.int64, _LONGEST),  # a stack of sums in the same way, with a 0 below each
    ("basis", np.int64, 64),  # the factors in the same way; factor k is bit k of a mask
    ("reduced", np.uint64, 64),  # for each factor, a tag whose lowest bit no later one has
    ("masks", np.uint64, 64),  # the sum of factors that has that tag
    ("quadratic", np.uint64, 64),  # the factors that it is multiplied by
]


@lean_kernel
def prove_all(nodes: Array, claims: Array, scratch: Record) -> int:
    """How many are proved before one fails. That leaves the credit negative, and marks behind."""
    lemmas = scratch.lemmas
    for place in range(len(claims)):
        claim = claims[place]
        _open(nodes, scratch, claim.kind == SUM, widened(claim.low), widened(claim.high))
        _toggle(nodes, scratch, widened(claim.node))
        _open_all(nodes, scratch)
        while lemmas[0] and scratch.credit >= 0:
            node = lemmas[lemmas[0]]
            lemmas[0] -= 1
            if node:
                _toggle(nodes, scratch, node)
            else:
                _open_all(nodes, scratch)
        if scratch.credit < 0:
            return place
    return len(claims)


@lean_subkernel
def _open(nodes: Array, scratch: Record, is_sum: bool, low: int, high: int) -> None:
    if is_sum:
        _toggle(nodes, scratch, low)
        _toggle(nodes, scratch, high)
    else:
        _multiply_out(nodes, scratch, low, high)


@lean_subkernel
def _open_all(nodes: Array, scratch: Record) -> None:
    """A variable that is left over may still cancel, when a later product brings it again."""
    left_over = 0
    while scratch.row[0] and scratch.credit >= 0:
        scratch.credit -= 1
        node = nodes[_pop(scratch.row)]
        if not node.marks & _IN_ROW:
            continue
        node.marks ^= _IN_ROW
        if node.kind == VARIABLE:
            node.marks ^= _LEFT_OVER
            left_over += 1 if node.marks else -1
        else:
            _open(nodes, scratch, node.kind == SUM, widened(node.low), widened(node.high))
    if left_over or scratch.basis[0]:
        scratch.credit = -1


@lean_subkernel
def _multiply_out(nodes: Array, scratch: Record, low: int, high: int) -> None:
    """Squares go back into the row. The basis is emptied whenever no quadratic term is left."""
    u, v = _coordinates(nodes, scratch, low), _coordinates(nodes, scratch, high)
    is_left = False
    for k in range(1, scratch.basis[0] + 1):
        bit = ONE << np.uint64(k)
        if u & bit:
            scratch.quadratic[k] ^= v
        if v & bit:
            scratch.quadratic[k] ^= u
        if u & v & bit:
            _toggle(nodes, scratch, scratch.basis[k])
        is_left |= scratch.quadratic[k] != 0
    if not is_left:
        scratch.basis[0] = 0
    elif scratch.basis[0] > _DIMENSIONS:
        scratch.credit = -1


@lean_subkernel
def _coordinates(nodes: Array, scratch: Record, factor: int) -> np.uint64:
    basis, reduced, masks = scratch.basis, scratch.reduced, scratch.masks
    tag, mask = nodes[factor].tag, np.uint64(0)
    for k in range(1, basis[0] + 1):
        if tag >> np.uint64(lowest_bit(reduced[k])) & ONE:
            tag, mask = tag ^ reduced[k], mask ^ masks[k]
    if tag:
        basis[0] += 1
        own = ONE << np.uint64(basis[0])
        basis[basis[0]], reduced[basis[0]], masks[basis[0]] = factor, tag, mask ^ own
        return own
    if not mask or mask & (mask - ONE) or basis[lowest_bit(mask)] != factor:
        _append(scratch, scratch.lemmas, 0)
        _append(scratch, scratch.lemmas, factor)
        for k in range(1, basis[0] + 1):
            if mask >> np.uint64(k) & ONE:
                _append(scratch, scratch.lemmas, basis[k])
    return mask


@lean_subkernel
def _append(scratch: Record, entries: Array, node: int) -> None:
    if entries[0] + 1 == len(entries):
        scratch.credit = -1
    else:
        entries[0] += 1
        entries[entries[0]] = node


@lean_subkernel
def _toggle(nodes: Array, scratch: Record, node: int) -> None:
    """A node that cancels only loses its mark, and stays in the heap."""
    if node:
        nodes[node].marks ^= _IN_ROW
    if nodes[node].marks & _IN_ROW:
        heap = scratch.row
        _append(scratch, heap, node)
        place = heap[0]
        while place > 1 and heap[place >> 1] < node:
            heap[place] = heap[place >> 1]
            place >>= 1
        heap[place] = node


@lean_subkernel
def _pop(heap: Array) -> int:
    top, last, place = heap[1], heap[heap[0]], 1
    heap[0] -= 1
    while 2 * place <= heap[0]:
        child = 2 * place + (2 * place < heap[0] and heap[2 * place + 1] > heap[2 * place])
        if heap[child] <= last:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    return int(top)
