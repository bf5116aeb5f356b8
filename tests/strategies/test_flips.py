"""The view of a polynomial as CCZs, and the walk that lowers their number."""

import numpy as np
import pytest

import phage
from phage.plugin import PhasePolynomial, cubic
from phage_strategies.flips import Flips
from products import polynomial, same_signature, schoolbook, scrambled, searched, setting


def random_cczs(wires, count, seed):
    factors = np.random.default_rng(seed).integers(1, 1 << wires, (count, 3))
    return [tuple(ccz) for ccz in factors.tolist()]


@pytest.mark.parametrize("seed", range(8))
def test_a_recovered_form_and_its_gadgets_have_the_same_signature(seed):
    start = polynomial(random_cczs(9, 1 + seed, seed), loose=[3, 64][: seed % 3], wires=9)
    form = cubic.recover_form(start)
    assert form.cost <= len(start)
    assert same_signature(start, form.expanded())
    assert same_signature(start, cubic.to_gadgets(form))


def test_cczs_are_recovered_behind_cnots():
    cczs = [(1 << k, 2 << k, 4 << k) for k in range(0, 75, 3)]
    form = cubic.recover_form(scrambled(polynomial(cczs), 300))
    assert (len(form.cczs), len(form.rest)) == (25, 0)


def test_a_chain_takes_six_gadgets_a_ccz_or_four_with_a_common_factor():
    apart = [(1 << k, 2 << k, 4 << k) for k in range(0, 15, 3)]
    shared = [(1, 2 << k, 4 << k) for k in range(0, 10, 2)]
    assert len(cubic.to_gadgets(cubic.form_of(15, apart))) == 6 * 5 + 1
    assert len(cubic.to_gadgets(cubic.form_of(15, shared))) == 4 * 5 + 3


def test_each_rule_of_the_library_keeps_the_signature_and_gains_what_it_says():
    rules, rng = cubic.rules_of(setting().library), np.random.default_rng(0)
    assert {"ccz-flip", "ccz-plus", "ccz-share-two"} <= {rule.name for rule in rules}
    for rule in rules:
        left = [tuple(1 << variable for variable in ccz) for ccz in rule.left]
        start, rule_set = cubic.form_of(70, left), cubic.RuleSet([rule])
        walk = cubic.Rewriter(start, rng)
        walk.rewrite(rule_set, 100_000, most=1)
        assert rule_set.hits.tolist() == [1], rule.name
        assert len(walk) <= len(left) - rule.gain
        assert same_signature(start.expanded(), walk.form.expanded())


@pytest.mark.parametrize(("n", "modulus", "rank"), [(2, 0, 3), (3, 0, 6), (4, 0b10011, 9)])
def test_the_walk_finds_the_known_ranks(n, modulus, rank):
    start = polynomial(schoolbook(n, modulus=modulus))
    search = searched(Flips(), start, objective="ccz")
    assert (len(search.form.cczs), len(search.form.rest)) == (rank, 0)
    assert same_signature(start, search.form.expanded())
    assert search.tallies["ccz-flip"].hits


def test_for_t_gates_the_result_is_taken_only_if_it_gains_or_is_a_restart():
    start = polynomial(schoolbook(4, modulus=0b10011))
    assert len(searched(Flips(), start).polynomial) <= 6 * 9 + 1 < len(start)
    tight = PhasePolynomial.of(6, [1, 2, 3, 4, 5, 6, 15, 23, 31, 39, 47, 55, 63])
    assert searched(Flips(), tight).polynomial is tight
    assert same_signature(tight, searched(Flips(restart=True), tight).polynomial)


def test_the_objective_ccz_writes_whole_cczs(tmp_path):
    circuit = phage.generate_circuit("gf", 5)
    result = phage.optimize(circuit, objective="ccz")
    assert (result.cczs, result.t_count, result.verified) == (13, 7 * 13, "proved")
    phage.save(result.circuit, tmp_path / "out.qasm")
    assert phage.verify(circuit, phage.load(tmp_path / "out.qasm")).evidence == "proved"
