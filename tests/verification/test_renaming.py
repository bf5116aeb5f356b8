"""Circuits that differ only in their ancillas and outcome bits, and some that seem to."""

import pytest

import phage
from phage.verification.hints.renaming import is_renaming
from phage.verification.program import Program

FIRST = "cx 0,2; h 2; measure 2 -> m0; if(m0==1) z 0; reset 2; cx 1,2; cx 1,2;"


def program(gates, shared=()):
    for wire in range(4):
        for before in " ,":
            gates = gates.replace(f"{before}{wire}", f"{before}q[{wire}]")
    head = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; creg m0[1]; creg m1[1];'
    circuit = phage.parse(head + gates.replace("-> m0", "-> m0[0]").replace("-> m1", "-> m1[0]"))
    return Program(circuit, 2, frozenset(shared), False)


def test_a_reset_ancilla_and_an_outcome_may_be_any():
    second = "cx 0,3; h 3; measure 3 -> m1; if(m1==1) z 0; reset 3; cx 1,2; cx 1,2;"
    assert is_renaming(program(FIRST), program(second))
    assert not is_renaming(program(FIRST, [0]), program(second, [0]))


@pytest.mark.parametrize(
    "second",
    [
        "cx 0,3; h 3; measure 3 -> m0; if(m0==1) z 0; reset 3; cx 1,2; cx 1,3;",
        "cx 0,3; h 3; measure 3 -> m0; if(m0==1) z 0; reset 2; cx 1,3; cx 1,3;",
        "cx 0,3; h 3; measure 3 -> m0; if(m1==1) z 0; reset 3; cx 1,3; cx 1,3;",
        "cx 0,3; h 3; measure 3 -> m0; if(m0==0) z 0; reset 3; cx 1,3; cx 1,3;",
        "cx 0,3; h 3; measure 3 -> m0; z 0; reset 3; cx 1,3; cx 1,3;",
        "cx 1,3; h 3; measure 3 -> m0; if(m0==1) z 0; reset 3; cx 1,3; cx 1,3;",
        "cx 0,3; h 3; measure 3 -> m0; if(m0==1) z 0; reset 3; cx 3,1; cx 1,3;",
        "cx 0,3; s 3; measure 3 -> m0; if(m0==1) z 0; reset 3; cx 1,3; cx 1,3;",
    ],
)
def test_any_other_change_is_no_renaming(second):
    assert not is_renaming(program(FIRST), program(second))


def test_a_reset_with_a_condition_frees_no_ancilla():
    first = "h 2; measure 2 -> m0; if(m0==1) reset 2; cx 2,0;"
    assert not is_renaming(program(first), program(first.replace("cx 2,0", "cx 3,0")))
