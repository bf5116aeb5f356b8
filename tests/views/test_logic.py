"""The logic view keeps the operator at each step, and its two ways to find products agree."""

import numpy as np
import pytest

import phage
from dense import CLIFFORD_T, TOFFOLIS, random_circuit
from phage.circuit import expand
from phage.plugin import AndGates, PluginError, logic, stretches

HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[4];'


@pytest.fixture(scope="module")
def identities():
    return phage.load_identities()


@pytest.mark.parametrize("measures", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_lowering_undoes_lifting(seed, measures, identities):
    circuit = random_circuit(seed, 5, 25, [*CLIFFORD_T, *TOFFOLIS, *TOFFOLIS, "p"])
    tape = logic.Tape(circuit.layout, measures=measures)
    logic.lower(logic.lift(circuit), AndGates(tape, identities))
    assert phage.verify(circuit, tape.build()).answer == "equal"


@pytest.mark.parametrize("seed", range(8))
def test_the_classical_form_is_the_same_operator(seed):
    circuit = expand(random_circuit(seed, 4, 15, [*CLIFFORD_T, *TOFFOLIS]), "ccx", "ccz")
    assert phage.verify(circuit, logic.classical(circuit)).answer == "equal"


@pytest.mark.parametrize("seed", range(8))
def test_arrays_and_networks_find_as_many_products(seed):
    circuit = random_circuit(seed, 4, 40, ["x", "cx", "ccx", "ccx"])
    new = logic.Products.of(circuit, zeros=[3]).source == logic.Products.NEW
    assert new.sum() == len(logic.lift(circuit, zeros=[3]).ands)


def test_a_network_that_loses_an_input_is_refused(identities):
    builder = logic.Builder(range(2))
    a, b = (frozenset({atom}) for atom in builder.inputs.values())
    network = builder.build({0: a, 1: builder.toggle(logic.FALSE, a, b)})
    assert logic.schedule(network) is None
    with pytest.raises(PluginError, match="cannot be erased"):
        logic.lower(network, AndGates(logic.Tape(phage.parse(HEADER).layout), identities))


def test_stretches():
    circuit = phage.parse(HEADER + "x q[0]; x q[1]; reset q[1]; cx q[2],q[0]; h q[2];")
    assert [*map(len, stretches.cut(circuit, [0, 2, 2]))] == [2, 3]
    runs = stretches.runs(circuit, np.array([7, 7, 7, 1, 1]), longest=2)
    assert [(len(stretch), kind) for stretch, kind in runs] == [(2, 7), (1, 7), (2, 1)]
    assert stretches.zeros_after(circuit, {0, 3}) == {1, 3}


@pytest.mark.parametrize(
    ("before", "hadamards"), [("h q[1]; z q[1];", 0), ("h q[1]; t q[1];", 4), ("", 3)]
)
def test_hadamards_pass_a_conditioned_swap_only_together(before, hadamards):
    start = HEADER + "creg m[1]; measure q[3] -> m[0]; h q[0];"
    circuit = phage.parse(start + before + "if(m==1) swap q[0],q[1]; h q[0]; h q[1];")
    carried = logic.classical(circuit)
    assert [operation.gate for operation in carried].count("h") == hadamards
    assert phage.verify(circuit, carried).answer == "equal"
