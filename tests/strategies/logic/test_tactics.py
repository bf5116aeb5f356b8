import random

import numpy as np
import pytest

from networks import function, random_network, tables
from phage.plugin import LogicSearch, gf2, kernel, xag
from phage_strategies.logic import fitting
from phage_strategies.logic.sums import reshared
from phage_strategies.logic.tactics import TACTICS

BY_NAME = {tactic.name: tactic for tactic in TACTICS}


def after(name, network, sweeps=1):
    search = LogicSearch(network)
    for _ in range(sweeps):
        for move in search.propose(BY_NAME[name]):
            search.apply(move)
    return search.state


@kernel
def fitted(values, goals, wheres):
    system = fitting.equations(values)
    system.counts[fitting.COLUMNS] = len(values) - 2
    for column in range(len(values) - 2):
        system.atoms[column] = column
    for place in range(len(goals)):
        goals[place] = fitting.fit(system, goals[place], wheres[place])


@pytest.mark.parametrize("seed", range(5))
def test_fitting_agrees_with_plain_elimination(seed):
    """Sparse rows give both answers, and equations that only a counterexample brings."""
    rng, bits = random.Random(seed), 256
    rows = [(1 << bits) - 1]
    rows += [
        rng.getrandbits(bits) & rng.getrandbits(bits) & rng.getrandbits(bits) for _ in range(20)
    ]
    care = rows[1] | rows[2] | rows[3]
    target = rows[4] ^ rows[5] & rng.getrandbits(bits)
    data = b"".join(row.to_bytes(bits // 8, "little") for row in (*rows, target, care))
    wheres = [1, *(1 << column | negated for column in range(1, 21) for negated in (0, 1))]
    found = np.full(len(wheres), fitting.TARGET)
    fitted(np.frombuffer(data, np.int64).reshape(-1, 4).copy(), found, np.array(wheres))
    for where, solution in zip(wheres, found.tolist(), strict=True):
        mask, span = care & gf2.combine(where, rows), gf2.LinearMap()
        for column, row in enumerate(rows):
            span.add(row & mask, 1 << column)
        rest, expected = span.reduce(target & mask)
        assert solution == (fitting.NONE if rest else expected)
    assert fitting.NONE in found and found.max() > 0


@pytest.mark.parametrize("name", BY_NAME)
def test_a_tactic_keeps_the_function_and_saves_ands(name):
    shapes = [(4, 30, 3), (9, 160, 5), (14, 250, 8)][: 2 if name == "derive" else 3]
    networks = [xag.swept(random_network(k, *shape)) for k, shape in enumerate(shapes * 2)]
    results = [after(name, network, 1 if name == "derive" else 2) for network in networks]
    assert [*map(function, results)] == [*map(function, networks)]
    assert all(new.ands <= old.ands for new, old in zip(results, networks, strict=True))
    assert sum(map(len, results)) < sum(map(len, networks))


@pytest.mark.parametrize("name", BY_NAME)
@pytest.mark.parametrize(("inputs", "outputs"), [(0, [1]), (20, [3, 0]), (2, [6]), (20, [42, 43])])
def test_a_tactic_takes_a_network_with_nothing_to_do(name, inputs, outputs):
    network = xag.Xag.of(inputs, [(xag.AND, 2, 4)] * bool(inputs), outputs)
    assert after(name, network).ands == xag.swept(network).ands


def test_merging_is_not_misled_by_a_signal_that_is_rarely_one():
    """Two spellings of one long AND are merged, and another is not taken for them or for 0."""
    builder = xag.Builder(60)
    inputs, products = builder.inputs, []
    marked = [literal ^ random.Random(literal).getrandbits(1) for literal in inputs]
    for factors in (marked, marked[::-1], [*marked[:-1], marked[-1] ^ 1]):
        product = 1
        for factor in factors:
            product = builder.and_(product, factor)
        products.append(product)
    merged = after("merge", builder.build(products), 2)
    assert merged.ands == 60
    assert merged.outputs[0] == merged.outputs[1] != merged.outputs[2] > 1


def test_relating_finds_a_long_sum():
    """The changes of a conditional rotation by one place add up to 0."""
    builder = xag.Builder(31)
    control, *bits = builder.inputs
    changes = [builder.and_(control, builder.xor(bits[k], bits[k - 1])) for k in range(30)]
    assert after("relate", builder.build(changes)).ands == 29


def test_resubstitution_uses_what_is_never_observed():
    """In a·(ab + c), the inner AND matters only where a is 1."""
    network = xag.Xag.of(3, [(0, 2, 4), (1, 8, 6), (0, 2, 10)], [12])
    assert after("resubstitute", network).ands == 1


def test_a_table_takes_what_counting_promises():
    builder, rng = xag.Builder(8), random.Random(0)
    ones = [1]
    for literal in builder.inputs:
        ones = [builder.and_(one, literal ^ negated) for one in ones for negated in (0, 1)]
    network = builder.build([builder.sum(rng.sample(ones, 128)) for _ in range(8)])
    found = after("table", network)
    assert function(found) == function(network)
    assert found.ands <= 2**6 + 9 * 3 - 9


@pytest.mark.parametrize("seed", range(4))
def test_sharing_xors_keeps_the_function(seed):
    network = xag.swept(random_network(seed, gates=120, outputs=8, xors=0.7))
    assert function(reshared(network)) == function(network)


def test_sharing_xors_makes_each_common_sum_once():
    builder = xag.Builder(8)
    common, own = builder.inputs[:4], builder.inputs[4:]
    assert reshared(builder.build([builder.sum([each, *common]) for each in own])).xors == 7


@pytest.mark.parametrize("seed", range(4))
def test_regions_share_no_gate_and_compute_their_roots(seed):
    network = xag.swept(random_network(seed, inputs=10, gates=300, outputs=10))
    values, found = tables(network), list(xag.regions(network, np.random.default_rng(0), 6, 12))
    roots = [root for region in found for root in region.roots.tolist()]
    assert len(found) > 3 and len(set(roots)) == len(roots)
    for inner, leaves, roots, _ in found:
        assert inner.inputs <= 6 and 2 <= inner.ands <= 12
        own = xag.evaluated(inner, [values[leaf] for leaf in leaves], values[1])
        assert [own[output] for output in inner.outputs] == [values[root] for root in roots]
    assert all(region.admits(region.network) for region in found)
