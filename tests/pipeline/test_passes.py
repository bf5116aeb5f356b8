"""Passes and objectives as plugins: how they compose, and what holds them to their word."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

import phage
from dense import random_circuit
from phage.plugin import Assembly, Guarantee, Objective, Pass, Window, hookimpl, rows, sections
from phage.registry import load_plugins

ROOT = Path(__file__).parents[2]
ADDER = phage.generate_circuit("adder", 4)
HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; qreg z[1];'


def with_pass(run, circuit=ADDER, guarantee=Guarantee.EQUAL, **options):
    kind = type("Mine", (Pass,), {"name": "mine", "guarantee": guarantee, "run": staticmethod(run)})
    return phage.optimize(circuit, passes="mine", plugins=[kind], **options)


def steps(result):
    return [
        (entry.name, entry.before["t_count"], entry.after["t_count"]) for entry in result.ledger
    ]


def test_only_the_cheapest_route_is_in_the_ledger():
    result = phage.optimize(
        ADDER, "tohpe", passes="best(merge, gadgets, gadgets(whole=0, width=1))"
    )
    assert steps(result) == [("merge", 56, 32), ("gadgets", 32, result.t_count)]
    assert sum(credit["gain"] for credit in result.credit.values()) == 32 - result.t_count > 0
    assert result.ledger[-1].after["two_qubit_gates"] == result.two_qubit_gates


def test_a_later_pass_sees_the_ancillas_of_an_earlier_one():
    seen = []

    def run(circuit, context):
        wider = replace(circuit, layout=circuit.layout.extended(min(2, context.ancillas)))
        return context.run(Look(), wider)

    class Look(Pass):
        name = "look"

        def run(self, circuit, context):
            seen.append((context.ancillas, context.zeros))
            return circuit

    with_pass(run, ancillas=5, zero=[0])
    assert seen[0] == (3, (0, ADDER.wires, ADDER.wires + 1))


def test_parts_are_pooled_in_the_ledger():
    def run(circuit, context):
        output = Assembly(circuit.layout, context.postselect)
        for piece in sections(circuit):
            if isinstance(piece, Window):
                output.place(context.run("merge", piece.circuit, part=True), piece.wires)
            else:
                output.copy(piece)
        return output.build()

    twice = "t q[0]; t q[0]; t q[1]; barrier q;" * 2
    result = with_pass(run, phage.parse(HEADER + twice))
    assert (steps(result), result.verified) == ([("merge", 6, 2)], "proved")


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda c, _: None, "must return a circuit"),
        (lambda c, _: 1 / 0, "the pass 'mine' failed at .*ZeroDivisionError"),
        (lambda c, _: replace(c, layout=c.layout.extended(3)), "added 3 wire.*may add 2"),
        (lambda c, _: replace(c, rows=rows.gate_rows("h", 99)), "outside the 9 wires"),
        (lambda c, _: replace(c, rows=rows.gate_rows("cx", 1, 1)), "same wire twice"),
        (lambda c, _: replace(c, rows=rows.gate_rows("p", 1)), "number of angles"),
        (lambda c, context: context.spend(0.1) or c, "needs Guarantee.EPSILON"),
    ],
)
def test_a_faulty_pass_is_named(run, message):
    with pytest.raises(phage.PluginError, match=message.replace("9 wires", f"{ADDER.wires} wires")):
        with_pass(run, ancillas=2)


def test_the_verifier_allows_only_what_a_pass_has_declared():
    circuit = phage.parse(HEADER + "ccx z[0],q[0],q[1];")

    def drop(circuit, context):
        return rows.part(circuit, slice(0))

    assert with_pass(drop, circuit, Guarantee.ZEROS, zero="z").verified == "proved"
    for guarantee, zero in ((Guarantee.EQUAL, "z"), (Guarantee.ZEROS, None)):
        with pytest.raises(phage.InternalError, match="the passes were: mine"):
            with_pass(drop, circuit, guarantee, zero=zero)


def test_the_example_pass(cli, tmp_path):
    (source := tmp_path / "in.qasm").write_text(HEADER + "ccx z[0],q[0],q[1]; t q[2];")
    plugin = ["--plugin", ROOT / "examples/plugin_pass.py"]
    assert "idle (from plugin_pass.py)" in cli("passes", *plugin).out
    command = ["optimize", source, "-o", tmp_path / "out.qasm", "--passes", "idle, merge", *plugin]
    summary = cli(*command, "--zero", "z").out
    assert "idle: T 8 → 1" in summary
    assert "dropped 1" in summary
    assert "on 1 wire: z[0]" in summary
    assert "start in |0>: z[0]" in (tmp_path / "out.qasm").read_text()
    assert json.loads(cli(*command, "--json").out)["t_count"] == 8


def test_a_hook_may_have_another_name():
    class Named(Pass):
        name = "named"

        def run(self, circuit, context):
            return circuit

    class Plugin:
        @hookimpl(specname="phage_passes")
        def mine(self):
            return [Named]

        @hookimpl
        def phage_passes(self):
            return []

    assert "named" in load_plugins([Plugin()]).passes
    assert "named" not in load_plugins().passes


def test_an_objective_is_one_class():
    @dataclass(frozen=True)
    class Unitary(Objective):
        name = "unitary"

        def price(self, counts):
            return (counts.t_count + 100 * counts.measurements,)

    result = phage.optimize(ADDER, "tohpe", objective="unitary", plugins=[Unitary])
    assert (result.measurements, result.objective) == (0, "unitary")
    assert result.t_count < result.t_count_fused


@pytest.mark.parametrize("weight", ["two_qubit=1", "ancillas=2", "t_depth=5"])
def test_weights_are_heeded(weight):
    name, factor = weight.split("=")
    key = {"two_qubit": "two_qubit_gates"}.get(name, name)
    plain, weighed = (
        phage.optimize(ADDER, "tohpe", objective=objective)
        for objective in ("t", f"weighted({weight})")
    )
    prices = [r.t_count + int(factor) * getattr(r, key) for r in (plain, weighed)]
    assert prices[1] < prices[0] or (name == "t_depth" and weighed.t_depth == plain.t_depth)


@pytest.mark.parametrize("seed", range(4))
def test_a_larger_cap_is_never_worse(seed):
    circuit = random_circuit(seed, 5, 14, ["ccx", "ccx", "ccz", "cx", "h", "t", "x"])
    wide = phage.dumps(circuit, "qasm3") + "ctrl(3) @ x q[0], q[1], q[2], q[3];" * (seed % 2)
    results = [phage.optimize(phage.parse(wide), ancillas=n, verify=False) for n in range(4)]
    counts = [result.t_count for result in results]
    assert counts == sorted(counts, reverse=True)
    assert all(result.ancillas <= cap for cap, result in enumerate(results))


def test_jobs_change_no_byte():
    circuit = random_circuit(1, 6, 300, ["ccx", "cx", "cx", "h", "t", "t"])
    one, three = (
        phage.optimize(
            circuit, "todd", passes="gadgets(whole=0, width=12)", jobs=jobs, verify=False
        )
        for jobs in (1, 3)
    )
    assert one.t_count < one.t_count_fused
    assert phage.dumps(one.circuit) == phage.dumps(three.circuit)
    assert one.tactics["todd"].tries == three.tactics["todd"].tries


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"passes": "merg"}, "unknown pass 'merg'; did you mean 'merge'"),
        ({"passes": "todd"}, "one of the strategies, which --strategy takes"),
        ({"passes": "best()"}, "at least one pass"),
        ({"passes": " "}, "the name of a pass"),
        ({"objective": "t, ccz"}, "one objective"),
        ({"objective": "weighted(t=-1)"}, "at least 0"),
        ({"epsilon": 0}, "positive number"),
        ({"epsilon": float("nan")}, "positive number"),
        ({"zero": "marked"}, "mark"),
        ({"zero": "nowhere"}, "nowhere"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(ADDER, **options)
