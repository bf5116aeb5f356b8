import numpy as np
import pytest

from phage.circuit import Angle, Condition, Layout, lower, stats, t_count
from phage.circuit.lower import cczs_as_toffolis
from phage.errors import InputError
from phage.generate import generate
from qiskit_operators import circuit_of, matrix, same


def run_classically(circuit, bits):
    bits = list(bits)
    for gate, (*controls, target), *_ in circuit:
        assert gate == "ccx"
        bits[target] ^= all(bits[wire] for wire in controls)
    return bits


@pytest.mark.parametrize("controls", [3, 4, 5, 8])
@pytest.mark.parametrize(("idle", "ancillas"), [(0, None), (0, 1), (0, 2), (1, 0), (2, 0), (6, 0)])
def test_many_controls_on_every_basis_state(controls, idle, ancillas):
    wires = controls + 1 + idle
    order = np.random.default_rng(controls).permutation(wires).tolist()[: controls + 1]
    lowered = lower(circuit_of(wires, ("mcx", order)), ancillas)
    added = lowered.layout.ancillas
    assert added == min(controls - 2, controls if ancillas is None else ancillas)
    for number in range(0, 2**wires, 1 if wires < 11 else 67):
        bits = [number >> k & 1 for k in range(wires)] + [0] * added
        for start in (bits, [1 if k in order[:-1] else bit for k, bit in enumerate(bits)]):
            expected = list(start)
            expected[order[-1]] ^= all(start[wire] for wire in order[:-1])
            assert run_classically(lowered, start) == expected


@pytest.mark.parametrize("angle", [Angle.pi(), Angle.pi(1, 2), Angle.pi(1, 4), Angle.of(0.3)])
@pytest.mark.parametrize(("idle", "ancillas"), [(0, 0), (1, 0), (0, 1), (0, 2)])
def test_many_controlled_phases(angle, idle, ancillas):
    wires = 5 + idle
    lowered = lower(circuit_of(wires, ("mcp", range(5), [angle])), ancillas)
    expected = np.diag([np.exp(1j * float(angle) * (k % 32 == 31)) for k in range(2**wires)])
    assert np.allclose(matrix(lowered)[: 2**wires, : 2**wires], expected)


def test_more_ancillas_never_cost_more():
    circuit = circuit_of(13, ("mcx", range(12)))
    counts = [t_count(lower(circuit, ancillas)) for ancillas in range(11)]
    assert counts == sorted(counts, reverse=True)
    assert counts[-1] == 7 * (2 * 11 - 3)


def test_finer_angles_only_without_a_spare_wire():
    assert stats(lower(circuit_of(4, ("mcx", range(4))), 0)).rotations > 0
    assert stats(lower(circuit_of(5, ("mcx", range(4))), 0)).rotations == 0
    assert stats(circuit_of(3, ("mcp", range(3), [Angle.pi(1, 4)]))).rotations == 0


def test_a_huge_gate_without_a_spare_wire_is_refused():
    with pytest.raises(InputError, match="no spare wire"):
        lower(circuit_of(500, ("mcz", range(500))), 0)


def test_one_template_serves_all_wires_and_keeps_other_rows():
    angle = [Angle.of(0.4)]
    gates = [("crx", (2, 0), angle), ("p", (1,), angle), ("crx", (0, 1), angle), ("id", (2,))]
    pieces = [o for gate in gates for o in lower(circuit_of(3, gate))]
    assert list(lower(circuit_of(3, *gates))) == pieces
    assert not same(circuit_of(3, gates[0]), circuit_of(3, gates[2]))


def test_conditions_carry_over():
    condition = Condition((0,), 1)
    gates = [("measure", (0,), (), None, 0), ("mcx", range(4), (), condition)]
    first, *rest = lower(circuit_of(Layout.plain(4, 1), *gates))
    assert (first.gate, first.bit, first.condition) == ("measure", 0, None)
    assert [operation.condition for operation in rest] == [condition] * 3


def test_multiples_of_a_quarter_turn_get_names():
    circuit = circuit_of(1, *(("p", (0,), [Angle.pi(k, 4)]) for k in (1, -2, 8, 5)))
    assert [operation.gate for operation in lower(circuit)] == ["t", "sdg", "z", "t"]


def test_a_core_circuit_is_not_copied():
    circuit = generate("adder", 4)
    assert lower(circuit) is circuit


def test_cczs_as_toffolis():
    circuit = circuit_of(4, ("ccz", [2, 0, 1]), ("t", [1]), ("ccz", [1, 2, 3]), ("ccz", [3, 1, 0]))
    whole = cczs_as_toffolis(circuit)
    assert same(whole, circuit) and [o.gate for o in whole][:5] == ["h", "ccx", "h", "t", "h"]
