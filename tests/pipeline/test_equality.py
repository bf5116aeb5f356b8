"""Outputs, written and read again, against their inputs by dense simulation."""

import pytest

import phage
from dense import CLIFFORD_T, TOFFOLIS, random_circuit, same_operator
from phage.circuit import CircuitBuilder, lower, stats, t_count
from phage.circuit.rows import is_gate, part
from phage.formats import dumps, parse

DENSE = ["t", "tdg", "cx", "cx", "cx", "ccz", "ccz", "x", "s"] * 3 + CLIFFORD_T + TOFFOLIS
OBSTACLES = ["p", "p", "measure", "reset", "if", "barrier"]
STRATEGY = "nests(steps=3000)"


@pytest.fixture(autouse=True)
def one_cap(monkeypatch):
    """Smaller caps have their own test, and would only repeat these runs."""
    monkeypatch.setattr("phage.pipeline.routing.caps.MOST_T_GATES", 0)


def optimised(circuit, strategy=STRATEGY, **options):
    result = phage.optimize(circuit, strategy, verify=False, **options)
    written = parse(dumps(result.circuit))
    assert same_operator(circuit, written, options.get("postselect", False))
    assert t_count(written) == result.t_count
    return result


@pytest.mark.parametrize("translation", ["pauli", "moveh"])
def test_corrections_hold_for_every_outcome(translation):
    circuits = [random_circuit(seed, 4, 36, DENSE) for seed in range(30)]
    results = [optimised(circuit, translation=translation, ancillas=6) for circuit in circuits]
    assert sum(result.ancillas > 0 for result in results) >= 8
    assert all(
        result.t_count <= result.t_count_fused <= result.t_count_before for result in results
    )


def test_the_simulation_notices_a_missing_correction():
    circuits = (random_circuit(seed, 4, 36, DENSE) for seed in range(30))
    circuit, output = next((c, r.circuit) for c in circuits if (r := optimised(c)).ancillas)
    kept = (output.rows[:, -1] == 0) | is_gate(output.rows, "measure")
    assert not same_operator(circuit, part(output, kept))


@pytest.mark.parametrize("cap", [0, 1, 2])
def test_a_cap_on_ancillas_holds(cap):
    results = [optimised(random_circuit(seed, 4, 70, DENSE), ancillas=cap) for seed in range(12)]
    assert max(result.ancillas for result in results) == cap
    assert any(result.t_count < result.t_count_fused for result in results)
    assert cap or not any(stats(result.circuit).measurements for result in results)


@pytest.mark.parametrize("cap", [None, 1])
def test_postselected_outputs_are_unitary(cap):
    circuits = [random_circuit(seed, 4, 30, DENSE) for seed in range(12)]
    results = [optimised(circuit, postselect=True, ancillas=cap) for circuit in circuits]
    assert any(result.ancillas for result in results)
    assert not any(stats(result.circuit).measurements for result in results)
    assert cap is None or max(result.ancillas for result in results) == cap


@pytest.mark.parametrize("seed", range(25))
def test_obstacles_keep_their_meaning(seed):
    circuit = random_circuit(seed, 4, 50, DENSE + OBSTACLES)
    result = optimised(circuit, ancillas=2)
    assert result.t_count <= result.t_count_before
    assert stats(result.circuit).measurements >= stats(circuit).measurements


@pytest.mark.parametrize("seed", range(60))
def test_merging_keeps_the_operator(seed):
    gates = CLIFFORD_T + ["t", "p"] * (seed % 3) + OBSTACLES * (seed % 5 == 0)
    result = optimised(random_circuit(seed, 2 + seed % 2, 40, gates), "fuse")
    assert result.t_count <= result.t_count_before


def test_windows_reuse_their_ancillas():
    result = optimised(random_circuit(1, 4, 200, DENSE), passes="gadgets(whole=2, width=2)")
    assert result.ancillas == 2
    assert is_gate(result.circuit.rows, "reset").any()


def test_slices_of_a_wide_circuit_join_up():
    result = optimised(random_circuit(2, 7, 60, DENSE), ancillas=0, passes="gadgets(most_wires=4)")
    assert result.t_count < result.t_count_before


@pytest.mark.parametrize("cap", [None, 0])
def test_cczs_stay_whole_on_request(cap):
    circuits = [random_circuit(seed, 4, 14, ["ccz"] * 4 + ["ccx", "cx", "x"]) for seed in range(10)]
    results = [optimised(circuit, "auto", objective="ccz", ancillas=cap) for circuit in circuits]
    assert all(result.t_count == 7 * result.cczs for result in results)
    assert sum(result.cczs for result in results) < sum(stats(c).cczs for c in circuits)


def test_wires_past_the_first_word():
    small = random_circuit(3, 4, 36, DENSE)
    spread, builder = [3, 64, 70, 129], CircuitBuilder()
    for wire in range(130):
        builder.append("cx", (wire, 130))
    for gate, wires, *_ in small:
        builder.append(gate, [spread[wire] for wire in wires])
    result = phage.optimize(builder.build(131), STRATEGY)
    assert result.t_count < result.t_count_fused
    assert result.verified == "proved"


@pytest.mark.parametrize("wires", [4, 5])
def test_an_unchanged_circuit_is_counted_within_the_cap(wires):
    builder = CircuitBuilder()
    builder.append("mcx", range(4))
    circuit = builder.build(wires)
    result = phage.optimize(circuit, "fuse", ancillas=0, objective="ccz", verify=False)
    within = stats(lower(circuit, 0))
    assert not result.changed and result.gates == 1
    assert result.t_count == result.t_count_before == within.t_count != stats(circuit).t_count
    assert (result.cczs, result.rotations) == (within.cczs, within.rotations)
