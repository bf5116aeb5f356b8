"""Logic that is rewritten by true moves, with the hint that says so."""

import random
from itertools import product

import numpy as np

import phage
from netlists import Net, random_net
from phage.circuit.rewrites import AND, BITS, Rewrites


class Log:
    """Makes moves on a `Net` whose gates are all appended to, as the hint's are."""

    def __init__(self, net):
        self.net, self._first = net, len(net.gates)
        self.moves, self.equalities, self.windows = [], [], []

    def move(self, pairs, window=(), kind=BITS, sweep=None):
        self.equalities += pairs
        self.windows += [literal >> 1 for literal in window]
        sweep = len(self.moves) if sweep is None else sweep
        self.moves.append((sweep, kind, len(self.equalities), len(self.windows)))

    def resolved(self, literal):
        forward = {old >> 1: new ^ old & 1 for old, new in self.equalities}
        while literal >> 1 in forward:
            literal = forward[literal >> 1] ^ literal & 1
        return literal

    def before(self):
        net = Net(len(self.net.inputs))
        net.gates, net.outputs = self.net.gates[: self._first], self.net.outputs
        return phage.parse(net.bristol())

    def after(self):
        net, first = Net(len(self.net.inputs)), len(self.net.inputs) + 1
        copies = {node: 2 * node for node in range(first)}

        def copy(literal):
            node, negated = divmod(self.resolved(literal), 2)
            if node not in copies:
                kind, a, b = self.net.gates[node - first]
                copies[node] = net.gate(kind, copy(a), copy(b))
            return copies[node] ^ negated

        for node in range(first, first + self._first):  # in order, which keeps the recursion short
            copy(2 * node)
        net.outputs = [*map(copy, self.net.outputs)]
        return phage.parse(net.bristol())

    def hint(self, place=0):
        """For an oracle whose outputs start at 0."""
        sources = [(place, wire) for wire in range(len(self.net.inputs))]
        tables = (
            sources,
            self.net.gates,
            self.net.outputs,
            self.moves,
            self.equalities,
            self.windows,
        )
        shapes = (-1, 2), (-1, 3), -1, (-1, 4), (-1, 2), -1
        return Rewrites(
            *(np.array(t, np.int32).reshape(s) for t, s in zip(tables, shapes, strict=True))
        )


def adder_log(bits, whole=False):
    """Majorities of four ANDs become those of one: each by itself, or all in one wide move."""
    net, carries = Net(2 * bits), [0]
    columns = list(zip(net.inputs[:bits], net.inputs[bits:], strict=True))
    for x, y in columns:
        net.outputs.append(net.xor(net.xor(x, y), carries[-1]))
        carries.append(net.majority(x, y, carries[-1]))
    net.outputs.append(carries[-1])
    log, pairs = Log(net), []
    for (x, y), carry, old in zip(columns, carries, carries[1:], strict=False):
        pairs.append((old, net.majority(x, y, pairs[-1][1] if whole and pairs else carry, True)))
        if not whole:
            log.move(pairs[-1:], (x, y, carry), sweep=0)
    if whole:
        log.move(pairs, net.inputs)
    return log


def random_log(seed):
    """Some gates are replaced by their algebraic normal forms in the four inputs."""
    net, rng = random_net(seed, inputs=4, gates=24, outputs=3), random.Random(seed)
    nodes = range(5, 5 + len(net.gates))
    net.outputs = [2 * node + rng.randrange(2) for node in nodes[-3:]]
    log, points = Log(net), list(product((0, 1), repeat=4))
    for node in rng.sample(nodes, 8):
        probe, total = Net(4), 0
        probe.gates, probe.outputs = net.gates, [2 * node]
        for term in points:
            below = (p for p in points if all(a <= b for a, b in zip(p, term, strict=True)))
            if sum(probe.values(point)[0] for point in below) % 2:
                monomial = 1
                for literal in (x for x, has in zip(net.inputs, term, strict=True) if has):
                    monomial = net.gate(AND, monomial, literal)
                total = net.xor(total, monomial)
        log.move([(2 * node, total)], rng.choice([(), net.inputs]))
    return log
