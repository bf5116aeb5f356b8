"""What a strategy sees, where it may look, and the strategies that go by turns."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

import phage
from phage.errors import InputError, PluginError
from phage.generate import generate
from phage.plugin import Policy, Strategy
from phage_strategies.rotas import SHIPPED_POLICY

VIEWS = {
    "logic": (lambda: generate("netlist", 400), "resubstitute"),
    "parities": (lambda: generate("gf", 3), "todd"),
}


def watched(view, look, **options):
    @dataclass(frozen=True)
    class Watching(Strategy):
        name = "watching"

        def run(self, search):
            assert search.view == view
            look(search, *search.tactics([VIEWS[view][1]]))
            ran.append(True)

    ran = []
    result = phage.optimize(VIEWS[view][0](), Watching(), **options)
    assert ran
    return result


@pytest.mark.parametrize("view", VIEWS)
def test_one_plugin_sees_features_and_history_on_both_views(view):
    def look(search, tactic):
        before = search.features()
        assert before["size"] == before["start"] == len(search.state) and before["work"] == 0
        assert min(before["depth"], before["fanout"], before["gates"]) > 0
        move, *_ = search.propose(tactic)
        about = search.features(move)
        assert about["gain"] == move.gain > 0 and about["work"] == search.work > 0
        assert min(about["size"], about["depth"], about["fanout"]) > 0
        far = search.places()["distance"].min()
        search.apply(move)
        (turn,) = search.history(tactic)
        assert (turn.size, turn.gain) == (before["size"], before["size"] - len(search.state))
        assert turn.work == search.work and search.situation(tactic)["saved"] > 0
        places = search.places()
        assert {len(values) for values in places.values()} == {len(search.state)}
        assert places["distance"].min() < far
        search.fork().propose(tactic)
        assert len(search.turns) == 1

    assert watched(view, look).verified == "proved"


def test_a_tactic_changes_only_the_ands_at_which_it_looks():
    def look(search, tactic):
        depths = search.places()["depth"]
        limit = np.median(depths)
        move, *_ = search.propose(tactic, where=depths <= limit)
        assert move.gain > 0 and search.features(move)["depth"] <= limit
        assert search.features(search.propose(tactic)[0])["depth"] > limit
        assert not search.propose(tactic, where=[])
        search.apply(move)

    assert watched("logic", look).verified == "proved"


@pytest.mark.parametrize("view", VIEWS)
def test_moves_from_scattered_places_are_right(view):
    def look(search, _):
        names = ["words", "merge", "cuts", "relate", "widen"] if view == "logic" else ["todd"] * 5
        for tactic in search.tactics(names) * 2:
            size = len(search.state)
            for move in search.propose(tactic, where=search.rng.random(size) < 0.9)[:1]:
                search.apply(move)
                assert view == "logic" or move.gain == size - len(search.state)
        assert len(search.best) < search.features()["start"]

    assert watched(view, look).verified == "proved"


@pytest.mark.parametrize("where", [[-1], [10**6], [0.5], [True], [[0]]])
def test_places_that_do_not_exist_are_refused(where):
    with pytest.raises(PluginError, match="mask of the"):
        watched("parities", lambda search, tactic: search.propose(tactic, where=where))


@pytest.mark.parametrize("text", ["cycle", "random", "learned", "random(where=near)"])
def test_a_budget_is_used_up_and_the_result_repeats(text):
    first, second = (
        phage.optimize(VIEWS["logic"][0](), f"budget({text}, work=5e7)", decisions=True)
        for _ in range(2)
    )
    assert first.budget_spent >= 1 and first.figures["ANDs saved"] > 0
    assert (first.work_history, first.decisions) == (second.work_history, second.decisions)
    assert first.verified == "proved"


def test_cycle_keeps_its_order_and_stops_by_itself():
    result = phage.optimize(
        VIEWS["parities"][0](), "cycle(tohpe, todd, patience=2)", decisions=True
    )
    assert [turn["tactic"] for turn in result.decisions[:4]] == ["tohpe", "todd"] * 2
    assert result.t_count < result.t_count_fused and result.budget_spent is None


def test_a_tactic_that_is_left_out_never_acts():
    circuit, text = VIEWS["logic"][0](), "cycle(cuts, merge, patience=1)"
    whole, without = (phage.optimize(circuit, text, without=n) for n in ([], ["cuts"]))
    assert whole.ands < without.ands and without.tactics["cuts"].work == 0
    with pytest.raises(InputError, match=r"'cut' is no tactic or identity.*'cuts'"):
        phage.optimize(circuit, text, without="cut")


def test_a_strategy_says_when_it_cannot_act():
    netlist, multiplier = (make() for make, _ in VIEWS.values())
    for circuit, text in ((netlist, "todd"), (netlist, "greedy(todd)"), (multiplier, "learned")):
        with pytest.raises(InputError, match=r"cannot act on \w+.* searches the other view"):
            phage.optimize(circuit, text)
    result = phage.optimize(multiplier, "sweeps", passes="merge, gadgets")
    assert result.t_count < result.t_count_fused
    assert any("'auto' searched there instead" in notice for notice in result.notices)


def policy(**changes):
    models = {"*": {"bias": 0, "terms": {}}, "merge": {"bias": 0, "terms": {"turns": [-9, 0, 9]}}}
    models["cuts"] = {"bias": -3, "terms": {}}
    return json.dumps({"format": "phage-policy", "version": 1, "logic": models} | changes)


def test_the_policy_decides(tmp_path):
    (path := tmp_path / "policy.json").write_text(policy())
    text = f"learned('{path}', tactics=[cuts, merge, table], temperature=0, patience=3)"
    result = phage.optimize(VIEWS["logic"][0](), text, decisions=True, verify=False)
    assert [turn["tactic"] for turn in result.decisions[:3]] == ["table", "merge", "table"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{\n]", "2:1: not JSON"),
        ("[" * 100_000, "too deep"),
        ("[]", "no policy"),
        (policy(version=2), "version 2"),
        (policy(logics={}), "unknown key 'logics'"),
        (policy(logic={}), "needs the model"),
        (policy(logic={"*": {"bias": float("nan"), "terms": {}}}), "needs a number"),
        (policy(routes={"a": {"bias": 0, "terms": {"x": [1, 2]}}}), "'x' must be"),
    ],
    ids=range(8),
)
def test_a_wrong_policy_is_refused_before_any_work(tmp_path, text, cause):
    (path := tmp_path / "policy.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        phage.optimize(generate("adder", 2), passes=f"logic(strategy=learned('{path}'))")


def test_the_shipped_policy_saw_only_generated_circuits():
    shipped = Policy.read(SHIPPED_POLICY)
    assert shipped.text() == SHIPPED_POLICY.read_text()
    families = {name.partition("_")[0] for name in shipped.trained_on}
    assert families and families <= {"netlist", "gf2", "adder", "toffoli", "lookup", "random"}
