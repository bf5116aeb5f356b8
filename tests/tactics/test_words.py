"""Identities on words find arithmetic by what it computes, and each result is proved."""

import pytest

import phage
from arithmetic import Design

CASES = {
    "ripple adder": ((24, 24), Design.ripple, 24),
    "prefix adder": ((24, 24), Design.sklansky, 24),
    "comparator tree": ((20, 20), lambda d, a, b: [d.less(a, b)], 20),
    "counter": ((63,), Design.count, 63 - 6),
    "priority": ((32,), Design.last_one, 31),
    "rotator": ((16, 4), Design.rotated_by_pairs, 16 * 4),
    "tree multiplier": ((12, 12), Design.product, 2 * 12 * 12 - 12),
    "array multiplier": ((12, 12), Design.array_product, 2 * 12 * 12 - 12),
    "Karatsuba": ((32, 32), Design.product, 3 * (2 * 32 * 32) // 4),
}
"""The widths, the design, and the ANDs of the textbook's way."""


def by_words(circuit, **options):
    return phage.optimize(circuit, "greedy(words)", **options)


@pytest.mark.parametrize("name", CASES)
def test_a_disguised_design_comes_to_the_textbook_count(name):
    widths, make, ands = CASES[name]
    design = Design(*widths, seed=1)
    result = by_words(design.oracle(make(design, *design.words)))
    assert result.verified == "proved"
    assert result.ands <= ands


@pytest.mark.parametrize("seed", range(3))
def test_a_chain_of_comparisons_takes_an_and_for_each_bit(seed):
    design = Design(20, 20, seed=seed)
    result = phage.optimize(design.oracle([design.less(*design.words, is_tree=False)]))
    assert (result.ands, result.verified) == (20, "proved")


def test_an_adder_with_one_wrong_gate_is_not_taken_for_an_adder():
    design = Design(24, 24)
    a, b = design.words
    total = [*design.sklansky(a, b)]
    rare = a[0]
    for bit in (*a[1:], *b):
        rare = design.and_(rare, bit)
    total[20] = design.xor(total[20], rare)
    result = by_words(design.oracle(total))
    assert result.verified == "proved"
    assert result.ands > 24


def test_without_its_identity_a_family_is_not_found():
    design = Design(32)
    circuit = design.oracle(design.last_one(*design.words))
    whole = by_words(circuit)
    credited = [name for name in whole.credit if "and" not in name.split("-")]
    assert credited
    assert by_words(circuit, without=credited, verify=False).ands > whole.ands
