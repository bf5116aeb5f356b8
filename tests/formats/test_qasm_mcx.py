"""A defined gate becomes one X with many controls only if it is exactly that."""

import math
import random
import re

import pytest
from qiskit import QuantumCircuit, qasm2, qasm3

from phage.circuit import Angle, stats
from phage.formats import parse
from qiskit_operators import same, same_up_to_phase


def exported(controls, write=qasm2.dumps, **options):
    theirs = QuantumCircuit(controls + 1)
    theirs.mcx(list(range(1, controls + 1)), 0, **options)
    return theirs, write(theirs)


def defined(name, body, wires="abcd"):
    operands = ",".join(f"q[{k}]" for k in range(len(wires)))
    return parse(
        f'OPENQASM 3.0; include "stdgates.inc"; qubit[{len(wires)}] q;'
        f"gate {name} {','.join(wires)} {{ {body} }} {name} {operands};"
    )


def gates(circuit):
    return [operation.gate for operation in circuit]


@pytest.mark.parametrize("write", [qasm2.dumps, qasm3.dumps])
@pytest.mark.parametrize("controls", [3, 4, 6, 14])
def test_qiskits_mcx_stays_in_clifford_t(write, controls):
    theirs, text = exported(controls, write, ctrl_state=1)
    ours = parse(text)
    assert (stats(ours).rotations, stats(ours).cczs) == (0, 2 * controls - 3)
    assert controls > 4 or same_up_to_phase(ours, theirs)


def test_a_definition_whose_target_is_entangled_in_the_z_basis():
    """Earlier releases of Qiskit put a phase with many controls between Hadamards."""
    flip = "h d; ctrl(3) @ z a, b, c, d; h d;"
    body = f"h d; {flip} rz(-pi/2) d; p(pi/8) d; h d; t d; tdg d; h d; cx d, a; cx d, a;"
    body += f"p(-pi/8) d; {flip} rz(pi/2) d; ctrl(2) @ p(pi/2) a, b, c; h d;"
    assert gates(ours := defined("mcx", body)) == ["mcx"]
    assert same(ours, defined("other", body))


@pytest.mark.parametrize("gate", ["x", "z"])
def test_the_phase_is_kept_exactly(gate):
    body = f"p(pi/7) a; ctrl(3) @ {gate} a, b, c, d; x a; p(pi/7) a; x a;"
    ours = defined(f"mc{gate}", body)
    assert [(o.gate, o.angles) for o in ours] == [(f"mc{gate}", ()), ("gphase", (Angle.pi(1, 7),))]


@pytest.mark.parametrize(
    "difference",
    [
        "p(1e-9) a;",
        "p(pi / 2**45) a;",
        "p(pi / 2**30) d;",
        f"p({math.pi / 2**15 + 1e-13}) a; p(-pi / 2**15) a;",
        "negctrl(3) @ p(pi / 2**35) a, b, c, d;",
        "negctrl(3) @ rx(pi / 2**35) a, b, c, d;",
        "negctrl(3) @ z a, b, c, d;",
        "negctrl(3) @ x a, b, c, d;",
        "barrier a;",
    ],
)
def test_a_gate_that_differs_slightly_or_on_one_state_keeps_its_body(difference):
    body = f"p(pi/8) a; ctrl(3) @ x a, b, c, d; {difference} p(-pi/8) a;"
    assert defined("mcx", body) == defined("other", body)


@pytest.mark.parametrize("controls", [3, 5])
def test_a_changed_definition_never_changes_its_meaning(controls):
    rng, (_, text) = random.Random(controls), exported(controls)
    ends = [match.end() for match in re.finditer(r"q\d;", text)]
    extras = "h {0};|x {0};|t {0};|cx {0},{1};|crx(pi/4) {0},{1};|sx {0};|ry(pi/2) {0};|cz {0},{1};"
    replaced = 0
    for _ in range(16):
        extra = rng.choice(extras.split("|")).format(*rng.sample(["q0", "q1", "q2", "q3"], 2))
        place, times = rng.choice(ends), rng.choice([1, 2, 4, 8])
        changed = text[:place] + extra * times + text[place:]
        ours = parse(changed)
        assert same(ours, parse(changed.replace("mcx", "other"))), changed
        replaced += gates(ours)[0] == "mcx"
    assert 0 < replaced < 16
