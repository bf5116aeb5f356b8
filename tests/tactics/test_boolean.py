"""Boolean identities as tactics: they match by function, and every move keeps the function."""

import random
from collections import Counter

import numpy as np
import pytest

from networks import function, random_network
from phage.discovery.networks import boolean_text
from phage.identities import load_library
from phage.search.checking import check
from phage.tactics.boolean import classes, logic_tactics
from phage.tactics.boolean.spectra import invariants
from phage.views import xag


@pytest.fixture(scope="module")
def library():
    return load_library()


@pytest.fixture(scope="module")
def tactics(library):
    return {tactic.name: tactic for tactic in logic_tactics(library)}


def tactic_of(text):
    return logic_tactics(load_library((), [text]))[0]


def descend(network, tactic, sweeps=10):
    """The network that is reached, and the hits of each identity."""
    network, rng, hits = xag.swept(network), np.random.default_rng(0), Counter()
    for _ in range(sweeps):
        if not (moves := tactic.propose(network, rng, 1).moves):
            break
        check(network, moves[0])
        before, network = network, xag.rebuilt(network, moves[0]).network
        assert before.ands - network.ands >= moves[0].gain
        hits.update(moves[0].names[place] for place in moves[0].rewrites[:, 0])
    return network, hits


def spelt(builder, table, inputs):
    """A truth table as a tree of multiplexers."""
    if not inputs:
        return table & 1
    half = 1 << len(inputs) - 1
    low, high = (spelt(builder, t, inputs[:-1]) for t in (table % (1 << half), table >> half))
    return builder.xor(low, builder.and_(inputs[-1], builder.xor(low, high)))


def changed(rng, count, affine):
    """A random invertible change of the inputs, as a map of their patterns."""
    columns = rng.sample([1 << wire for wire in range(count)], count)
    for _ in range(20 * affine):
        a, b = rng.sample(range(count), 2)
        columns[a] ^= columns[b]
    images = [rng.randrange(1 << count)]
    for column in columns:
        images += [image ^ column for image in images]
    return images


def disguised(network, rng, affine, copies=1):
    """Its function after a random change, in multiplexers, on inputs that gates have made."""
    count, tables = network.inputs, function(network)
    builder, outputs = xag.Builder(2 * count * copies), []
    for copy in range(copies):
        wires, images = builder.inputs[2 * count * copy :], changed(rng, count, affine)
        inputs = [builder.xor(wires[wire], wires[count + wire]) for wire in range(count)]
        for table in tables:
            moved = sum((table >> image & 1) << place for place, image in enumerate(images))
            outputs.append(spelt(builder, moved, inputs) ^ rng.randrange(2))
    return builder.build(outputs)


def test_the_library_has_a_cheapest_network_for_each_class(library):
    """The counts are those of Turan and Peralta. No class can be cheaper while they all agree."""
    networks = [i.at().right for name, i in library.boolean.items() if name.startswith("class-")]
    assert sorted(Counter(n.ands for n in networks).values()) == [1, 1, 3, 17, 26]
    assert len({*invariants([xag.truth_tables(n)[0, 0] for n in networks], 5)}) == 48


def test_every_class_is_found_under_any_affine_change(library, tactics):
    rng = random.Random(0)
    for name, identity in library.boolean.items():
        if name.startswith("class-"):
            right = identity.at().right
            network = disguised(right, rng, True, copies=3)
            assert descend(network, tactics["cuts"])[0].ands == 3 * right.ands, name


@pytest.mark.parametrize("name", ["cuts", "reshape"])
@pytest.mark.parametrize("size", [25, 1000])
def test_sweeps_keep_the_function(name, size, tactics, monkeypatch):
    monkeypatch.setattr(classes, "_SLICE", size)
    saved = 0
    for seed in range(30):
        network = xag.swept(random_network(seed, 8, 150, 12))
        reached, _ = descend(network, tactics[name], 4)
        assert function(reached) == function(network)
        saved += network.ands - reached.ands
    assert saved > 100


def test_gains_count_what_is_shared(tactics):
    builder = xag.Builder(3)
    a, b, c = builder.inputs
    ab = builder.and_(a, b)
    outputs = [ab, builder.and_(builder.and_(a, c), builder.and_(b, c))]
    assert descend(builder.build(outputs), tactics["cuts"])[0].ands == 2


def test_an_adder_takes_few_xors(tactics):
    builder, carry, outputs = xag.Builder(64), 0, []
    for a, b in zip(builder.inputs[::2], builder.inputs[1::2], strict=True):
        outputs.append(builder.sum([a, b, carry]))
        carry = builder.or_(builder.and_(a, b), builder.and_(carry, builder.or_(a, b)))
    reached, _ = descend(builder.build([*outputs, carry]), tactics["cuts"])
    assert reached.ands == 32 and reached.xors <= 5 * 32


def test_only_reshape_moves_sideways(tactics):
    builder = xag.Builder(4)
    a, b, c, d = builder.inputs
    network = builder.build([builder.and_(builder.and_(a, b), builder.and_(c, d))])
    assert not descend(network, tactics["cuts"])[1] and descend(network, tactics["reshape"])[1]


def some_block(seed, inputs, ands, outputs):
    rng, builder = random.Random(seed), xag.Builder(inputs)
    signals = list(builder.inputs)
    for _ in range(ands):
        sums = (builder.sum(rng.sample(signals, 3)) ^ rng.randrange(2) for _ in range(2))
        signals.append(builder.and_(*sums))
    made = signals[inputs:]
    ends = [builder.sum(made), *(builder.sum(rng.sample(made, 2)) for _ in range(outputs - 1))]
    return xag.cone(builder.build([]), ends)


@pytest.mark.parametrize(
    ("inputs", "ands", "outputs", "affine"),
    [
        (6, 5, 1, True),
        (4, 4, 3, True),
        (5, 6, 3, True),
        (6, 7, 3, False),
        (7, 8, 1, False),
        (8, 10, 4, False),
        (7, 9, 2, True),
    ],
)
def test_a_users_identity_is_matched_by_function(inputs, ands, outputs, affine):
    for seed in (0, 2):
        block = some_block(seed, inputs, ands, outputs)
        tactic = tactic_of(boolean_text("mine", "", "", None, block))
        network = disguised(block, random.Random(seed), affine, copies=2)
        reached, hits = descend(network, tactic)
        assert reached.ands <= 2 * block.ands and hits["mine"] >= 2


def test_either_side_may_be_the_cheap_one():
    tactic = tactic_of("wires: a, b, c\nleft: m = (a + c)*(b + c) + c\nright: m = a*b + b*c + a*c")
    builder = xag.Builder(3)
    assert descend(builder.build([spelt(builder, 0xE8, builder.inputs)]), tactic)[0].ands == 1


def test_a_set_is_matched_at_its_small_sizes():
    tactic = tactic_of("""
        wires: A[n], B[n]
        left: c = holds(A < B)
        right: |
          c = 0
          each a, b in zip(A, B): c = (a + c + 1)*(b + c) + c
    """)
    builder = xag.Builder(8)
    table = sum((x % 16 < x // 16) << x for x in range(256))
    assert descend(builder.build([spelt(builder, table, builder.inputs)]), tactic)[0].ands == 4


@pytest.mark.parametrize("are_exclusive", [False, True])
def test_given_must_hold(are_exclusive):
    tactic = tactic_of("wires: a, b\ngiven: a*b = 0\nleft: y = a + b + a*b\nright: y = a + b")
    builder = xag.Builder(4)
    s, t, x, y = builder.inputs
    either = builder.or_(builder.and_(s, x), builder.and_((s ^ 1) if are_exclusive else t, y))
    reached, _ = descend(network := builder.build([either]), tactic)
    assert reached.ands == 3 - are_exclusive and function(reached) == function(network)


@pytest.mark.parametrize("is_held", [False, True])
def test_given_can_name_a_signal_that_is_there(is_held):
    tactic = tactic_of("wires: a, b, c, t\ngiven: t = a*b\nleft: y = a*b*c\nright: y = t*c")
    builder = xag.Builder(3)
    a, b, c = builder.inputs
    outputs = [builder.and_(a, b)] * is_held + [builder.and_(builder.and_(a, c), b)]
    reached, hits = descend(network := builder.build(outputs), tactic)
    assert (reached.ands, hits.total()) == (2, is_held) and function(reached) == function(network)


@pytest.mark.parametrize(
    "text",
    [
        "wires: a, b\ngiven: a*b = 0\nleft: y = a + b + a*b\nright: y = a + b",
        "wires: a, b, c, t\ngiven: t = a*b\nleft: y = a*b*c\nright: y = t*c",
        "wires: a, b, c\nleft: [x = a*b*c, y = a*b + b*c + a*c]\n"
        "right: [y = (a + c)*(b + c) + c, x = y*(a + b + c)]",
    ],
)
def test_blocks_keep_the_function(text):
    tactic, hits = tactic_of(text), 0
    for seed in range(12):
        network = xag.swept(random_network(seed, 5 + seed % 4, 100, 12))
        reached, found = descend(network, tactic, 1)
        assert function(reached) == function(network)
        hits += found.total()
    assert hits > 1


def test_sixteen_inputs():
    """A product in GF(2)[x] of eight terms by eight, with Karatsuba's step at the top."""
    builder = xag.Builder(16)

    def product(a, b):
        pairs = [(i + j, builder.and_(x, y)) for i, x in enumerate(a) for j, y in enumerate(b)]
        return [builder.sum(p for at, p in pairs if at == k) for k in range(2 * len(a) - 1)]

    wires = random.Random(0).sample(builder.inputs, 16)
    schoolbook = xag.swept(builder.build(product(wires[:8], wires[8:])))
    a, b, c, d = (builder.inputs[start : start + 4] for start in range(0, 16, 4))
    low, high = product(a, c), product(b, d)
    both = product([*map(builder.xor, a, b)], [*map(builder.xor, c, d)])
    middle = [*map(builder.sum, zip(low, high, both, strict=True))]
    rows = [*low, *[0] * 8], [0] * 4 + middle + [0] * 4, [0] * 8 + high
    karatsuba = xag.swept(builder.build([*map(builder.sum, zip(*rows, strict=True))]))
    tactic = tactic_of(boolean_text("mine", "", "", None, karatsuba))
    assert descend(schoolbook, tactic, 1)[0].ands == 48


def test_no_output_need_depend_on_every_wire():
    tactic = tactic_of("""
        wires: a, b, c, d, e, f, g, h
        left: |
          w = a*e + b*g
          x = a*f + b*h
          y = c*e + d*g
          z = c*f + d*h
        right: |
          m1 = (a + d)*(e + h)
          m2 = (c + d)*e
          m3 = a*(f + h)
          m4 = d*(g + e)
          m5 = (a + b)*h
          w = m1 + m4 + m5 + (b + d)*(g + h)
          x = m3 + m5
          y = m2 + m4
          z = m1 + m2 + m3 + (c + a)*(e + f)
    """)
    builder = xag.Builder(8)
    wires = random.Random(0).sample(builder.inputs, 8)
    outputs = [
        builder.sum(builder.and_(wires[2 * i + k], wires[4 + 2 * k + j] ^ 1) for k in range(2))
        for i in range(2)
        for j in range(2)
    ]
    assert descend(builder.build(outputs), tactic)[0].ands == 7
