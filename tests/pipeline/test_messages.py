"""What a run tells its user on the way."""

import pytest

import phage

FIELD = phage.generate_circuit("gf", 4)


def told(kind, **options):
    events = []
    phage.optimize(FIELD, observers=[events.append], verify=False, **options)
    return [event.text for event in events if event.kind == kind]


def test_the_search_is_announced_again_once_the_identities_are_loaded():
    stages = told("stage", strategy="nests(steps=10)")
    assert stages[stages.index("identities") + 1] == "search"


@pytest.mark.parametrize(("strategy", "warned"), [("todd", True), ("auto", False)])
def test_gains_that_the_objective_throws_away_are_pointed_out(strategy, warned):
    notices = told("notice", strategy=strategy, objective="ccz")
    assert any("not kept" in notice for notice in notices) == warned


def test_an_identity_may_not_hide_a_tactic(tmp_path):
    path = tmp_path / "todd.yaml"
    path.write_text(
        "wires: a, b, c, d\nleft: |\n  ccz(a, b, c)\n  ccz(a, b, d)\nright: ccz(a, b, c + d)\n"
    )
    with pytest.raises(phage.InputError, match="'todd' has a tactic's name"):
        phage.optimize(FIELD, "greedy", identities=[path])


def test_the_summary_shows_the_rotations_for_which_t_gates_were_paid():
    result = phage.optimize(phage.parse("qreg q[1]; p(pi/8) q; p(pi/8) q;"))
    lines = [" ".join(line.split()) for line in str(result).splitlines()]
    assert lines[:2] == ["T-count 0 → 1", "other rotations 2 → 0"]
    assert "other rotations" not in str(phage.optimize(FIELD, "fuse"))
