"""Each way to make gadgets, against the phase of every basis state."""

import numpy as np
import pytest

from dense import CLIFFORD_T, random_circuit, same_operator
from phage.circuit import CODE, GATES, stats
from phage.circuit.rows import plain
from phage.polynomial import bits
from phage.synthesis.cancel import cancel_pairs
from phage.synthesis.chain import Chain
from phage.synthesis.diagonal import clifford_rows
from phage.synthesis.nesting import nested
from phage.synthesis.network import parity_network


def simulate(rows, states):
    """The final bits, and the phase in eighths, for each basis state."""
    values, phases = states.T.astype(int), np.zeros(len(states), int)
    for gate, wires, *_ in plain(rows, len(values)):
        if gate == "cx":
            values[wires[1]] ^= values[wires[0]]
        else:
            phases += (GATES[CODE[gate]].eighths or 4) * values[list(wires)].all(axis=0)
    return values.T, phases % 8


@pytest.fixture(params=[(3, 5), (12, 300), (130, 200)], ids=str)
def gadgets(request):
    wires, count = request.param
    rng = np.random.default_rng(wires)
    matrix = np.unique(rng.integers(2, size=(count, wires)), axis=0)
    matrix = matrix[matrix.any(axis=1)]
    states, eighths = rng.integers(2, size=(50, wires)), rng.integers(1, 8, len(matrix))
    return bits.pack(matrix), eighths, states, (states @ matrix.T % 2) @ eighths % 8


def test_the_network_makes_the_gadgets_and_moves_the_wires(gadgets):
    parities, eighths, states, phases = gadgets
    places = np.random.default_rng(0).permutation(states.shape[1])
    values, found = simulate(parity_network(parities, eighths, places, 100), states)
    assert (values[:, places] == states).all()
    assert (found == phases).all()


def test_nesting_makes_the_gadgets_and_leaves_the_wires(gadgets):
    parities, eighths, states, phases = gadgets

    def build(items, wires, first):
        return parity_network(items[:, 0], eighths[first:], np.arange(wires), 32)

    values, found = simulate(nested(parities[:, None], states.shape[1], build), states)
    assert (values == states).all()
    assert (found == phases).all()


def test_the_chain_makes_the_gadgets_at_its_stated_cost(gadgets):
    parities, eighths, states, phases = gadgets
    chain = Chain(parities, eighths)
    values, found = simulate(chain.rows(), states)
    assert (values == states).all()
    assert (found == phases).all()
    assert stats(plain(chain.rows(), states.shape[1])).two_qubit_gates == chain.cnots


def test_even_gadgets_become_s_and_cz_gates(gadgets):
    parities, eighths, states, phases = gadgets
    _, found = simulate(clifford_rows(parities, 2 * eighths, states.shape[1]), states)
    assert (found == 2 * phases % 8).all()


def test_independent_gadgets_share_a_layer():
    parities = bits.from_ints([0b0001, 0b0011, 0b0110, 0b1100], 4)
    rows = parity_network(parities, np.ones(4, int), np.arange(4), 64)
    assert stats(plain(rows, 4)).t_depth == 1


@pytest.mark.parametrize("seed", range(10))
def test_cancelling_keeps_the_meaning(seed):
    circuit = random_circuit(seed, 2, 120, [*CLIFFORD_T, "cx", "h", "if", "p"] * 4 + ["measure"])
    shorter = cancel_pairs(circuit)
    assert len(shorter) < len(circuit)
    assert same_operator(circuit, shorter)
