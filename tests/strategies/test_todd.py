"""The strategies and tactics that shift sets of gadgets, and `auto`."""

import time

import numpy as np
import pytest

import phage
from phage.plugin import PhasePolynomial, Search
from phage.search.setting import Setting
from phage_strategies.auto import Auto
from phage_strategies.todd import Explore, Todd, Tohpe, descent
from phage_strategies.todd.tactics import TODD, TOHPE
from products import polynomial, same_signature, schoolbook, scrambled, searched

FIELD = polynomial(schoolbook(5, modulus=0b100101))
STRATEGIES = [Tohpe(), Todd(), Todd(patience=0), Explore(work=1e7), Auto()]


def apart(count):
    return polynomial([(1 << k, 2 << k, 4 << k) for k in range(0, 3 * count, 3)])


@pytest.mark.parametrize("strategy", STRATEGIES, ids=repr)
def test_known_optima_are_reached(strategy):
    shared = polynomial([(1, 2 << k, 4 << k) for k in range(0, 8, 2)])
    cases = [(PhasePolynomial.of(4, range(1, 16)), 0), (apart(1), 7), (apart(3), 19), (shared, 19)]
    for start, optimum in cases:
        best = searched(strategy, scrambled(start, 20)).best
        assert len(best) == optimum


@pytest.mark.parametrize("strategy", STRATEGIES, ids=repr)
@pytest.mark.parametrize("masks", [[], [1], [1, 2, 3]])
def test_what_cannot_shrink_is_left(strategy, masks):
    assert len(searched(strategy, PhasePolynomial.of(2, masks)).best) == len(masks)


@pytest.mark.parametrize("count", [21, 22, 43])
def test_parities_may_fill_or_cross_words(count):
    start = scrambled(polynomial([], apart(count).masks(), wires=3 * count + 1), 200)
    best = searched(Todd(), start).best
    assert len(best) == 6 * count + 1 and same_signature(start, best)


def test_each_search_goes_below_the_last():
    start = polynomial(schoolbook(6, modulus=0b1000011))
    counts = [len(searched(s, start).best) for s in (Tohpe(), Todd(patience=0), Explore())]
    assert len(start) > counts[0] > counts[1] > counts[2]


def test_the_tallies_add_up_to_the_gain():
    search = searched(Todd(), FIELD)
    assert search.tallies["tohpe"].hits and search.tallies["todd"].hits
    assert sum(tally.gain for tally in search.tallies.values()) == len(FIELD) - len(search.best)


def test_a_long_polynomial_is_searched_in_runs(monkeypatch):
    monkeypatch.setattr(descent, "_LONGEST", 70)
    best = searched(Todd(), apart(30)).best
    assert 6 * 30 + 1 <= len(best) < 7 * 30 and same_signature(apart(30), best)


def test_null_sets_are_reused_on_a_large_polynomial():
    start = polynomial(schoolbook(14))
    best = searched(Tohpe(), start).best
    assert len(best) < 0.85 * len(start) and same_signature(start, best)


def test_a_long_run_of_small_gains_is_followed_to_its_end():
    best = searched(Tohpe(), apart(150)).best
    assert len(best) == 6 * 150 + 1 and same_signature(apart(150), best)


def test_the_seed_decides_and_the_jobs_do_not():
    def run(seed, jobs):
        search = Search(FIELD, Setting(jobs=jobs), seed=seed)
        Explore(work=2e8).run(search)
        return search.best.masks()

    assert run(1, 1) == run(1, 2) != run(2, 1)


@pytest.mark.parametrize("strategy", STRATEGIES, ids=repr)
def test_with_no_time_left_nothing_changes(strategy):
    assert searched(strategy, FIELD, deadline=time.monotonic()).best is FIELD


def test_explore_keeps_to_its_work():
    assert 1e8 <= searched(Explore(work=1e8), FIELD).work < 1.2e8


@pytest.mark.parametrize("tactic", [TOHPE, TODD], ids=lambda tactic: tactic.name)
def test_a_tactic_proposes_true_moves_best_first(tactic):
    moves = tactic.propose(FIELD, np.random.default_rng(0), 5).moves
    gains = [len(FIELD) - len(FIELD.toggled(move.parities)) for move in moves]
    assert len(moves) == 5 and gains[0] > 0
    assert gains == [move.gain for move in moves] == sorted(gains, reverse=True)
    assert all(same_signature(FIELD, FIELD.toggled(move.parities)) for move in moves)


@pytest.mark.parametrize("seed", range(3))
def test_auto_is_no_worse_than_fuse_or_one_descent(seed):
    circuit = phage.generate_circuit("random", 6, gates=150, seed=seed)
    auto, descended, fused = (
        phage.optimize(circuit, strategy=name) for name in ("auto", "todd(patience=0)", "fuse")
    )
    assert auto.t_count <= descended.t_count <= fused.t_count
    assert auto.verified == "proved"
