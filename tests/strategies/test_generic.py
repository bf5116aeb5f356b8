"""The strategies that combine others, and those that choose among any tactics."""

import pytest

import phage
from phage.generate import generate

MULTIPLIER = generate("gf", 3)


def optimize(strategy, **options):
    return phage.optimize(MULTIPLIER, strategy, verify=False, **options)


def tries(result):
    return {name: (tally.tries, tally.work) for name, tally in result.tactics.items()}


@pytest.mark.parametrize("name", ["greedy", "anneal", "beam", "bandit"])
@pytest.mark.parametrize("tactic", ["todd", "five-wire-nests"])
def test_choosers_gain_with_any_tactic(name, tactic):
    steps = ", steps=30" if name in ("anneal", "bandit") else ""
    result = optimize(f"{name}({tactic}{steps})")
    assert result.t_count < result.t_count_fused
    assert set(result.tactics) == {tactic}
    assert result.tactics[tactic].hits > 0


def test_an_unknown_tactic_gets_a_suggestion():
    with pytest.raises(phage.InputError, match="did you mean 'spider-nest'"):
        optimize("greedy(spider-nets)")


def test_best_keeps_the_best():
    assert optimize("best(fuse, tohpe, fuse)").t_count < optimize("fuse").t_count


def test_repeat_goes_on_while_it_gains():
    step = "bandit(five-wire-nests, steps=1)"
    counts = [optimize(s).t_count for s in (step, f"repeat({step}, times=2)", f"repeat({step})")]
    assert counts[0] > counts[1] > counts[2]


def test_a_budget_bounds_the_work():
    work = [optimize(f"budget(greedy(todd), work={w})").tactics["todd"].work for w in (1, 1e12)]
    assert work[0] < work[1]


@pytest.mark.parametrize("strategy", ["restarts(nests(steps=500), todd, times=5)", "auto"])
def test_the_output_depends_on_the_seed_and_not_on_the_jobs(strategy):
    one, two, other = (optimize(strategy, jobs=j, seed=s) for j, s in [(1, 0), (2, 0), (1, 1)])
    assert phage.dumps(one.circuit) == phage.dumps(two.circuit)
    assert tries(one) == tries(two) != tries(other)


def test_no_time_gives_the_fused_circuit():
    result = optimize("auto", time_limit=0, passes="gadgets")
    assert (result.t_count, result.stop_reason) == (result.t_count_fused, "time limit")
