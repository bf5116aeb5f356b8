"""Ablations, measures, training and test circuits, and edited plugins."""

import csv
import json

import pytest

from phage.experiments.results.store import open_store
from phage.plugin import Policy

NETLIST = "{generate: netlist, size: 200, seed: %s}"


def results(lab):
    with open_store(lab.results / "results.sqlite") as store:
        return store.results()


def test_an_ablation_leaves_out_each_in_turn(cli, lab):
    lab.write(f"""
circuits: {NETLIST % 0}
strategies: "cycle(cuts, merge, table, patience=1)"
without: table
ablate: [merge, [cuts, merge]]
""")
    assert cli("experiment", "run", lab.file, "--workers", 1).status == 0
    runs = {method.split(" / ")[1]: run[3] for method, run in lab.runs().items()}
    acted = {m: {n for n, t in run["tactics"].items() if t["work"]} for m, run in runs.items()}
    assert acted == {
        "whole": {"cuts", "merge"},
        "without merge": {"cuts"},
        "without cuts, merge": set(),
    }
    assert runs["whole"]["t_count"] < runs["without cuts, merge"]["t_count"]


def test_a_group_stands_for_those_that_can_act(cli, lab):
    def listed(circuits, ablate):
        lab.write(f"circuits: {circuits}\nidentities: mine.yaml\nablate: {ablate}")
        outcome = cli("experiment", "run", lab.file, "--dry-run")
        assert outcome.status == 0, outcome.err
        return outcome.out

    on_logic = listed(NETLIST % 0, "tactics")
    assert "without resubstitute" in on_logic and "without todd" not in on_logic
    assert "without todd" in listed("gf:2", "tactics")
    own = listed("gf:2", "own")
    assert "without my-nest" in own and own.count("without") == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("circuits: gf:2\nablate: [tod]", "2:10: unknown tactic or identity 'tod'"),
        ("circuits: gf:2\nablate: own", "2:9: 'own' stands for nothing"),
        ("test: gf:2\ntrain: [gf:3, gf:2]\nstrategies: fuse", "is under `test` too"),
        ("circuits: gf:2\nstrategies: fuse\nmeasure: speed", "3:10"),
    ],
)
def test_mistakes_have_their_places(cli, lab, text, cause):
    outcome = cli("experiment", "run", lab.write(text), "--dry-run")
    assert outcome.status == 2 and cause in outcome.err


def test_a_copy_of_a_test_circuit_is_not_trained_on(cli, lab):
    assert cli("generate", "gf", 2, "-o", "copy.qc").status == 0
    lab.write("test: gf:2\ntrain: copy.qc\nstrategies: fuse")
    outcome = cli("experiment", "run", lab.file, "--dry-run")
    assert outcome.status == 2 and "'copy' is the test circuit" in outcome.err


def test_a_policy_is_trained_without_the_test_circuits_and_then_used(cli, lab):
    lab.write(f"""
train: {NETLIST % [0, 1, 2]}
test: {NETLIST % 3}
strategies: "random(cuts, merge, patience=12)"
decisions: true
measure: weighted(two_qubit=1)
""")
    outcome = cli("experiment", "run", lab.file, "--workers", 1)
    tested, trained = outcome.out.split("## Training circuits")
    ((held_out,), seen) = results(lab).design.groups.values()
    assert held_out in tested and held_out not in trained and len(seen) == 3
    (run,) = results(lab).done(held_out, "random(cuts, merge, patience=12)").values()
    assert f" {run['t_count'] + run['two_qubit_gates']:,} |" in tested
    plain = cli("experiment", "report", lab.file, "--to", "markdown", "--measure", "t").out
    assert f" {run['t_count']:,} |" in plain

    (_, first), (work, second), *_ = run["work_history"]
    for spent, count in ((work - 1, first), (work, second)):
        early = cli("experiment", "report", lab.file, "--to", "csv", "--work", spent).out
        assert next(csv.DictReader(early.splitlines()))["measure"] == str(count)

    assert cli("experiment", "train", lab.file, "-o", "policy.json").status == 0
    policy = Policy.read("policy.json")
    assert sorted(policy.trained_on) == sorted(seen)
    fresh = run["decisions"][0]["situation"]
    cuts, merge = (policy.models["logic"][name] for name in ("cuts", "merge"))
    assert cuts.score(fresh) > cuts.score(run["decisions"][-1]["situation"]) and cuts != merge
    assert cli("generate", "netlist", 200, "--seed", 3, "-o", "new.aag").status == 0
    text = "learned('policy.json', tactics=[cuts, merge], patience=3)"
    used = json.loads(cli("optimize", "new.aag", "--strategy", text, "--json").out)
    assert used["verified"] == "proved" and used["figures"]["ANDs saved"] > 0

    refused = cli("experiment", "train", lab.file, "-o", lab.file)
    assert refused.status == 2 and lab.file.read_text().startswith("\ntrain:")


def test_an_edit_of_what_a_plugin_imports_is_noted(cli, lab, monkeypatch):
    monkeypatch.syspath_prepend(lab.folder)
    monkeypatch.setenv("PYTHONPATH", str(lab.folder))
    (helper := lab.folder / "tuning_of_plugin.py").write_text("STEPS = 1\n")
    (lab.folder / "tuned.py").write_text(
        "import tuning_of_plugin\nfrom phage.plugin import hookimpl\n\n"
        "@hookimpl\ndef phage_strategies():\n    return []\n"
    )
    lab.write("circuits: gf:2\nstrategies: fuse\nplugins: tuned.py")
    assert cli("experiment", "run", lab.file, "--workers", 1).status == 0
    assert "has changed" not in cli("experiment", "run", lab.file).err
    helper.write_text("STEPS = 22\n")
    assert "tuned.py has changed since 1 run" in cli("experiment", "run", lab.file).err

    refused = cli("experiment", "train", lab.file, "-o", "policy.json")
    assert refused.status == 2 and "`decisions: true`" in refused.err
