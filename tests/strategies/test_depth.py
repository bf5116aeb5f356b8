"""Depth: the pass `spread`, its place in the default, and the objective `depth`."""

from dataclasses import dataclass

import numpy as np
import pytest

import phage
from netlists import Net, random_net
from phage.circuit import CircuitBuilder, Counts
from phage.plugin import Strategy, xag
from phage.search.depth import depth, no_deeper
from phage_strategies.ands import lifetimes
from phage_strategies.logic import Logic


def layers(width, count=2):
    """Toffolis side by side, of which none shares a product with another."""
    builder = CircuitBuilder()
    for layer in range(count):
        for start in range(0, 3 * width, 3):
            builder.append("ccx", [(start + k + layer) % (3 * width) for k in range(3)])
    return builder.build(3 * width)


def t_depth(circuit):
    return Counts.of(circuit).t_depth


@pytest.mark.parametrize("first", ["ands", "reuse"])
def test_spreading_changes_only_the_wires_and_gives_back_the_depth(first):
    given = layers(8)
    narrow, wide = (phage.optimize(given, passes=p) for p in (first, f"{first}, spread"))
    assert (narrow.ancillas, t_depth(narrow.circuit)) == (1, 4 * 16)
    assert t_depth(wide.circuit) <= t_depth(given) + 2 and 8 <= wide.ancillas <= 16
    assert [gate.gate for gate in wide.circuit] == [gate.gate for gate in narrow.circuit]
    assert wide.verdict.evidence == phage.verify(given, wide.circuit).evidence == "proved"


def test_spreading_keeps_to_the_cap():
    results = [phage.optimize(layers(8), passes="ands, spread", ancillas=n) for n in (2, 4)]
    assert [(each.ancillas, t_depth(each.circuit)) for each in results] == [(2, 32), (4, 16)]


def test_the_compiled_assignment_is_the_same(monkeypatch):
    plain = phage.optimize(layers(5), passes="ands, spread").circuit
    monkeypatch.setattr(lifetimes, "_COMPILED_FROM", 0)
    assert phage.optimize(layers(5), passes="ands, spread").circuit == plain


def test_the_default_stays_within_twice_the_depth_unless_ancillas_have_a_price():
    given = layers(6, 1)
    usual, thrifty = (phage.optimize(given, objective=o) for o in ("t", "weighted(ancillas=0.5)"))
    assert usual.t_count == thrifty.t_count == 4 * 6
    assert t_depth(usual.circuit) <= 2 * t_depth(given) and thrifty.ancillas == 1


def test_depth_keeps_a_tree_that_the_default_makes_a_chain():
    net = Net(16, True)
    a, b = net.inputs[:8], net.inputs[8:]
    pairs = [(net.both(x, y), net.xor(x, y)) for x, y in zip(a, b, strict=True)]
    while len(pairs) > 1:
        halves = zip(pairs[::2], pairs[1::2], strict=True)
        pairs = [(net.xor(h, net.both(g, q)), net.both(p, q)) for (g, p), (h, q) in halves]
    net.outputs = [pairs[0][0]]
    given = phage.parse(net.bristol())
    fewest, shallow = (phage.optimize(given, objective=o) for o in ("ccz", "depth"))
    assert Counts.of(shallow.circuit).toffoli_depth < Counts.of(fewest.circuit).toffoli_depth
    assert shallow.verdict.evidence == "proved"
    assert fewest.cczs < shallow.cczs


@pytest.mark.parametrize("seed", range(3))
def test_under_depth_no_move_deepens_the_network(seed):
    seen = []

    @dataclass(frozen=True)
    class Watching(Strategy):
        name = "watching"

        def run(self, search):
            for tactic in search.tactics():
                seen.append((depth(search.state), search.state.ands))
                for move in search.propose(tactic)[:1]:
                    search.apply(move)

    given = phage.parse(random_net(seed, inputs=10, gates=150, outputs=12).aag())
    result = phage.optimize(given, passes=Logic(strategy=Watching()), objective="depth")
    assert (np.diff(seen, axis=0)[:, 0] <= 0).all() and seen[-1][1] < seen[0][1]
    assert result.verdict.evidence == "proved"


def test_two_rewrites_cannot_both_use_one_slack():
    """The first output has two ANDs in a row, and the second three. Each rewrite adds a level."""
    builder = xag.Builder(4)
    a, b, c, d = builder.inputs
    outer = builder.and_(inner := builder.and_(a, b), c)
    network = builder.build([outer, builder.and_(builder.and_(builder.and_(c, d), b), a)])
    again = xag.Xag.of(2, [(xag.AND, 2, 4), (xag.AND, 6, 2)], [8])
    rewrites = [
        xag.Rewrite("again", -1, [root], leaves, again)
        for root, leaves in ((inner, [a, b]), (outer, [inner, c]))
    ]
    moves = (xag.Move.of("again", network, some) for some in (rewrites[:1], rewrites[1:], rewrites))
    assert [len(no_deeper(network, move).rewrites) for move in moves] == [1, 1, 0]
