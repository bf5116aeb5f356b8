"""Tables of routes: what they can say, what they report, and what is said of a wrong one."""

import json
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import phage
from phage.experiments.studies.reader import read_study
from phage.pipeline import context as context_module
from phage.plugin import Pass
from pinned.circuits import CARRY, generated, mixed, odd_parities

ADDER = generated("adder", 3)
EXAMPLE = Path(__file__).parents[2] / "examples/plugin_pass.py"


@dataclass(frozen=True)
class Watch(Pass):
    """Run a pass, and leave its attempt where the test can see it."""

    name = "watch"
    text: str

    def run(self, circuit, context):
        ATTEMPTS.append(context.attempt(self.text, circuit))
        return context.keep(ATTEMPTS[-1])


ATTEMPTS = []


def attempt_of(text, circuit=ADDER, **options):
    phage.optimize(circuit, passes=Watch(text), **{"verify": False} | options)
    return ATTEMPTS.pop()


@pytest.fixture
def table(tmp_path):
    def write(text, name="routes.yaml"):
        (tmp_path / name).write_text(text)
        return f'auto(routes="{tmp_path / name}")'

    return write


def rows(attempt):
    return {row.name: row for row in attempt.rows}


def test_the_printed_table_is_the_default(cli, table):
    passes = table(cli("passes", "--routes").out)
    for circuit in (generated("gf", 3), mixed(2)):
        ours, theirs = (phage.optimize(circuit, passes=p, verify=False) for p in ("auto", passes))
        assert phage.dumps(ours.circuit) == phage.dumps(theirs.circuit)


def test_each_row_says_what_it_reached_or_why_it_was_skipped():
    found = rows(attempt_of("auto(small=0, reach=0.9)"))
    assert [name for name, row in found.items() if row.kept] == ["ands"]
    assert (found["ands"].t_count, found["merge"].t_count) == (12, 24)
    assert str(found["merge"]).endswith("lost") and not found["gadgets"].ran
    assert "start.t_count is 24, small is 0" in found["gadgets"].reason
    assert str(found["functions_merge"]) == "functions_merge: skipped, functions did not run"


def test_the_command_says_what_came_of_each_row(cli, table, tmp_path):
    phage.save(ADDER, source := tmp_path / "in.qc")
    passes = table("""
        routes:
          - {name: a, passes: merge}
          - {name: b, passes: ands}
          - {name: c, passes: gadgets, when: b.t_count > 20}
    """)
    command = "optimize", source, "--no-verify", "--passes", passes
    said = re.sub(r" in [\d.]+ s", "", cli(*command, "--explain").out).splitlines()
    assert [" ".join(line.split()) for line in said[-3:]] == [
        "routes a: T 24, lost",
        "b: T 12, kept",
        "c: skipped, needs b.t_count > 20 (b.t_count is 12)",
    ]
    assert "skipped, needs" not in cli(*command).out
    data = json.loads(cli(*command, "--json").out)["routes"]
    found = [(row["name"], row["ran"], row["t_count"], row["kept"]) for row in data]
    assert found == [("a", True, 24, False), ("b", True, 12, True), ("c", False, None, False)]


def test_a_study_finds_its_table_checks_it_and_knows_it_by_its_content(table, tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text("circuits: adder:3\npasses: auto(routes='routes.yaml')\n")
    keys = []
    for passes in ("merge", "ands", "merge"):
        table(f"routes: [{{name: a, passes: {passes}}}]")
        (run,) = read_study(study).runs
        keys.append(run.key)
    assert keys[0] == keys[2] != keys[1]
    assert phage.optimize(ADDER, passes=run.method.options["passes"]).t_count == 24
    table("routes: [{name: a, passes: mrege}]")
    with pytest.raises(phage.InputError, match=r"routes\.yaml:1:28: unknown pass"):
        read_study(study)


def test_the_passes_are_given_one_lowering_and_it_is_not_looked_at_again(monkeypatch):
    module, given = sys.modules["phage.circuit.lower"], []
    restrict = module.restrict
    monkeypatch.setattr(module, "restrict", lambda c, *rest: given.append(c) or restrict(c, *rest))
    circuit = phage.parse("qreg q[2]; cp(0.3) q[0],q[1]; cp(0.2) q[1],q[0];")
    assert phage.optimize(circuit, verify=False).changed
    assert sum(each is circuit for each in given) == 1
    assert len(set(map(id, given))) == len(given)


def test_a_table_goes_by_earlier_rows_and_by_a_plugins_figures(table):
    passes = table("""
        define: {pruned: 'idle["dropped"] > 0'}
        routes:
          - {name: idle, passes: idle}
          - {name: after, from: idle, when: pruned and start.t_count < input.t_count, passes: ands}
          - {name: instead, when: not pruned, passes: merge}
    """)
    for zero, ran in (("cin", ["idle", "after"]), (None, ["idle", "instead"])):
        circuit = phage.parse("qreg cin[1]; qreg q[3]; ccx cin[0],q[0],q[1]; ccx q[0],q[1],q[2];")
        attempt = attempt_of(passes, circuit, plugins=[EXAMPLE], zero=zero, verify=True)
        assert [row.name for row in attempt.rows if row.ran] == ran


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("1 + 2 * 3 == 7 and 8 / 2 / 2 - 1 - 1 == 0", True),
        ("not timed and false or true", True),
        ("not (capped or true)", False),
        ("(1 if timed else 2 if capped else 3) == 3", True),
        ("min(3, small, 5) + max(1, 2) != 5", False),
        ("1 / 0 > 1e300 and 0 / 0 == 0 and ancillas_left > 1e300", True),
        ("input.cczs == 6 and input.t_price == 42 and wires == 8 and and_price == 4", True),
        ("sample('merge') < sample('rewrite')", True),
    ],
)
def test_conditions(table, condition, holds):
    passes = table(f'routes: [{{name: a, passes: merge, when: "{condition}"}}]')
    assert attempt_of(passes).rows[0].ran == holds


def test_a_row_is_given_its_settings_but_no_more_than_the_user_allows(table):
    seen = []

    class Look(Pass):
        name = "look"

        def run(self, circuit, context):
            left = context.seconds_left
            seen.append((context.ancillas, context.postselect, context.seed, round(left / 250)))
            return circuit

    passes = table("""
        routes:
          - {name: a, passes: look, with: {ancillas: 9, postselect: true}, time: 1 / 4}
          - {name: b, passes: look, with: {ancillas: 1, seed: seed + turns_left}, repeat: 2}
    """)
    attempt_of(passes, generated("adder", 80), plugins=[Look], ancillas=3, seed=5, time_limit=1000)
    assert seen == [(3, False, 5, 1), (1, False, 7, 4), (1, False, 6, 4)]


def test_keep_and_required_decide_what_goes_on(table):
    dropped = (
        "routes: [{name: a, passes: ands, keep: result.ancillas < 2}, {name: b, passes: merge}]"
    )
    attempt = attempt_of(table(dropped))
    assert attempt.counts.t_count == 24 and "dropped, needs result" in str(attempt.rows[0])
    dear = "stages: [{name: s, required: %s, routes: [{name: a, passes: ands}]}]"
    for required, t_count in (("true", 12), ("false", 42)):
        row = "passes: ands, with: {objective: t}"
        passes = table((dear % required).replace("passes: ands", row))
        assert attempt_of(passes, objective="weighted(ancillas=99)").counts.t_count == t_count


@pytest.mark.parametrize(("bound", "reason"), [(24, "a was enough"), (23, "")])
def test_a_row_that_is_enough_ends_its_stage_but_no_other(table, bound, reason):
    passes = table(f"""
        stages:
          - name: first
            routes:
              - {{name: a, passes: merge, enough: result.t_count <= {bound}}}
              - {{name: b, passes: ands}}
          - {{name: second, routes: [{{name: c, passes: merge}}]}}
    """)
    assert [row.reason for row in attempt_of(passes).rows] == ["", reason, ""]
    assert attempt_of(passes.replace(")", ", only=[a, b])")).rows[1].ran


def test_a_fork_runs_the_rest_with_and_without():
    attempt = attempt_of("auto", odd_parities(0.3), identities=[CARRY])
    assert [row.after for row in attempt.rows if row.name == "ands"] == ["rewrite", ""]


def test_an_epsilon_is_met_by_a_table_that_does_not_approximate(table):
    pytest.importorskip("qiskit")
    passes = table("routes: [{name: a, passes: merge}]")
    assert phage.optimize(odd_parities(0.3), passes=passes, epsilon=0.01).rotations == 0


def test_a_table_may_run_another_beside_it_but_not_itself(table):
    table("routes: [{name: inner, passes: ands}]", "inner.yaml")
    outer = table("routes: [{name: outer, passes: \"auto(routes='inner.yaml')\"}]")
    assert attempt_of(outer).counts.t_count == 12
    table("routes: [{name: inner, passes: \"auto(routes='routes.yaml')\"}]", "inner.yaml")
    with pytest.raises(phage.InputError, match=r"inner\.yaml:1:\d+: .*this table runs itself"):
        phage.optimize(ADDER, passes=outer)


def test_a_trace_is_replayed_with_its_table_or_without(table, tmp_path):
    passes, trace = table("routes: [{name: a, passes: gadgets}]"), tmp_path / "run.jsonl"
    first = phage.optimize(ADDER, passes=passes, trace=trace)
    again = phage.optimize(ADDER, passes=passes, replay=trace)
    (tmp_path / "routes.yaml").unlink()
    assert first.circuit == again.circuit == phage.optimize(ADDER, replay=trace).circuit


@pytest.mark.parametrize(
    ("text", "circuit", "options", "expected"),
    [
        ("auto", generated("gf", 3), {}, {"auto(only=[merge])", "auto(only=[layers])"}),
        ("auto", mixed(2), {}, {"auto(only=[merge])"}),
        (
            "auto",
            odd_parities(0.3),
            {"identities": [CARRY]},
            {"auto(subsets=1, only=[rewrite, merge])"},
        ),
        ("best(merge, ands, rewrite)", ADDER, {}, {"merge"}),
        ("rewrite, best(merge, ands)", ADDER, {}, {"sequence(rewrite, merge)"}),
        ("best(merge, ands), rewrite", ADDER, {}, {"sequence(merge, rewrite)"}),
    ],
)
def test_a_runner_up_is_what_its_text_gives(text, circuit, options, expected):
    from phage.registry.options import text_of

    best = attempt_of(text, circuit, **options)
    assert {text_of(other.passes) for other in best.runners_up} >= expected
    for instead, price, held in best.runners_up:
        alone = attempt_of(text_of(instead), circuit, **options, verify=True)
        assert alone.price >= best.price
        if held:
            assert (held.circuit, held.price, held.ledger) == (alone.circuit, price, alone.ledger)
            assert [hint.circuit for hint in held.path] == [hint.circuit for hint in alone.path]
            assert held.uses_zeros == alone.uses_zeros


def test_large_runners_up_are_not_held(monkeypatch):
    assert attempt_of("best(merge, ands)").runners_up[0].attempt
    monkeypatch.setattr(context_module, "_MOST_HELD_GATES", 10)
    assert attempt_of("best(merge, ands)").runners_up[0].attempt is None


def test_only_runs_a_row_and_what_it_starts_from():
    found = rows(attempt_of("auto(only=cczs_ands, few=0)"))
    assert [name for name, row in found.items() if row.ran] == ["cczs", "cczs_ands"]
    with pytest.raises(phage.InputError, match="no row 'gadget'; did you mean 'gadgets'"):
        phage.optimize(ADDER, passes="auto(only=gadget)")


WRONG = """\
define:
  big: input.t_cuont > 5
  timed: true
  late: last.ran
  fine: big and late
routes:
  - name: first
    passes: merge, gadgets(wdth=3)
    when: [fine, late, input.t_count]
  - name: first
    from: last
    pases: merge
    time: -1
  - name: the last
    passes: gadgets(cuts=$cut)
    when: result.changed
    with: {objective: cz, ancilas: 1, seed: timed}
  - passes: merge
    when: 1 + > 2
  - name: last
    passes: auto(routes="absent.yaml")
    keep: sample("mrege") < first
"""


def test_all_mistakes_are_given_with_their_places_before_any_pass_runs(cli, table, tmp_path):
    phage.save(ADDER, source := tmp_path / "in.qc")
    outcome = cli("optimize", source, "--passes", f"approximate, {table(WRONG)}", "--json")
    found = [
        line.split("routes.yaml:", 1)[1]
        for line in outcome.err.split("\n")
        if "routes.yaml:" in line
    ]
    expected = [
        "2:14: unknown fact 't_cuont'; did you mean 't_count'?",
        "3:3: the name 'timed' is taken",
        "8:28: gadgets has no option 'wdth'; did you mean 'width'?",
        "9:18: 'last' has no result yet here",
        "9:24: expected true or false, but this is a number",
        "10:11: the name 'first' is taken",
        "11:11: 'last' has no result yet here",
        "12:5: unknown key 'pases'; did you mean 'passes'?",
        "13:11: this cannot be negative",
        "14:11: a name has letters",
        "15:26: unknown option 'cut'; did you mean 'cuts'?",
        "16:11: 'result' is known only to keep",
        "17:23: unknown objective 'cz'; did you mean 'ccz'?",
        "17:27: unknown key 'ancilas'; did you mean 'ancillas'?",
        "17:45: expected a number, but this is true or false",
        "18:5: the key 'name' is missing",
        "19:15: unexpected '>'",
        "21:13: " + str(tmp_path / "absent.yaml: cannot read"),
        "22:19: unknown pass 'mrege'; did you mean 'merge'?",
    ]
    assert outcome.status == 2
    assert [line[: len(start)] for line, start in zip(found, expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("- name: a", "expected keys with values"),
        ("define: {a: 1}", "either 'routes' or 'stages'"),
        ("routes: []", "expected a list"),
        ("routes: [merge]", "expected keys with values"),
        ("routes: [{name: a}]", "'passes' is missing"),
        ("routes: [{name: a, passes: [merge]}]", "expected text"),
        ("routes: [{name: a, passes: merge, when: }]", "expected true or false"),
        ("routes: [{name: a, passes: merge, when: []}]", "expected true or false"),
        ("routes: [{name: a, passes: }]", "expected text"),
        ("routes: [{name: a, passes: merge, when: a.ran}]", "no result yet"),
        ("routes: [{name: a, passes: merge, time: 1 / 0 - 1 / 0}]", "not a number"),
        (f"routes: [{{name: a, passes: merge, when: {'not ' * 900}timed}}]", "nested more"),
        ("routes: [{name: a, passes: merge, when: __import__('os')}]", "only sample takes"),
        ("stages: [{name: s, fork: 1, routes: [{name: a, passes: merge}]}]", "true or false"),
    ],
    ids=lambda value: value[:40],
)
def test_other_mistakes(table, text, message):
    with pytest.raises(phage.InputError, match=rf"routes\.yaml:1.*{message}"):
        phage.optimize(ADDER, passes=table(text))
