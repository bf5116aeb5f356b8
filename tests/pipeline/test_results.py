"""`--results` says which bits the user reads. It is part of the claim."""

import json
from dataclasses import replace

import pytest
from tests.pipeline.test_claim import optimize_by

import phage
from phage.circuit.rows import is_gate, part
from phage.errors import InputError, InternalError

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[4]; creg m[1];'
COIN = "reset q[0]; h q[0]; measure q[0] -> m[0]; reset q[0];"
TEXT = HEAD + COIN + "t q[1]; t q[1]; measure q[1] -> c[2];"


def without_coin(circuit):
    return part(circuit, [0, len(circuit) - 1])


@pytest.mark.parametrize(
    ("names", "bits"),
    [("all", None), ("none", ()), ("m, c[1-2]", (1, 2, 4)), ("c", (0, 1, 2, 3)), ([4], (4,))],
)
def test_bits_are_named_like_wires(names, bits):
    assert phage.parse(TEXT).layout.results_named(names) == bits


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("mm", "unknown bit or register 'mm'"),
        ("c[4]", "'c' has 4 bits"),
        ("c[0:2]", "includes both ends"),
        ("q[0]", "holds wires"),
        (",", "no bit is named"),
        ([5], "there is no bit 5"),
        (3, "all, none, or a list of bits"),
    ],
)
def test_a_wrong_name_is_refused(names, cause):
    with pytest.raises(InputError, match=cause):
        phage.optimize(phage.parse(TEXT), results=names)


def test_a_pass_may_drop_only_what_is_not_read():
    circuit = phage.parse(TEXT)
    result = optimize_by(without_coin, circuit, results="c")
    assert (result.verified, result.results) == ("proved", ("c",))
    assert "as a channel on the wires and 1 result bit" in result.verdict.reason
    for results in (None, "all", "m"):
        with pytest.raises(InternalError, match="differs from the input"):
            optimize_by(without_coin, circuit, results=results)


def test_no_pass_can_narrow_the_results():
    def narrowed(circuit):
        return replace(without_coin(circuit), layout=replace(circuit.layout, results=()))

    with pytest.raises(InternalError, match="differs from the input"):
        optimize_by(narrowed, phage.parse(TEXT))


def test_an_unread_measurement_still_disturbs_its_wire():
    circuit = phage.parse(TEXT)
    unmeasured = part(circuit, ~is_gate(circuit.rows, "measure", "h"))
    assert phage.verify(circuit, unmeasured, results="none").answer == "different"


def test_an_unread_bit_may_differ():
    a, b = (phage.parse(HEAD + f"measure q[0] -> c[{k}]; measure q[1] -> m[0];") for k in (0, 1))
    answers = [phage.verify(a, b, results=names).answer for names in ("m", "c[0]", "c[1]", None)]
    assert answers == ["equal", "different", "different", "different"]


def test_the_bits_that_a_circuit_records_are_the_default():
    circuit = phage.parse(TEXT)
    circuit = replace(circuit, layout=replace(circuit.layout, results=(2,)))
    result = optimize_by(without_coin, circuit)
    assert (result.results, result.circuit.layout.results) == (("c[2]",), (2,))
    assert phage.verify(circuit, result.circuit).answer == "equal"
    assert phage.verify(circuit, result.circuit, results="all").answer == "different"


def test_the_summary_the_file_and_the_trace_tell_the_results(cli, tmp_path):
    given, output, trace = (tmp_path / name for name in ("a.qasm", "b.qasm", "trace"))
    given.write_text(TEXT)
    outcome = cli("optimize", given, "-o", output, "--results", "c[1-2]", "--trace", trace)
    assert "only c[1-2]" in outcome.out
    assert "Keeps only these bits as results: c[1-2]" in output.read_text()
    replayed = cli("optimize", given, "-o", output, "--replay", trace, "--json")
    assert json.loads(replayed.out)["results"] == ["c[1-2]"]
    assert cli("optimize", given, "-o", output, "--replay", trace, "--results", "m").status == 2
    assert cli("verify", given, output, "--results", "c[1-2]", "--trace", trace).status == 0


def test_a_study_takes_results(cli, tmp_path):
    (tmp_path / "a.qasm").write_text(TEXT)
    (study := tmp_path / "study.yaml").write_text(
        "circuits: a.qasm\npasses: merge\nresults: [c, nope]\n"
    )
    outcome = cli("experiment", "run", study)
    assert outcome.status == 2
    assert "results: unknown bit or register 'nope'" in outcome.err
