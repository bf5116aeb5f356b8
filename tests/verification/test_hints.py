"""Chains of circuits, cuts and error bounds: true hints help, and false ones prove nothing."""

import math
from contextlib import suppress
from random import Random

import pytest

import phage
from phage.circuit import CircuitBuilder, lower
from phage.circuit.rows import part
from phage.errors import InputError
from phage.generate import generate
from phage.verification import axes, exact, verify
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.hints import chain
from phage.verification.program import programs
from verification.pairs import KINDS, random_pair


def circuit(wires, gates, bits=0):
    registers = "".join(f"creg m{k}[1];" for k in range(bits))
    return phage.parse(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{wires}]; {registers} {gates}')


def by_hints(a, b, hints, data=None, near=False, postselect=False):
    both = programs(lower(a), lower(b), a.wires if data is None else data, postselect)
    return chain.prove(*both, hints, near, Deadline())


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_random_hints_and_cuts_never_prove_what_is_false(kind):
    proved = 0
    for seed in range(300, 340):
        pair, random = random_pair(kind, seed), Random(seed)
        places = (sorted(random.choices(range(len(c) + 1), k=2)) for c in (pair.a, pair.b))
        cuts = list(zip(*places, strict=True))
        hints = random.choice([[(pair.b, cuts)], [pair.a, (pair.b, cuts)], [pair.b, pair.a]])
        with suppress(UndecidedError):
            by_hints(pair.a, pair.b, hints, pair.data, postselect=pair.postselect)
            assert pair.is_equal(), seed
            proved += 1
    assert proved


COPY = "cx q[0],q[1]; h q[1]; measure q[1] -> m0[0]; if(m0==1) z q[0];"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (COPY, "cx q[1],q[0];"),  # uses a measured ancilla
        (COPY, "if(m0==1) x q[0];"),  # reads an old outcome
        ("h q[1]; measure q[1] -> m0[0];", "cz q[1],q[0];"),
    ],
)
def test_pieces_that_are_each_equal_need_not_add_up(first, second):
    a, b = circuit(1, ""), circuit(2, first + second, 1)
    hints = [(b, [(0, len(circuit(2, first, 1)))])]
    with pytest.raises(UndecidedError):
        by_hints(a, b, hints)
    assert verify(a, b, through=hints).answer == "different"


def test_repeated_pieces_are_proved_once(monkeypatch):
    calls, prove = [], exact.prove
    monkeypatch.setattr(exact, "prove", lambda *given: calls.append(given) or prove(*given))
    a = circuit(50, "".join(f"s q[{k}];" for k in range(50)))
    b = circuit(50, "".join(f"t q[{k}]; t q[{k}];" for k in range(50)))
    assert float(by_hints(a, b, [(b, [(k, 2 * k) for k in range(50)])]).phase) == 0
    assert len(calls) == 2  # and the last hint against the circuit itself


def test_a_false_hint_does_no_harm():
    a, b = circuit(1, "s q[0];"), circuit(1, "t q[0]; t q[0];")
    for hint in (circuit(1, "x q[0];"), circuit(3, "h q[2];"), (b, [(5, 1), (0, 9)])):
        assert verify(a, b, through=[hint]).evidence == "proved"
        assert verify(a, circuit(1, "t q[0];"), through=[hint]).answer == "different"


@pytest.mark.parametrize("wires", [2, 40])
@pytest.mark.parametrize("angle", [1e-2, 1e-11])
def test_the_bound_on_a_dropped_rotation_is_tight(wires, angle):
    a = circuit(wires, f"h q[0]; cx q[0],q[1]; u1({angle}) q[1]; cx q[0],q[1];")
    b, distance = circuit(wires, "h q[0]; cx q[0],q[1]; cx q[0],q[1];"), 2 * math.sin(angle / 4)
    verdict = verify(a, b, epsilon=1.001 * distance)
    assert (verdict.answer, verdict.evidence) == ("equal", "proved")
    assert verify(a, b, epsilon=0.999 * distance).answer != "equal"


def test_small_circuits_are_measured_densely():
    a, b = circuit(2, "u1(0.01) q[0]; cx q[0],q[1];"), circuit(2, "h q[1]; cz q[0],q[1]; h q[1];")
    near, far = verify(a, b, epsilon=0.0051), verify(a, b, epsilon=0.0049)
    assert (near.answer, near.evidence, far.answer) == ("equal", "numerical", "different")


def test_wide_circuits_that_differ_in_more_are_undecided():
    a, b = circuit(40, "u1(0.01) q[0]; cx q[0],q[1];"), circuit(40, "h q[1]; cz q[0],q[1]; h q[1];")
    assert verify(a, b, epsilon=0.1).answer == "undecided"


@pytest.mark.parametrize("options", [{"epsilon": 0}, {"epsilon": math.nan}, {"zero": [1]}])
def test_bad_options(options):
    with pytest.raises(InputError):
        verify(circuit(1, ""), circuit(1, ""), **options)


@pytest.mark.parametrize("family", [("qft", 7), ("ising", 3)])
def test_a_whole_chain_is_proved_and_no_spoilt_one(family, monkeypatch):
    calls = []
    monkeypatch.setattr(
        phage.verification, "verify", lambda *a, **k: calls.append((a, k)) or verify(*a, **k)
    )
    result = phage.optimize(generate(*family), passes="rotations", epsilon=1e-3)
    ((a, b), options), random = calls[-1], Random(0)
    hints = options["through"]
    assert result.verified == "proved"
    assert by_hints(a, b, hints, near=True).distance > 1e-4
    for _ in range(3):
        kept = [True] * len(b)
        kept[random.choice([k for k, o in enumerate(b) if o.gate in ("t", "cz")])] = False
        with suppress(UndecidedError):
            assert by_hints(a, part(b, kept), hints, near=True).distance > 1e-3


def test_gates_may_change_places_only_on_different_wires_and_bits():
    gates = list(circuit(3, "measure q[0] -> m0[0]; h q[2]; if(m0==1) x q[1];", 1))
    for order, is_same in (((1, 0, 2), True), ((0, 2, 1), True), ((2, 1, 0), False)):
        first, second = CircuitBuilder(), CircuitBuilder()
        for place in range(3):
            first.append(*gates[place])
            second.append(*gates[order[place]])
        layout = circuit(3, "", 1).layout
        both = programs(first.build(layout), second.build(layout), 3, False)
        for method in (exact.by_order, exact.by_axes):
            with suppress(UndecidedError):
                method(*both, Deadline())
                assert is_same
                continue
            assert not is_same


@pytest.mark.parametrize("steps", [12, -1])
def test_axes_prove_merges_and_no_spoilt_ones_by_scanning_or_by_masks(steps, monkeypatch):
    monkeypatch.setattr(axes, "_STEPS_PER_GATE", steps)
    original = phage.generate_circuit("random", 6, gates=600)
    merged = phage.optimize(original, passes="merge", verify=False).circuit
    axes.prove(original, merged, Deadline())
    for place in [k for k, o in enumerate(merged) if o.gate in ("t", "h")][::10]:
        kept = [k != place for k in range(len(merged))]
        with pytest.raises(UndecidedError):
            axes.prove(original, part(merged, kept), Deadline())
