"""The two matchers, on identities planted among unrelated gadgets."""

import random
from functools import reduce
from itertools import combinations
from operator import xor

import numpy as np
import pytest

from phage.polynomial import PhasePolynomial, bits, is_clifford
from phage.tactics import ParityWalk, WireSweep
from phage.tactics.parities import ParityTactic
from phage.tactics.patch import draw_patch
from phage.tactics.pattern import UPHILL, Pattern, Patterns
from phage.tactics.wires import WireTactic


def nest(wires, sizes):
    subsets = [s for size in sizes for s in combinations(range(wires), size)]
    return Pattern(wires, tuple(sorted(sum(1 << wire for wire in s) for s in subsets)))


FLAT = nest(4, [1, 2, 3, 4])
SIX = nest(6, [2, 3, 6])
SEVEN = nest(7, [3, 7])


def image(mask, basis):
    return reduce(xor, (vector for bit, vector in enumerate(basis) if mask >> bit & 1), 0)


def planted(pattern, wires, missing, noise, seed=0):
    """An affine image of the pattern, less some of its points, and then random gadgets."""
    rng = random.Random(seed)
    origin, *basis = (rng.getrandbits(wires) for _ in range(pattern.wires + 1))
    masks = (0, *pattern.masks)[-2 * ((len(pattern.masks) + 1) // 2) :]
    points = [origin ^ image(mask, basis) for mask in rng.sample(masks, len(masks) - missing)]
    return PhasePolynomial.of(wires, points + [rng.getrandbits(wires) for _ in range(noise)])


def crowded(wires, count, seed):
    """Gadgets on seven of the wires, where placements abound."""
    rng = random.Random(seed)
    basis = [1 << wire for wire in rng.sample(range(wires), 7)]
    return PhasePolynomial.of(wires, [image(m, basis) for m in rng.sample(range(1, 128), count)])


@pytest.mark.parametrize("pattern", [FLAT, SIX, SEVEN])
def test_every_layering_is_an_identity_wherever_it_is_shifted(pattern):
    for layering in Patterns("nest", (pattern,)).layerings:
        assert len(set(layering)) == len(pattern.masks) + len(pattern.masks) % 2
        assert is_clifford(bits.from_ints([mask ^ 1 << 20 for mask in layering], 21))


def test_instances_of_one_shape_share_a_layering():
    assert Patterns("nests", (FLAT, nest(5, [1, 3, 5]))).layerings == (tuple(range(16)),)


@pytest.mark.parametrize("wires", [30, 64, 65, 300])
@pytest.mark.parametrize(("pattern", "missing", "gain"), [(FLAT, 7, 2), (FLAT, 8, 0), (SIX, 6, 24)])
def test_a_planted_identity_is_found_at_any_width(wires, pattern, missing, gain):
    polynomial, rng = planted(pattern, wires, missing, noise=20), np.random.default_rng(0)
    tactic = ParityTactic(Patterns("nest", (pattern,)))
    moves = [move for _ in range(30) for move in tactic.propose(polynomial, rng, 1).moves]
    assert max(move.gain for move in moves) == gain


def test_an_uphill_move_is_offered_when_there_is_no_better():
    ccz, tactic = PhasePolynomial.of(5, [*range(1, 8), 8]), ParityTactic(Patterns("n", (FLAT,)))
    (down,) = tactic.propose(ccz, np.random.default_rng(0), 1).moves
    lower = PhasePolynomial.of(5, [1, 2, 3, 4, 5, 6, 8])
    (up,) = tactic.propose(lower, np.random.default_rng(0), 1).moves
    assert (down.gain, up.gain) == (1, -1)


@pytest.mark.parametrize(
    ("kind", "wires"), [(WireTactic, 8), (ParityTactic, 8), (ParityTactic, 99)]
)
def test_proposals_are_true_distinct_and_in_order(kind, wires):
    tactic = kind(Patterns("nest", (FLAT, nest(5, [1, 3, 5]), SIX)))
    for seed in range(5):
        polynomial = crowded(wires, 50, seed)
        moves = tactic.propose(polynomial, np.random.default_rng(seed), 12).moves
        gains = [len(polynomial) - len(polynomial.toggled(move.parities)) for move in moves]
        assert 1 < len(moves) <= 12
        assert gains == [move.gain for move in moves] == sorted(gains, reverse=True)
        assert gains[-1] >= -UPHILL
        assert all(is_clifford(move.parities) for move in moves)
        assert len({frozenset(bits.to_ints(move.parities)) for move in moves}) == len(moves)


@pytest.mark.parametrize("kind", [WireTactic, ParityTactic])
@pytest.mark.parametrize(("wires", "masks"), [(0, []), (3, range(1, 8)), (100, []), (100, [1])])
def test_tiny_polynomials_have_no_moves(kind, wires, masks):
    proposal = kind(Patterns("nest", (FLAT,))).propose(
        PhasePolynomial.of(wires, masks), np.random.default_rng(0), 4
    )
    assert not proposal.moves
    assert proposal.work > 0


@pytest.mark.parametrize("size", [20, 500])
def test_a_patch_holds_every_gadget_of_its_subspace(size):
    rng = random.Random(size)
    masks = [sum(1 << wire for wire in rng.sample(range(150), 2)) for _ in range(900)]
    polynomial = PhasePolynomial.of(150, masks)
    for seed in range(5):
        patch = draw_patch(polynomial.parities, 150, size, np.random.default_rng(seed))
        basis = bits.to_ints(patch.basis)
        residues = [
            reduce(lambda rest, b: rest ^ b if rest & b & -b else rest, basis, mask)
            for mask in polynomial.masks()
        ]
        assert patch.members.tolist() == [i for i, rest in enumerate(residues) if not rest]
        assert 0 < len(patch.members) <= size
        assert np.array_equal(patch.parities(patch.points), polynomial.parities[patch.members])


@pytest.mark.parametrize("wires", [7, 200])
@pytest.mark.parametrize("temperature", [0, 0.6, 50])
def test_a_walk_keeps_the_operator_and_counts_its_gain(wires, temperature):
    polynomial = crowded(wires, 90, seed=1)
    identities = [Patterns("flat", (FLAT,)), Patterns("six", (SIX,))]
    walk = ParityWalk(polynomial, identities, np.random.default_rng(0))
    tallies = [tally for _ in range(5) for tally in walk.run(2000, temperature).values()]
    changes = walk.take_changes()
    assert is_clifford(changes)
    assert len(polynomial.toggled(changes)) == walk.t_count < 45
    assert sum(tally.gain for tally in tallies) == 90 - walk.t_count
    assert not len(walk.take_changes())


def test_a_sweep_ends_where_no_subset_gains():
    polynomial = crowded(9, 64, seed=2)
    sweep = WireSweep(polynomial, np.random.default_rng(0))
    tally = sweep.run(FLAT, 20_000)
    after = polynomial.toggled(sweep.take_changes())
    assert len(after) == len(polynomial) - tally.gain < len(polynomial)
    for wires in combinations([1 << wire for wire in range(9)], 4):
        assert len({image(mask, wires) for mask in FLAT.masks} & set(after.masks())) < 8


def test_biased_selection_finds_the_busy_wires():
    polynomial = crowded(300, 100, seed=3)
    uniform, biased = (
        WireSweep(polynomial, np.random.default_rng(0), biased=biased).run(FLAT, 500).hits
        for biased in (False, True)
    )
    assert uniform == 0 < biased
