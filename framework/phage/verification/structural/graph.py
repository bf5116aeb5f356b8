"""Boolean functions as nodes: variables, sums of two nodes, and products of two.

Node 0 is the constant 0. A *value* is twice a node, plus 1 if it is negated.

Each node has a tag. The tag of a sum is the sum of the tags, and that of a product is bilinear in
them, with uu = u. So ab + ac and a(b + c) get one tag. Tags only suggest: a node stands in for
what has its tag, but that is noted as a claim, and nothing holds until all claims are proved.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, mix, widened

Record = Any
"""One element of an array with named fields, which kernels take by reference."""

VARIABLE, SUM, PRODUCT = 0, 1, 2
_OPERATION = [("kind", np.int32), ("low", np.int32), ("high", np.int32)]
_NODE = [
    *_OPERATION,  # its operands come before it
    ("marks", np.int8),  # for the proofs of claims, and 0 between them
    ("eighths", np.int8),  # the phase where the node is 1, in units of π/4
    ("tag", np.uint64),
]
_CLAIM = [*_OPERATION, ("node", np.int32)]
_TALLY = [("nodes", np.int64), ("claims", np.int64), ("has_failed", np.bool_)]


def records(size: int, fields: Any) -> Array:
    """All zero."""
    return np.zeros(size, np.dtype((np.record, np.dtype(fields, align=True))))


class Graph(NamedTuple):
    nodes: Array
    table: Array
    """The nodes by their tags, with linear probing. An empty slot holds 0."""
    claims: Array
    tally: Record
    """How many nodes and claims there are, and whether the circuits have failed to agree."""

    @classmethod
    def empty(cls) -> Graph:
        tally = records(1, _TALLY)[0]
        tally.nodes = 1
        return cls(records(2, _NODE), np.zeros(4, np.int32), records(1, _CLAIM), tally)

    def with_room(self, more: int) -> Graph:
        """For so many more nodes and claims."""
        graph, size, waiting = self, int(self.tally.nodes), int(self.tally.claims)
        if waiting + more >= len(self.claims):
            graph = graph._replace(claims=records(2 * waiting + more + 1, _CLAIM))
            graph.claims[:waiting] = self.claims[:waiting]
        if size + more >= len(self.nodes):
            nodes = records(1 << (size + more).bit_length(), _NODE)
            nodes[:size] = self.nodes[:size]
            graph = graph._replace(nodes=nodes, table=np.zeros(2 * len(nodes), np.int32))
            _enter_all(graph)
        return graph


@lean_kernel
def _enter_all(graph: Graph) -> None:
    for node in range(1, graph.tally.nodes):
        graph.table[_slot(graph, graph.nodes[node].tag)] = node


@lean_subkernel
def variable(graph: Graph) -> int:
    node = _added(graph, VARIABLE, 0, 0, mix(np.uint64(graph.tally.nodes)))
    graph.table[_slot(graph, graph.nodes[node].tag)] = node
    return 2 * node


@lean_subkernel
def plus(graph: Graph, a: int, b: int) -> int:
    u, v = a >> 1, b >> 1
    if u == 0 or v == 0 or u == v:
        return a ^ b
    return 2 * _node(graph, SUM, u, v, graph.nodes[u].tag ^ graph.nodes[v].tag) + ((a ^ b) & 1)


@lean_subkernel
def times(graph: Graph, a: int, b: int) -> int:
    """(u + α)(v + β) = uv + βu + α(v + β)"""
    u, v = a >> 1, b >> 1
    value = 2 * u if u == v else 0
    if u and v and u != v:
        tag = _product_tag(graph.nodes[u].tag, graph.nodes[v].tag)
        value = 2 * _node(graph, PRODUCT, u, v, tag)
    return plus(graph, plus(graph, value, 2 * u * (b & 1)), b * (a & 1))


@lean_subkernel
def _node(graph: Graph, kind: int, u: int, v: int, tag: np.uint64) -> int:
    """The node with this tag, or a new one."""
    slot, low, high = _slot(graph, tag), min(u, v), max(u, v)
    if tag and not graph.table[slot]:
        graph.table[slot] = _added(graph, kind, low, high, tag)
    known = graph.nodes[graph.table[slot]]
    if known.kind != kind or known.low != low or known.high != high:
        claim = graph.claims[graph.tally.claims]
        claim.kind, claim.low, claim.high, claim.node = kind, low, high, graph.table[slot]
        graph.tally.has_failed |= graph.tally.claims + 1 == len(graph.claims)
        graph.tally.claims += not graph.tally.has_failed
    return widened(graph.table[slot])


@lean_subkernel
def _added(graph: Graph, kind: int, low: int, high: int, tag: np.uint64) -> int:
    new = graph.tally.nodes
    node = graph.nodes[new]
    node.kind, node.low, node.high, node.tag = kind, low, high, tag
    graph.tally.has_failed |= new + 1 == len(graph.nodes)
    graph.tally.nodes += not graph.tally.has_failed
    return int(new)


@lean_subkernel
def _slot(graph: Graph, tag: np.uint64) -> int:
    last = len(graph.table) - 1
    slot = widened(mix(tag)) & last
    while graph.table[slot] and graph.nodes[graph.table[slot]].tag != tag:
        slot = (slot + 1) & last
    return slot


@lean_subkernel
def _product_tag(x: np.uint64, y: np.uint64) -> np.uint64:
    """The alternating terms keep a long chain of ANDs from tending to 0."""
    tag = x & y
    for first, second in ((7, 29), (43, 18), (53, 12), (25, 62)):
        tag ^= (_turned(x, first) & _turned(y, second)) ^ (_turned(y, first) & _turned(x, second))
    return tag


@lean_subkernel
def _turned(word: np.uint64, places: int) -> np.uint64:
    return (word << np.uint64(places)) | (word >> np.uint64(64 - places))
