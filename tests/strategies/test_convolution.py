"""Products are found from the cubic form alone, and rebuilt with the same signature."""

from itertools import count

import numpy as np
import pytest

import phage
from phage.plugin import PhasePolynomial
from phage_strategies.convolution import Convolution
from phage_strategies.convolution.extract import extract
from phage_strategies.convolution.knapsack import cheapest_cover
from phage_strategies.todd import Todd
from products import polynomial, same_signature, schoolbook, scrambled, searched

AES = 0b100011011


def rebuilt(start, strategy=None, **options):
    search = searched(strategy or Convolution(), start, **options)
    assert same_signature(start, search.polynomial)
    return search


def t_count(start, strategy=None):
    return len(rebuilt(start, strategy).best)


def ccz_count(start, strategy=None):
    form = rebuilt(start, strategy, objective="ccz").form
    assert same_signature(start, form.expanded()) and not len(form.rest)
    return len(form.cczs)


def test_every_modulus_of_degree_five():
    for modulus in range(32, 64):
        start = polynomial(schoolbook(5, modulus=modulus))
        assert t_count(start) < len(start), bin(modulus)
        if modulus & 1:
            assert t_count(start) <= 61 and ccz_count(start) <= 13, bin(modulus)


@pytest.mark.parametrize("seed", range(12))
def test_random_sizes_and_moduli_on_shuffled_wires(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(7, 20))
    modulus = 1 << n | int(rng.integers(1 << n)) | 1
    start = scrambled(polynomial(schoolbook(n, modulus=modulus)), 0, seed)
    assert t_count(start) <= 24 * n


@pytest.mark.parametrize(("n", "m"), [(2, 9), (3, 7), (12, 5), (4, 17), (10, 10)])
def test_factors_of_any_lengths_and_no_modulus(n, m):
    assert ccz_count(scrambled(polynomial(schoolbook(n, m)), 0)) <= 0.8 * n * m


@pytest.mark.parametrize("cnots", [0, 30, 2000])
def test_the_basis_does_not_matter(cnots):
    start = polynomial(schoolbook(8, modulus=AES))
    assert t_count(scrambled(start, cnots)) == t_count(start) < len(start) / 2


def test_a_product_is_found_after_a_search_has_mixed_its_gadgets():
    start = polynomial(schoolbook(8, modulus=AES))
    assert t_count(searched(Todd(), start).best) == t_count(start)


def test_several_products_among_other_gadgets():
    first, second = schoolbook(8, modulus=AES), schoolbook(6, modulus=0b1000011, a=24)
    others = [(1, 1 << 24, 1 << 42), (1 << 9, 1 << 42, 1 << 43)]
    search = rebuilt(scrambled(polynomial(first + second + others, [3 << 42, 1 << 44]), 0))
    assert search.tallies["convolution"].hits == 2
    assert len(search.best) <= t_count(polynomial(first)) + t_count(polynomial(second)) + 16


def test_two_products_that_share_a_factor():
    first = schoolbook(8, modulus=AES)
    second = schoolbook(8, modulus=AES, b=24)
    assert t_count(polynomial(first + second)) <= 2 * t_count(polynomial(first))


def test_where_there_is_no_product_nothing_changes():
    masks = np.random.default_rng(0).integers(1, 1 << 30, 300).tolist()
    start = PhasePolynomial.of(30, masks)
    search = rebuilt(start)
    assert search.polynomial is start and not search.tallies["convolution"].hits


@pytest.mark.parametrize(("n", "cczs"), [(4, 9), (8, 27), (16, 81)])
def test_karatsuba_alone_takes_three_products_for_each_halving(n, cczs):
    assert ccz_count(polynomial(schoolbook(n)), Convolution(karatsuba=True)) == cczs


def test_karatsuba_alone_trades_t_gates_for_cnots():
    circuit = phage.generate_circuit("gf", 32)
    whole, split = (
        phage.optimize(circuit, strategy=f"convolution({option})")
        for option in ("", "karatsuba=true")
    )
    assert whole.t_count < split.t_count and whole.two_qubit_gates > 1.3 * split.two_qubit_gates
    assert whole.verified == split.verified == "proved" and whole.ancillas == 0


def test_variants_differ_and_are_all_right():
    start = polynomial(schoolbook(7, modulus=0b10000011))
    variants = [rebuilt(start, Convolution(vary=True), seed=seed).polynomial for seed in range(6)]
    assert len({frozenset(variant.masks()) for variant in variants}) == 6


def test_toffolis_that_are_already_spelt_out(cli, tmp_path):
    whole, spelt = phage.generate_circuit("gf", 8), tmp_path / "spelt.qasm"
    phage.save(whole, tmp_path / "whole.qc")
    cli("optimize", tmp_path / "whole.qc", "-o", spelt, "--strategy", "fuse")
    assert "ccx" not in spelt.read_text()
    counts = [phage.optimize(c, strategy="convolution").t_count for c in (whole, phage.load(spelt))]
    assert counts[0] == counts[1] < 130


@pytest.mark.parametrize(
    ("left", "right", "reason"),
    [
        ("ccz(a, b, c), ccz(a, b, c)", "ccz(a, d, e), ccz(e, d, a)", "not a schoolbook"),
        ("ccz(a, b, c), ccz(a, b, d)", "ccz(a, b, c + d)", "must multiply either"),
    ],
)
def test_a_scheme_that_is_no_product_is_refused(tmp_path, left, right, reason):
    path, sides = tmp_path / "odd.yaml", f"left: |\n  {left}\nright: |\n  {right}\n"
    path.write_text("tags: [scheme]\nwires: a, b, c, d, e\n" + sides.replace("), ", ")\n  "))
    with pytest.raises(phage.InputError, match=f"'odd'.*{reason}"):
        phage.optimize(phage.generate_circuit("gf", 4), strategy="convolution", identities=[path])


def test_the_knapsack_takes_the_cheapest_cover():
    menus = [[(1, 1.0), (2, 3.0)], [(2, 2.5)], [(3, 6.0), (1, 1.0)]]
    assert cheapest_cover(menus, 4) == [(0, 0), (1, 0), (2, 1)]
    assert cheapest_cover(menus, 7) == [(0, 1), (1, 0), (2, 0)]
    assert cheapest_cover(menus, 8) is None


def test_a_grid_whose_cczs_cancel_is_not_peeled_for_ever():
    start = polynomial([*schoolbook(3, modulus=0b1000), (1 << 1, 1 << 2, 1 << 5)])
    rounds = count()
    products, remainder = extract(start, stopped=lambda: next(rounds) > 100)
    assert next(rounds) < 10
    cczs = [ccz for product in products for ccz in product.cczs()]
    assert same_signature(start, polynomial(cczs, remainder.masks(), start.wires))
