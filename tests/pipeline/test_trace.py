import json
from pathlib import Path

import pytest

import phage
from phage.generate import generate

ADDER = generate("adder", 4)


@pytest.mark.parametrize(
    ("circuit", "options"),
    [
        (ADDER, {"strategy": "restarts(nests(steps=500), todd, times=2)", "seed": 5}),
        (ADDER, {"strategy": "todd", "ancillas": 2}),
        (ADDER, {"strategy": "paper(R=500)", "translation": "moveh", "postselect": True}),
        (generate("gf", 3), {"time_limit": 0.3}),
        (generate("gf", 3), {"objective": "ccz"}),
    ],
)
def test_a_replay_gives_the_same_bytes(tmp_path, circuit, options):
    first = phage.optimize(circuit, trace=tmp_path / "trace", **options)
    again = phage.optimize(circuit, replay=tmp_path / "trace")
    assert first.changed
    assert phage.dumps(again.circuit) == phage.dumps(first.circuit)


@pytest.mark.parametrize(
    ("circuit", "options"),
    [
        (ADDER, {}),
        (ADDER, {"zero": [0], "ancillas": 2}),
        (ADDER, {"postselect": True}),
        (generate("qft", 4), {"epsilon": 0.01}),
        (generate("qft", 2), {"passes": "merge"}),
    ],
)
def test_a_trace_of_any_passes_replays_with_its_ledger(tmp_path, circuit, options):
    first = phage.optimize(circuit, trace=tmp_path / "trace", **options)
    again = phage.optimize(circuit, replay=tmp_path / "trace")
    assert phage.dumps(again.circuit) == phage.dumps(first.circuit)
    assert (again.ledger, again.error_bound) == (first.ledger, first.error_bound)
    assert (again.verified, again.tactics) == (first.verified, {})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:-1], "incomplete"),
        (lambda lines: lines[:1], "incomplete"),
        (lambda lines: [lines[0], lines[-1]], "incomplete"),
        (
            lambda lines: [line.replace('"rows": "', '"rows": "AAAA') for line in lines],
            ":2: .*damaged",
        ),
        (lambda lines: [line.replace('"cx"', '"ccx"') for line in lines], ":2: .*damaged"),
        (
            lambda lines: [line.replace('"cz"', '"cx"') for line in lines],
            "does not equal the input",
        ),
    ],
)
def test_a_damaged_trace_of_circuits_is_refused(tmp_path, damage, message):
    path = tmp_path / "trace"
    phage.optimize(ADDER, passes="ands", trace=path, verify=False)
    path.write_text("\n".join(damage(path.read_text().splitlines())))
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(ADDER, replay=path, verify=False)


def test_a_stored_trace_of_version_1_replays():
    folder = Path(__file__).parent / "stored"
    result = phage.optimize(phage.load(folder / "adder.qc"), replay=folder / "adder.trace")
    header = json.loads((folder / "adder.trace").read_text().split("\n")[0])
    assert (header["version"], header["t_count"]) == (1, result.t_count)
    assert result.t_count < result.t_count_fused


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "not a trace"),
        (lambda text: text[:-20], ":2: expected a line of a trace"),
        (lambda text: text.split("\n")[0], "incomplete"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "newer phage"),
        (lambda text: text.replace('"version": 1', '"version": "1"'), ":1: .* damaged"),
        (lambda text: text.replace("false", '"false"'), ":1: .* damaged: its postselect"),
        (lambda text: text.replace("null", "-1"), ":1: .* damaged: ancillas"),
        (lambda text: text.replace("pauli", "paul"), ":1: unknown translation"),
        (lambda text: text.replace('"circuit": "', '"circuit": "0'), "another circuit"),
        (lambda text: text.replace('"parities": [', '"parities": ["1", ', 1), ":2: .* damaged"),
        (lambda text: text.replace('"parities"', '"other"'), ":2: .* damaged"),
    ],
)
def test_a_damaged_trace_is_refused(tmp_path, damage, message):
    path = tmp_path / "trace"
    phage.optimize(generate("gf", 3), "tohpe", trace=path, verify=False)
    path.write_text(damage(path.read_text()))
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(generate("gf", 3), replay=path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ancillas": 0}, "has no cap on ancillas, so ancillas cannot be 0"),
        ({"objective": "ccz"}, "has objective t"),
        ({"postselect": True}, "has postselect False"),
        ({"strategy": "todd"}, "does not search"),
        ({"time_limit": 1}, "does not search"),
    ],
)
def test_a_replay_refuses_options_that_it_would_ignore(tmp_path, options, message):
    phage.optimize(ADDER, "tohpe", translation="moveh", trace=tmp_path / "trace")
    assert phage.optimize(ADDER, translation="moveh", replay=tmp_path / "trace").changed
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(ADDER, replay=tmp_path / "trace", **options)
