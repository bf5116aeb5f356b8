"""`zip`, `before`, `binomial` and subsets of a fixed size."""

import random
from collections import Counter
from itertools import combinations, product

import pytest

from phage.identities import check_files, load_library

PIECES = {
    "each a, b in zip(A, B): cphase(a, b; @)": lambda a, b: sum(map(min, a, b)),
    "each a, b in zip(A, B): gadget(a + b; @)": lambda a, b: sum(map(int.__xor__, a, b)),
    "each a in A: gadget(a; @)": lambda a, b: sum(a),
    "each b in zip(B): gadget(before(b); @)": lambda a, b: sum(
        sum(b[:i]) % 2 for i in range(len(b))
    ),
    "each a, b in zip(A, B): gadget(a*before(b) + 1; @)": lambda a, b: (
        -sum(x & sum(b[:i]) for i, x in enumerate(a))
    ),
    "each a in zip(A), c in before(a): cphase(a, c; @)": lambda a, b: sum(
        map(min, combinations(a, 2))
    ),
}
FACTORS = {
    "1": lambda k: 1,
    "(k-1)": lambda k: k - 1,
    "binomial(k, 3)": lambda k: k * (k - 1) * (k - 2) // 6,
}


def first_failure(terms, sizes):
    for k in sizes:
        states = product(product((0, 1), repeat=k), repeat=2)
        if any(sum(n * f(k) * count(*state) for n, f, count in terms) % 8 for state in states):
            return k
    return None


def test_verdicts_agree_with_brute_force(verdict):
    rng, seen = random.Random(2), Counter()
    for _ in range(24):
        lines, terms, step = [], [], rng.choice([1, 1, 2])
        for text in ["each a in zip(A): gadget(a; 0)", *rng.sample(list(PIECES), 2)]:
            name, eighths = rng.choice(list(FACTORS)), rng.choice([2, 4, 8, 8, 8])
            lines.append(text.replace("@", f"{eighths}*{name}*pi/4"))
            terms += [(eighths, FACTORS[name], PIECES[text])] if text in PIECES else []
        body = "".join(f"  {line}\n" for line in lines)
        found = verdict(f"wires: A[k], B[k]\nwhere: k % {step} == 0\nidentity: |\n{body}")
        example, expected = found.counterexample, first_failure(terms, range(0, 5, step))
        seen[found.status] += 1
        if expected is None:
            assert found.status == "proved" or example.values["k"] > 4, body
            continue
        a, b = (tuple(map(int, example.state[name])) for name in "AB")
        assert example.values == {"k": expected}, body
        assert sum(n * f(expected) * count(a, b) for n, f, count in terms) % 8, body
    assert min(seen["proved"], seen["refuted"]) >= 5


@pytest.mark.parametrize(
    ("statement", "size"),
    [
        ("each a in zip(A): gadget(a; binomial(k, 9)*pi)", 9),
        ("each a in zip(A): gadget(a; binomial(k, 7)*x)", 7),
        ("each a in zip(A), U[5] in before(a): gadget(a; pi)", 6),
        ("each a in zip(A): use counted(before(a))", 8),
        ("each a in zip(A): gadget(A; 2*pi/3)^(k-1)", 2),
    ],
)
def test_a_late_failure_is_found(statement, size, write):
    counted = "name: counted\nwires: S[n]\nidentity: gadget(S; binomial(n, 7)*pi)\n---\n"
    path = write(f"{counted}wires: A[k]\nangles: x\nidentity: '{statement}'")
    assert check_files([path])[1].counterexample.values == {"k": size}


def test_symbolic_angles_are_proved_for_all_sizes(verdict):
    found = verdict("""
        wires: A[k], B[k]
        angles: x
        left: "each a in A + B: gadget(a; x)"
        right: |
          each a, b in zip(A, B):
            gadget(a + b; x)
            gadget(a*b; 2*x)
    """)
    assert (found.status, found.reason) == ("proved", "for all k, x")


@pytest.mark.parametrize(
    ("wires", "statement"),
    [
        ("A[k], S[n]", "each a in zip(A): cz(a, S)^2"),
        ("A[k]", "each a in zip(A): gadget(a; 2^k*2*pi)"),
        ("r, A[k]", "each a in zip(A + r): gadget(a; 2*pi)"),
    ],
)
def test_what_the_bound_does_not_cover_is_undecided(wires, statement, verdict):
    assert verdict(f"wires: {wires}\nidentity: '{statement}'").status == "undecided"


def test_cczs_with_one_control_take_4k_plus_3():
    identity = load_library()["shared-control"]
    for k in (1, 2, 9, 31):
        angles = identity.gadgets({"k": k}, "right").angles.values()
        assert sum(angle.as_coeff_Mul()[0].q == 4 for angle in angles) == 4 * k + 3


def test_the_nest_can_be_written_with_binomials_and_subsets(verdict):
    found = verdict("""
        wires: S[n]
        left: gadget(S; pi/4)
        right: |
          each U[1] in S: gadget(U; binomial(n - 2, 2)*pi/4)
          each U[2] in S: gadget(U; -binomial(n - 3, 1)*pi/4)
          each U[3] in S: gadget(U; pi/4)
    """)
    assert found.status == "proved"
