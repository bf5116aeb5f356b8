"""Runs on circuits that are at a limit, or past one."""

import pytest

import phage
from phage.support import limits

TOFFOLIS = "ccx q[0],q[1],q[2]; h q[0]; ccx q[2],q[3],q[4]; h q[3]; ccx q[0],q[3],q[1];"


def many_controls(controls):
    names = " ".join(f"w{wire}" for wire in range(controls + 1))
    return phage.parse(f".v {names}\nBEGIN\ntof {names}\nEND\n")


@pytest.mark.parametrize("ancillas", [None, 20])
def test_a_gate_that_is_too_wide_to_do_without_ancillas_takes_them(monkeypatch, ancillas):
    monkeypatch.setattr(limits, "WIRES_WITHOUT_SPARE", 6)
    result = phage.optimize(many_controls(6), ancillas=ancillas)
    assert (result.t_count, result.verdict.evidence) == (4 * 6 - 6, "proved")
    with pytest.raises(phage.InputError, match="no spare wire"):
        phage.optimize(many_controls(6), ancillas=0)


@pytest.mark.parametrize("room", [0, 1])
def test_ancillas_keep_within_the_limit_on_wires(cli, tmp_path, monkeypatch, room):
    (source := tmp_path / "in.qasm").write_text(f"qreg q[5]; {TOFFOLIS} c4x {_all(5)};")
    assert phage.optimize(phage.load(source)).circuit.wires > 5 + room
    monkeypatch.setattr(limits, "WIRES", 5 + room)
    assert cli("optimize", source, "-o", target := tmp_path / "out.qasm").status == 0
    assert phage.verify(phage.load(source), phage.load(target)).answer == "equal"


def test_too_many_gates_once_toffolis_are_spelt_out_are_refused_at_once(monkeypatch):
    monkeypatch.setattr(limits, "GATES", 100)
    circuit = phage.parse(".v a b c\nBEGIN\ntof^7 a b c\nEND\n")
    with pytest.raises(phage.InputError, match="gates after decomposing: 105,"):
        phage.optimize(circuit)
    assert phage.optimize(circuit, objective="ccz").t_count == 7


def _all(wires):
    return ",".join(f"q[{wire}]" for wire in range(wires))
