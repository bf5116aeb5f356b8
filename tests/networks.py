"""Random networks of ANDs and XORs, and their values by a plain evaluation."""

import random

from phage.views import xag


def random_network(seed, inputs=6, gates=40, outputs=4, xors=0.3):
    """With repeated, trivial and unused gates among them."""
    rng, rows = random.Random(seed), []
    for node in range(1 + inputs, 1 + inputs + gates):
        near = rng.randrange(max(2, 2 * node - 4 * inputs), 2 * node)
        rows.append((xag.XOR if rng.random() < xors else xag.AND, near, rng.randrange(2 * node)))
    nodes = 1 + inputs + gates
    return xag.Xag.of(inputs, rows, [rng.randrange(nodes, 2 * nodes) for _ in range(outputs)])


def tables(network):
    """The truth table of every literal, as an integer."""
    places = range(1 << network.inputs)
    ones = (1 << len(places)) - 1
    found = [0, ones]
    for variable in range(network.inputs):
        table = sum((place >> variable & 1) << place for place in places)
        found += [table, table ^ ones]
    for kind, a, b in network.gates.tolist():
        table = found[a] & found[b] if kind == xag.AND else found[a] ^ found[b]
        found += [table, table ^ ones]
    return found


def function(network):
    found = tables(network)
    return [found[output] for output in network.outputs]
