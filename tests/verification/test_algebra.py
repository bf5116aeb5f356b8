"""The verifier's arithmetic against plain versions."""

import sys
from random import Random

import numpy as np
import pytest

from phage.circuit import Angle
from phage.verification.algebra import multiply, packed
from phage.verification.algebra.linear import dependencies, ones, solve
from phage.verification.deadline import Deadline
from phage.verification.paths.gadgets import PhaseTerms
from phage.verification.paths.pathsum import PathSum
from phage.verification.simulation import amplitude


def matrices(rows, transposed):
    """Two factors, the first with an empty column of words, and their product as bytes."""
    random = np.random.default_rng(rows)
    left = random.integers(1 << 64, size=(rows, 3), dtype=np.uint64) * np.array([1, 0, 1], "<u8")
    right = random.integers(1 << 64, size=(rows if transposed else 192, 2), dtype=np.uint64)
    factor = packed.unpack(left).astype(int)
    return left, right, (factor.T if transposed else factor) @ packed.unpack(right) % 2


@pytest.mark.parametrize("rows", [0, 1, 70, 600])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("compiled", [False, True])
def test_products(rows, transposed, compiled, monkeypatch):
    if not compiled:
        monkeypatch.delitem(sys.modules, multiply.__name__)
    left, right, expected = matrices(rows, transposed)
    assert np.array_equal(packed.unpack(packed.product(left, right, transposed)), expected)
    assert (multiply.__name__ in sys.modules) == compiled


def test_the_product_by_bytes():
    left, right, expected = matrices(40, True)
    result = np.zeros((192, 2), "<u8")
    multiply.multiply_by_bytes(left, right, result, np.zeros((8, 256, 2), "<u8"))
    assert np.array_equal(packed.unpack(result), expected)


def dot(parity, path):
    return (parity & path).bit_count() & 1


@pytest.mark.parametrize("seed", range(20))
def test_solving_and_dependencies(seed):
    random = Random(seed)
    rows = [random.getrandbits(6) for _ in range(6)]
    solutions = [u for u in range(0, 64, 2) if not any(dot(row, u | 1) for row in rows)]
    assert solve(rows) in (solutions or [None])
    found, span = dependencies(dict(enumerate(rows))), {0}
    for row in rows:
        span |= {row ^ other for other in span}
    assert len(span) == 2 ** (len(rows) - len(found))
    for index, others in found:
        assert np.bitwise_xor.reduce([0, *(rows[i] for i in ones(others))]) == rows[index]


def eighths_of(quadratic, path):
    square = sum((quadratic.rows[index] & path).bit_count() for index in ones(path))
    return quadratic.eighths + 2 * square + 4 * dot(quadratic.z, path)


@pytest.mark.parametrize("seed", range(10))
def test_a_derivative_is_the_change_in_phase(seed):
    random, gadgets = Random(seed), PhaseTerms()
    terms = [(random.getrandbits(200) << 1, random.choice([1, 3, -1, 5])) for _ in range(30)]
    for term in terms:
        gadgets.add(*term)
    step = random.getrandbits(200) << 1
    gadgets.group(step)
    change = gadgets.derivative(step)
    for path in (random.getrandbits(200) << 1 for _ in range(20)):
        expected = sum(k * (dot(p, path ^ step) - dot(p, path)) for p, k in terms)
        assert (eighths_of(change, path) - expected) % 8 == 0


@pytest.mark.parametrize("seed", range(30))
def test_splitting_a_sum_keeps_its_value(seed, monkeypatch):
    monkeypatch.setattr(amplitude, "_ENUMERATED", seed % 4)
    random, state = Random(seed), PathSum([], 0b11111110, Deadline())
    angles = [Angle.pi(k, 4) for k in range(8)] + [Angle.of(0.3)] * (seed % 2)
    terms = [(random.getrandbits(8), random.choice(angles)) for _ in range(14)]
    for term in terms:
        state.add_angle(*term)
    phases = [sum(float(a) * dot(p, path) for p, a in terms) for path in range(1, 256, 2)]
    found = amplitude.evaluate(state)
    assert abs(found.value - np.exp(1j * np.array(phases)).sum()) < 1e-11
