"""The parts of `ands` that are plain algebra, against truth tables."""

import random
from functools import reduce
from operator import xor

import pytest

from phage.plugin import gf2, logic
from phage_strategies.ands.factoring import Factoriser
from phage_strategies.ands.joining import shortest_sum
from phage_strategies.ands.simulation import Simulation

VARIABLES = 6
TABLES = [2**64 - 1, *(sum(1 << x for x in range(64) if x >> v & 1) for v in range(VARIABLES))]


def table(form):
    return reduce(xor, (TABLES[atom] for atom in form), 0)


def total(pairs):
    return reduce(xor, (table(a) & table(b) for a, b in pairs), 0)


def rank(pairs):
    """Half the rank of the alternating form, which is the fewest products."""
    span = gf2.LinearMap()
    for v in range(1, VARIABLES + 1):
        rows = (other for a, b in pairs for one, other in ((a, b), (b, a)) if v in one)
        span.add(reduce(xor, (sum(1 << atom for atom in row - {0}) for row in rows), 0))
    return len(span) // 2


@pytest.mark.parametrize("seed", range(30))
def test_a_shortest_sum_is_equal_and_shortest(seed):
    rng = random.Random(seed)
    forms = [frozenset(rng.sample(range(VARIABLES + 1), rng.randint(0, 4))) for _ in range(10)]
    pairs = list(zip(forms[::2], forms[1::2], strict=True))[: rng.randint(1, 5)]
    shorter, linear = shortest_sum(pairs)
    assert total(shorter) ^ table(linear) == total(pairs)
    assert len(shorter) == rank(pairs)


@pytest.mark.parametrize("seed", range(10))
def test_the_search_for_a_product_agrees_with_trying_all(seed):
    rng, products = random.Random(seed), Factoriser(VARIABLES + 1, 1, 0)
    for known in TABLES:
        products.know(known)
    sums = [products.value(mask) for mask in range(2 ** (VARIABLES + 1))]
    goal = rng.choice(sums[2:]) & rng.choice(sums[2:]) ^ rng.choice(sums)
    products.want(goal, is_goal=True)
    linear = set(sums)
    for a in range(2, len(sums), 2):
        exists = goal not in linear and any(sums[a] & b ^ goal in linear for b in sums)
        hit = products.find([a], subgoals=False)
        assert (hit is not None) == exists
        assert hit is None or sums[a] & sums[hit[1]] ^ goal in linear


def test_a_counterexample_joins_the_samples():
    functions, last = Simulation(64, random.Random(0)), frozenset({1})
    for atom in range(2, 41):
        literal = frozenset({atom, 0} if atom % 2 else {atom})
        functions.define(logic.And(100 + atom, frozenset({100 + atom}), last, literal, -1))
        last = frozenset({100 + atom})
    assert functions.signature(last) == 0
    assert functions.prove(logic.Relation(last, ())) is False
    assert functions.signature(last) != 0
    assert functions.prove(logic.Relation(last, ((last, frozenset({1})),))) is True
