"""The pass `reuse`, and the default's choice between it and `ands`."""

import pytest

import phage
from dense import random_circuit, same_operator
from nested import CLASSICAL, nested_circuit
from phage.circuit import CircuitBuilder
from phage.generate import generate


def circuit_of(wires, text):
    builder = CircuitBuilder()
    for name, *operands in map(str.split, text.split(";")):
        builder.append(name, [*map(int, operands)])
    return builder.build(wires)


def reused(circuit, **options):
    return phage.optimize(circuit, passes="reuse", **options)


@pytest.mark.parametrize("seed", range(30))
def test_nested_pairs_with_spoilers(seed):
    circuit, cap = nested_circuit(seed, 4, [*CLASSICAL, "turned"]), 1 + seed % 4
    result = reused(circuit, ancillas=cap, verify=False)
    assert result.ancillas <= cap
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize("seed", range(20))
def test_hadamards_and_constants_everywhere(seed):
    gates = ["ccx", "ccx", "ccz", "cx", "cz", "x", "y", "z", "h", "h", "swap", "reset"]
    circuit = random_circuit(seed, 4, 25, gates)
    result = reused(circuit, ancillas=3, verify=False)
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize(
    ("text", "ands"),
    [
        ("ccx 0 1 2; ccx 1 0 3", 1),
        ("ccx 0 1 2; x 0; cx 0 1; ccx 0 1 3", 1),
        ("h 2; ccz 2 0 1; h 2; ccx 0 1 3", 1),
        ("ccx 0 1 2; h 0; ccx 0 1 3", 2),
        ("ccx 0 1 2; barrier 3; ccx 0 1 3", 2),
        ("reset 0; x 0; ccx 0 1 2; reset 3; cx 1 3; ccx 1 3 2", 0),
    ],
)
def test_a_plane_has_one_and(text, ands):
    result = reused(circuit := circuit_of(4, text))
    assert (result.t_count, result.verified) == (4 * ands, "proved")
    assert same_operator(circuit, result.circuit)


@pytest.mark.parametrize(("cap", "ands"), [(1, 15), (4, 12), (8, 8), (None, 8)])
def test_each_ancilla_saves_an_adder_one_and(cap, ands):
    result = reused(generate("adder", 8), ancillas=cap)
    assert result.t_count == 4 * ands
    assert result.verified == "proved"


def test_zeros_and_whole_toffolis():
    assert reused(circuit_of(3, "ccx 0 1 2"), zero=[0]).t_count == 0
    result = reused(generate("adder", 4), objective="ccz")
    assert (result.cczs, result.verified) == (4, "proved")


@pytest.mark.parametrize("options", [{"ancillas": 0}, {"postselect": True}])
def test_it_needs_measured_ancillas(options):
    assert not reused(generate("adder", 4), **options).changed


def kept(circuit, passes):
    result = phage.optimize(circuit, passes=passes)
    assert result.verified == "proved"
    return [entry.name for entry in result.ledger]


def test_the_default_takes_ands_only_where_samples_show_a_gain():
    chain = ";".join(f"ccx {k} {k + 1} {k + 2}" for k in range(900))
    assert kept(circuit_of(902, chain), "auto(long=100)") == ["reuse"]
    sums = ";".join(f"ccx {k} {k + 1} {k + 3}; ccx {k} {k + 2} {k + 3}" for k in range(0, 1350, 3))
    assert kept(circuit_of(1351, sums), "auto(long=100)") == ["ands"]
    assert "ands" not in kept(circuit_of(1351, sums), "auto(long=100, longest=100)")
