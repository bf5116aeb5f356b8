import random

import numpy as np
import pytest

from networks import function, random_network, tables
from phage.circuit import CircuitBuilder, Layout
from phage.errors import PluginError
from phage.views import logic, xag

SEEDS = range(6)


@pytest.mark.parametrize("seed", SEEDS)
def test_simulation_agrees_with_plain_evaluation(seed):
    network = random_network(seed, inputs=8)
    found = [int.from_bytes(row.tobytes(), "little") for row in xag.truth_tables(network)]
    assert found == function(network)


@pytest.mark.parametrize("seed", SEEDS)
def test_sweeping_keeps_the_function_and_leaves_nothing_for_the_builder(seed):
    network = random_network(seed)
    swept = xag.swept(network)
    assert function(swept) == function(network)
    assert xag.references(swept)[1 + swept.inputs :].all()
    builder = xag.Builder(swept.inputs)
    assert np.array_equal(builder.build(builder.add(swept, builder.inputs)).gates, swept.gates)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_cut_has_its_nodes_function(seed):
    network = xag.swept(random_network(seed, gates=80, outputs=10))
    found, values = xag.cuts(network, 5, 8), tables(network)
    assert found.sizes.max() == 5
    for node in range(network.nodes):
        for cut in range(found.counts[node]):
            leaves = found.leaves[node, cut, : found.sizes[node, cut]].tolist()
            for place in range(64):
                row = sum((values[2 * leaf] >> place & 1) << k for k, leaf in enumerate(leaves))
                assert int(found.tables[node, cut]) >> row & 1 == values[2 * node] >> place & 1


def test_structure_of_a_small_network():
    builder = xag.Builder(3)
    a, b, c = builder.inputs
    shared = builder.and_(a, b)
    top = builder.and_(builder.xor(shared, c), builder.and_(b, c))
    network = builder.build([top, shared])
    assert xag.references(network).tolist() == [0, 1, 2, 2, 2, 1, 1, 1]
    assert xag.levels(network)[4:].tolist() == [1, 1, 1, 2]
    assert xag.heights(network, xors=True)[1:].tolist() == [3, 3, 2, 2, 1, 1, 0]
    starts, readers = xag.fanouts(network)
    assert readers[starts[3] : starts[4]].tolist() == [5, 6]
    assert sorted(xag.free_cone(network, [7], [])) == [5, 6, 7]
    assert sorted(xag.free_cone(network, [7], [6])) == [5, 7]


def test_a_move_replaces_its_roots_and_one_with_a_cycle_is_refused():
    builder = xag.Builder(3)
    a, b, c = builder.inputs
    root = builder.xor(builder.and_(a, b), builder.and_(a, c))
    network = builder.build([root ^ 1])
    factored = xag.Xag.of(3, [(xag.XOR, 4, 6), (xag.AND, 2, 8)], [10])
    move = xag.Move.of("t", network, [xag.Rewrite("t", 1, [root], [a, b, c], factored)])
    after = xag.rebuilt(network, move).network
    assert (after.ands, function(after)) == (1, function(network))
    circular = xag.Move.of("t", network, [xag.Rewrite("t", 1, [root], [root, b, c], factored)])
    with pytest.raises(PluginError, match="depend on itself"):
        xag.rebuilt(network, circular)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_circuit_survives_the_way_through_an_xag(seed):
    rng, builder = random.Random(seed), CircuitBuilder()
    arities = {"ccx": 3, "cx": 2, "x": 1, "t": 1, "cz": 2, "h": 1}
    for name in rng.choices([*arities], [6, 4, 2, 2, 1, 1], k=12):
        builder.append(name, tuple(rng.sample(range(5), arities[name])))
    network = logic.lift(builder.build(Layout.plain(5)))
    gates = xag.swept(xag.of_forms(network))
    again = xag.as_forms(gates, network)
    assert function(xag.of_forms(again)) == function(gates)
    assert again.outputs.keys() == network.outputs.keys() and again.angles == network.angles
