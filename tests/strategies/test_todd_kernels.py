"""The kernels of TOHPE and TODD, against plain linear algebra on integers."""

from collections import Counter
from functools import reduce
from itertools import combinations
from operator import xor

import numpy as np
import pytest

from phage.plugin import PhasePolynomial, bits, cubic
from phage_strategies.todd.differences import frequent_differences
from phage_strategies.todd.pair_scan import scan
from phage_strategies.todd.points import Points
from phage_strategies.todd.position import Position, tohpe_options
from products import polynomial, same_signature, schoolbook, scrambled


def random_polynomial(wires, count, seed):
    rng = np.random.default_rng(seed)
    return PhasePolynomial.of(wires, (rng.choice((1 << wires) - 1, count, False) + 1).tolist())


def position_of(gadgets, seed=0):
    rng = np.random.default_rng(seed)
    return Position(Points.of(gadgets, rng), rng, complete=True), rng


def outer(p, q, width):
    return sum(q << width * i for i in cubic.ones(p))


def moment(points, members):
    rows = bits.to_ints(points.rows)
    return reduce(xor, (outer(rows[k], rows[k], points.wires + 1) for k in cubic.ones(members)), 0)


def rank(vectors):
    return len(cubic.LinearMap.coordinates(vectors))


def splitting_differences(points):
    """Each z for which a shift that keeps the signature splits some pair p, p + z."""
    rows, width = bits.to_ints(points.rows), points.wires + 1
    squares, found = [outer(p, p, width) for p in rows], set()
    for (i, p), (j, q) in combinations(enumerate(rows), 2):
        z = p ^ q
        wedges = [outer(z, 1 << k, width) ^ outer(1 << k, z, width) for k in range(width)]
        wedges[-1] ^= outer(z, z, width)
        if any((y >> i ^ y >> j) & 1 for y in cubic.relations(squares + wedges)):
            found.add(z)
    return found


@pytest.mark.parametrize(("count", "wires"), [(5, 3), (40, 30), (100, 70), (60, 200)])
def test_coordinates_in_the_first_basis_give_the_rows_back(count, wires):
    matrix = np.random.default_rng(count).integers(2, size=(count, wires), dtype=np.uint8)
    matrix[3] = matrix[0] ^ matrix[1]
    rows = bits.pack(matrix)
    masks = bits.to_ints(rows)
    basis, coordinates = bits.rebase(rows)
    assert basis.tolist() == [k for k in range(count) if rank(masks[: k + 1]) > rank(masks[:k])]
    assert np.array_equal(bits.selected_sums(coordinates, rows[basis]), rows)


@pytest.mark.parametrize(
    "gadgets",
    [random_polynomial(6, 40, 0), random_polynomial(12, 150, 1), polynomial(schoolbook(2, 24))],
    ids=repr,
)
def test_the_null_sets_are_a_basis_of_all_that_have_no_moment(gadgets):
    position, _ = position_of(gadgets)
    points, null_sets = position.points, bits.to_ints(position.moments.null_sets)
    squares = [moment(points, 1 << k) for k in range(len(points.keys))]
    assert not any(moment(points, members) for members in null_sets)
    assert len(null_sets) == rank(null_sets) == len(squares) - rank(squares) > 0


@pytest.mark.parametrize("seed", range(4))
def test_the_most_frequent_difference_is_found(seed):
    position, rng = position_of(random_polynomial(7, 34, seed), seed)
    points, null_sets = position.points, position.moments.null_sets
    rows, sets = bits.to_ints(points.rows), bits.to_ints(null_sets)
    counts = Counter(
        rows[i] ^ rows[j]
        for i, j in combinations(range(len(rows)), 2)
        if any((y >> i ^ y >> j) & 1 for y in sets)
    )
    pairs, tries = frequent_differences(points, null_sets, 8, 10**9, rng)
    assert tries == len(rows) * (len(rows) - 1) // 2
    assert max(counts[rows[i] ^ rows[j]] for i, j in pairs) == max(counts.values())


def test_the_scan_finds_exactly_the_differences_that_can_cancel_a_pair():
    total = 0
    for seed in range(30):
        position, rng = position_of(random_polynomial(7 + seed % 2, 22 + seed % 7, seed), seed)
        if len(position.moments.null_sets):
            continue
        points, rows, found = position.points, bits.to_ints(position.points.rows), set()
        for hits in scan(points, position.coordinates, position.moments, 5_000, rng):
            for (p, q), (start, stop) in zip(hits.pairs, hits.spans, strict=True):
                z, sets = rows[p] ^ rows[q], bits.to_ints(hits.sets[start:stop])
                pairs = [(i, rows.index(r ^ z)) for i, r in enumerate(rows) if r ^ z in rows]
                if any((y >> i ^ y >> j) & 1 for y in sets for i, j in pairs):
                    found.add(z)
        assert found == splitting_differences(points)
        total += len(found)
    assert total > 50


@pytest.mark.parametrize(
    "gadgets",
    [
        random_polynomial(7, 27, 3),
        random_polynomial(8, 60, 4),
        scrambled(polynomial(schoolbook(4, modulus=0b10011)), 40),
        polynomial(schoolbook(2, 17)),
    ],
    ids=repr,
)
def test_each_shift_keeps_the_signature_and_gains_what_it_says(gadgets):
    position, rng = position_of(gadgets)
    points = position.points
    offers = [tohpe_options(points, position.moments.null_sets, 16, rng)]
    offers += position.todd_options(10**6, rng)
    shifts = [shift for options in offers for shift in options.shifts if shift.gain >= 0]
    assert any(shift.gain for shift in shifts)
    for shift in shifts[:60]:
        after = points.shifted(shift).polynomial()
        assert len(gadgets) - len(after) == shift.gain
        assert same_signature(gadgets, after)
        assert set(gadgets.toggled(points.identity(shift)).masks()) == set(after.masks())


def test_the_null_sets_that_are_kept_over_a_shift_are_still_null():
    position, rng = position_of(polynomial(schoolbook(14)))
    points, null_sets = position.points, position.moments.null_sets
    for _ in range(3):
        shift = max(tohpe_options(points, null_sets, 8, rng).shifts, key=lambda s: s.gain)
        points, null_sets = points.shifted(shift), points.still_null(null_sets, shift)
        kept = [members for members in bits.to_ints(null_sets) if members]
        assert kept and not any(moment(points, members) for members in kept)
