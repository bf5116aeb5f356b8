"""Outputs against dense simulation, over all outcomes."""

import random

import pytest

import phage
from dense import same_operator
from nested import CLASSICAL, SPOILERS, nested_circuit
from phage.circuit import CircuitBuilder, Layout

MIXES = [SPOILERS, ["ccx", "cx"], ["ccx", "z", "cz", "t", "ccz"], ["reset", "ccx", "h"]]


def optimised(circuit, passes="ands", **options):
    return phage.optimize(circuit, passes=passes, verify=False, **options)


def mixed(seed, **settings):
    rng = random.Random(seed)
    spoilers, depth = MIXES[seed % len(MIXES)], rng.randint(1, 3)
    return nested_circuit(seed, rng.randint(4, 5), spoilers=spoilers, depth=depth, **settings)


def after_resets(circuit, wires):
    builder = CircuitBuilder()
    for wire in wires:
        builder.append("reset", [wire])
    builder.extend(circuit.rows, circuit.details)
    return builder.build(circuit.layout)


@pytest.mark.parametrize("seed", range(30))
def test_nested_pairs_with_spoilers(seed):
    circuit, cap = mixed(seed), (0, 1, 2, 4, 4)[seed % 5]
    result = optimised(circuit, ancillas=cap)
    assert result.ancillas <= cap
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("seed", range(100, 112))
def test_zeros_are_used_only_as_far_as_they_hold(seed):
    circuit = mixed(seed)
    result = optimised(circuit, zero=[0, 2], ancillas=3)
    assert same_operator(after_resets(circuit, [0, 2]), after_resets(result.circuit, [0, 2]))


@pytest.mark.parametrize("seed", range(200, 206))
@pytest.mark.parametrize("passes", ["functions", "layers(density=0, fewest=2)"])
def test_the_passes_without_ancillas(seed, passes):
    circuit = mixed(seed)
    result = optimised(circuit, passes, ancillas=1)
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("seed", range(300, 305))
def test_toffolis_stay_whole_under_the_ccz_objective(seed):
    circuit = nested_circuit(seed, 5, CLASSICAL, ["ccx", "cx", "z"])
    result = optimised(circuit, objective="ccz", ancillas=4)
    assert result.t_count == 7 * result.cczs
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("seed", range(400, 408))
def test_postselection(seed):
    circuit = nested_circuit(seed, 5, CLASSICAL, ["ccx"], depth=1)
    result = optimised(circuit, postselect=True)
    assert result.postselected
    assert not any(operation.gate == "measure" for operation in result.circuit)
    assert same_operator(circuit, result.circuit, postselect=True)


@pytest.mark.parametrize("seed", range(500, 506))
def test_cuts_between_stretches(seed):
    builder = CircuitBuilder()
    for part in range(4):
        builder.extend(nested_circuit(seed + part % 2, 5, CLASSICAL, ["ccx"], depth=2).rows)
    for wire in range(5, 15, 2):  # so many controls that it is not taken for a table
        builder.append("ccx", [wire, wire + 1, 15])
    circuit = builder.build(Layout.plain(16))
    result = phage.optimize(circuit, passes="ands(whole=0, length=4)")
    assert result.changed
    assert result.verified == "proved"
