"""Bloqs come back as Bloqs, which Qualtran counts and simulates."""

from itertools import product

import numpy as np
import pytest

import phage
from phage.errors import InputError, InternalError

qualtran = pytest.importorskip("qualtran")

from qualtran import BloqBuilder, QUInt  # noqa: E402
from qualtran.bloqs import basic_gates as gates  # noqa: E402
from qualtran.bloqs.arithmetic import Add  # noqa: E402
from qualtran.bloqs.data_loading.qrom import QROM  # noqa: E402
from qualtran.bloqs.mcmt import And, MultiAnd  # noqa: E402
from qualtran.resource_counting import QECGatesCost, get_cost_value  # noqa: E402
from qualtran.simulation.classical_sim import do_phased_classical_simulation  # noqa: E402

from phage.interop import read  # noqa: E402
from phage.interop.qualtran import writer  # noqa: E402

TABLE = [5, 1, 7, 2, 0, 6, 3, 3, 4, 1, 2, 7, 6, 0, 5, 4]


def toffolis(bloq):
    return get_cost_value(bloq, QECGatesCost()).total_t_count() / 4


def composed(wires, *steps):
    build = BloqBuilder()
    qubits = [build.add_register(f"q{wire}", 1) for wire in range(wires)]
    for bloq, *places in steps:
        rest = (qubits[place] for place in places)
        given = {
            r.name: [next(rest), next(rest)] if r.shape else next(rest) for r in bloq.signature
        }
        made = [qubit for value in build.add_t(bloq, **given) for qubit in np.ravel([value])]
        for place, qubit in zip(places, made, strict=True):
            qubits[place] = qubit
    return build.finalize(**{f"q{wire}": qubit for wire, qubit in enumerate(qubits)})


def test_a_look_up_gets_cheaper_and_still_looks_up():
    qrom = QROM.build_from_data(TABLE)
    result = phage.optimize(qrom)
    assert (result.verified, result.circuit.signature) == ("proved", qrom.signature)
    assert toffolis(result.circuit) == result.cczs < toffolis(qrom)
    for address, entry in enumerate(TABLE):
        assert result.circuit.call_classically(selection=address, target0_=1) == (
            address,
            entry ^ 1,
        )


@pytest.mark.parametrize("seed", range(4))
def test_erased_products_of_sums_are_adjoints_of_and(seed):
    table = np.random.default_rng(seed).integers(8, size=16 << seed % 2).tolist()
    result = phage.optimize(QROM.build_from_data(table, target_bitsizes=(3,)))
    assert result.verified == "proved"
    found = (result.circuit.call_classically(selection=k, target0_=0) for k in range(len(table)))
    assert [entry for _, entry in found] == table


@pytest.mark.parametrize("bloq", [Add(QUInt(2)), MultiAnd((1, 0, 1)), And(0, 1).adjoint()], ids=str)
def test_a_bloq_is_written_as_it_was_read(bloq):
    reading = read(bloq)
    made = reading.restore(reading.circuit)
    assert np.allclose(made.tensor_contract(), bloq.tensor_contract())
    assert toffolis(made) == toffolis(bloq)


def test_erasures_that_are_no_ands_are_measurements(monkeypatch):
    monkeypatch.setattr(writer, "erasures", lambda operations: {})
    reading = read(adder := Add(QUInt(3)))
    made = reading.restore(reading.circuit)
    assert get_cost_value(made, QECGatesCost()).measurement == toffolis(made) == toffolis(adder)
    rng = np.random.default_rng(0)
    for a, b in product(range(8), repeat=2):
        values, phase = do_phased_classical_simulation(made, {"a": a, "b": b}, rng)
        assert (values, phase) == ({"a": a, "b": (a + b) % 8}, pytest.approx(1))
    again = reading.read_back(made, reading.circuit.layout)
    assert phage.verify(reading.circuit, again).answer == "equal"


def test_rotations_and_the_global_phase_are_kept():
    steps = [(gates.TGate(), 0), (gates.Rz(0.3), 1), (gates.CNOT(), 0, 1), (gates.TGate(), 0)]
    steps += [(gates.Rx(0.2), 2), (gates.TwoBitCSwap(), 0, 1, 2), (gates.CHadamard(), 1, 2)]
    bloq = composed(3, *steps, (writer.CCZ, 0, 1, 2))
    result = phage.optimize(bloq, objective="t", ancillas=0, passes="merge")
    assert result.changed and np.allclose(result.circuit.tensor_contract(), bloq.tensor_contract())


def test_crossed_wires_are_a_swap():
    build = BloqBuilder()
    a, b = (build.add_register(name, 1) for name in ("q0", "q1"))
    crossed = build.finalize(q0=b, q1=a)
    assert phage.verify(crossed, composed(2)).answer == "different"
    assert phage.verify(crossed, composed(2, (gates.TwoBitSwap(), 0, 1))).answer == "equal"


def test_a_wrong_converter_is_caught(monkeypatch):
    monkeypatch.setitem(writer.FIXED, "s", gates.ZGate())
    with pytest.raises(InternalError, match="differs"):
        phage.optimize(composed(1, *[(gates.TGate(), 0)] * 2), objective="t")


def test_what_has_no_gates_is_refused_by_name():
    import sympy
    from qualtran.bloqs.bookkeeping import ArbitraryClifford

    with pytest.raises(InputError, match=r"ArbitraryClifford.*no decomposition"):
        phage.optimize(ArbitraryClifford(2))
    with pytest.raises(InputError, match="known number of qubits"):
        phage.optimize(Add(QUInt(sympy.Symbol("n"))))
