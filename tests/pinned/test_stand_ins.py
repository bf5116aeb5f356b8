"""What other tests check on published files, checked on circuits and files that are made here."""

import shutil
from pathlib import Path

import pytest

import phage
from dense import same_operator
from phage.identities import check_files
from phage.translate import MOVEH, PAULI, block_of
from pinned.circuits import borrowed_ladder, carry_adder, generated

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("circuit", "gadgets", "pauli_ancillas", "moveh_ancillas"),
    [
        (generated("adder", 8), 64, 14, 21),
        (generated("gf", 6), 150, 0, 0),
        (generated("toffoli", 10), 71, 16, 16),
        (borrowed_ladder(5), 40, 11, 11),
        (carry_adder(5), 40, 8, 8),
    ],
)
def test_counts_after_fusion(circuit, gadgets, pauli_ancillas, moveh_ancillas):
    for translation, ancillas in ((PAULI, pauli_ancillas), (MOVEH, moveh_ancillas)):
        block = block_of(circuit, translation)
        assert len(block.polynomial) <= gadgets and block.ancillas <= ancillas


@pytest.mark.parametrize("suffix", ["qc", "qasm", "qasm3"])
def test_files_have_the_counts_that_their_construction_gives(tmp_path, suffix):
    for family, size, wires, toffolis in (("gf", 5, 15, 25), ("adder", 6, 14, 12)):
        phage.save(generated(family, size), path := tmp_path / f"{family}.{suffix}")
        read = phage.stats(phage.load(path))
        assert (read.wires, read.t_count) == (wires, 7 * toffolis)


def test_a_quipper_file_does_what_its_twin_in_qasm_does():
    quipper = """Inputs: 0:Qbit, 1:Qbit, 2:Qbit
QGate["H"](2) with nocontrol
QGate["Z"](2) with controls=[+0,-1] with nocontrol
QGate["T"]*(1) with nocontrol
QGate["not"](0) with controls=[+2]
Outputs: 0:Qbit, 1:Qbit, 2:Qbit
"""
    qasm = "qreg q[3]; h q[2]; x q[1]; ccz q[0],q[1],q[2]; x q[1]; tdg q[1]; cx q[2],q[0];"
    assert same_operator(phage.parse(quipper, "quipper"), phage.parse(qasm, "qasm"))


def test_a_multiplier_gathers_its_high_half_first():
    high, reduction = [(2, 4, 6), (1, 5, 6), (2, 5, 7)], [(7, 8), (6, 7)]
    low = [(2, 3, 8), (1, 4, 8), (0, 5, 8), (1, 3, 7), (0, 4, 7), (0, 3, 6)]
    assert [operation.wires for operation in generated("gf", 3)] == high + reduction + low


def test_a_folder_of_true_and_false_identities(tmp_path):
    for path in ("identities/spider-nest.yaml", "tests/identities/bad/refuted-late.yaml"):
        shutil.copy(ROOT / path, tmp_path)
    wrong, nest = check_files([tmp_path])
    assert (nest.status, wrong.status) == ("proved", "refuted")
    assert wrong.counterexample.values == {"n": 8}
