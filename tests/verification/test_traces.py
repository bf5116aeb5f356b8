"""`phage verify --trace` proves again what `optimize` proved, and believes nothing of the trace."""

import json

import pytest

import phage
from measured import measured
from phage.generate import generate


@pytest.fixture
def run(cli, tmp_path):
    def optimize(circuit, *options):
        a, b, trace = (tmp_path / name for name in ("a.qasm", "b.qasm", "trace"))
        phage.save(circuit, a)
        outcome = cli("optimize", a, "-o", b, "--trace", trace, "--json", *options)
        assert json.loads(outcome.out)["verified"] == "proved"
        return a, b, trace

    return optimize


@pytest.mark.parametrize(
    ("circuit", "search", "claim"),
    [
        (measured(3), [], []),
        (measured(4, rotations=True), [], ["--epsilon", 0.01]),
        (generate("qft", 12), [], ["--epsilon", 0.001]),
        (generate("adder", 8), [], ["--zero", "cin"]),
        (generate("adder", 4), [], ["--postselect"]),
        (generate("adder", 4), ["--passes", "gadgets", "--ancillas", 2], []),
        (generate("toffoli", 6), ["--ancillas", 2], []),
    ],
)
def test_what_optimize_proved_is_proved_again(cli, run, circuit, search, claim):
    a, b, trace = run(circuit, *search, *claim)
    verdict = json.loads(cli("verify", a, b, "--trace", trace, "--json", *claim).out)
    assert (verdict["answer"], verdict["evidence"]) == ("equal", "proved")


@pytest.mark.parametrize(
    ("circuit", "claim"),
    [(generate("qft", 5), ["--epsilon", 0.01]), (generate("adder", 2), ["--zero", "a"])],
)
def test_the_claim_is_the_user_s_and_not_the_trace_s(cli, run, circuit, claim):
    a, b, trace = run(circuit, *claim)
    outcome = cli("verify", a, b, "--trace", trace)
    assert outcome.status == 1
    assert f"the trace was made with {claim[0]}" in outcome.err


def test_a_trace_cannot_lower_the_error(cli, run):
    a, b, trace = run(generate("qft", 5), "--epsilon", 0.1)
    *lines, end = trace.read_text().splitlines()
    trace.write_text("\n".join([*lines, json.dumps(json.loads(end) | {"error": 1e-9})]))
    assert cli("verify", a, b, "--trace", trace, "--epsilon", 1e-5).status == 1


def test_a_trace_of_another_circuit_is_refused(cli, run):
    _, b, trace = run(generate("adder", 2))
    outcome = cli("verify", b, b, "--trace", trace)
    assert outcome.status == 2
    assert "trace:1: this trace is of another circuit" in outcome.err
