"""Generated claims, each written twice: in the language, and as a function of the wires' bits."""

import random
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb, prod
from typing import NamedTuple

import pytest
from sympy import Rational, pi

from phage.identities import load_library
from phage.identities.language.notation import angle_text, reduced

LARGEST = 7


class Piece(NamedTuple):
    text: str
    """Statements, with @ for an angle."""
    count: Callable
    """How many times the angle is applied, given the bits of r, S and T."""


def subsets(bits):
    return (part for size in range(len(bits) + 1) for part in combinations(bits, size))


def odd(bits):
    return sum(bits) % 2


def nest(bits):
    n, counts = len(bits), [sum(map(odd, combinations(bits, k))) for k in (1, 2, 3)]
    return (n - 2) * (n - 3) // 2 * counts[0] - (n - 3) * counts[1] + counts[2] - odd(bits)


PIECES = [
    Piece("gadget(r; @)", lambda r, s, t: r),
    Piece("gadget(S; @)", lambda r, s, t: odd(s)),
    Piece("gadget(S + T + r; @)", lambda r, s, t: odd((r, *s, *t))),
    Piece("each a in S: gadget(a; @)", lambda r, s, t: sum(s)),
    Piece("each a in S: gadget(r; @)", lambda r, s, t: r * len(s)),
    Piece("each a in S: gadget(S - a; @)", lambda r, s, t: sum(odd(s) ^ a for a in s)),
    Piece("each a in S + r: gadget(a + T; @)", lambda r, s, t: sum(a ^ odd(t) for a in (r, *s))),
    Piece(
        "each a, b in S + T: gadget(a + b; @)",
        lambda r, s, t: sum(map(odd, combinations(s + t, 2))),
    ),
    Piece(
        "each a, b, c in S + r: gadget(a + b + c; @)",
        lambda r, s, t: sum(map(odd, combinations((r, *s), 3))),
    ),
    Piece(
        "each a in S, b in S: gadget(a + b + r; @)",
        lambda r, s, t: sum(a ^ b ^ r for a, b in product(s, s)),
    ),
    Piece(
        "each a in S, b in S - a: cphase(a, b + S; @)",
        lambda r, s, t: sum(a & (b ^ odd(s)) for a, b in permutations(s, 2)),
    ),
    Piece("each a, b in S: cphase(r, a, b; @)", lambda r, s, t: r * comb(sum(s), 2)),
    Piece("each a in S, b in T: cphase(a, b; @)", lambda r, s, t: sum(s) * sum(t)),
    Piece("ccz(S, T, r + S)^(@)", lambda r, s, t: odd(s) & odd(t) & (r ^ odd(s))),
    Piece("cphase(r, all S; @)", lambda r, s, t: r * prod(s)),
    Piece(
        "each U[k] in S: gadget(U + r; (-1)^k * @)",
        lambda r, s, t: sum((-1) ** len(u) * (odd(u) ^ r) for u in subsets(s)),
    ),
    Piece(
        "each U[k] in T: gadget(T - U; 2^k * @)",
        lambda r, s, t: sum(2 ** len(u) * (odd(t) ^ odd(u)) for u in subsets(t)),
    ),
    Piece("use spider-nest(S + r)^(4*@)", lambda r, s, t: nest((r, *s))),
    Piece("use spider-nest(S + T)^(4*@)", lambda r, s, t: nest(s + t)),
]
FACTORS = {
    "1": lambda n, m: 1,
    "n": lambda n, m: n,
    "(n-1)*(n-2)/2": lambda n, m: (n - 1) * (n - 2) // 2,
    "(n-m)": lambda n, m: n - m,
    "n*(n+1)*m": lambda n, m: n * (n + 1) * m,
    "2^m": lambda n, m: 2**m,
}
CONDITIONS = [
    "n >= 0",
    "n >= 3",
    "n % 2 == 0",
    "n == m",
    "n > m and m >= 1",
    "n % 4 == 1 and m % 2 == 0",
    "n + m >= 4",
    "1 <= n <= 2 or m == 3",
]


def random_claim(rng):
    """The text, the condition, and the phase in units of π."""
    lines, terms = [], []
    for piece in rng.sample(PIECES, rng.randint(1, 3)):
        factor = rng.choice(list(FACTORS))
        scale = Fraction(rng.choice([1, -1, 3]), 4) * rng.choice([1, 2, 2, 4, 4, 4, 8, 8])
        scale /= rng.choice([1] * 9 + [3])
        unit = "" if "^(" in piece.text else "*pi"
        lines.append(piece.text.replace("@", f"({scale})*{factor}{unit}"))
        terms.append((scale, FACTORS[factor], piece.count))
    condition = rng.choice(CONDITIONS)
    text = f"wires: r, S[n], T[m]\nwhere: {condition}\nidentity: |\n  " + "\n  ".join(lines)

    def phase(r, s, t):
        return sum(c * factor(len(s), len(t)) * count(r, s, t) for c, factor, count in terms) % 2

    return text + "\n", condition, phase


def states(n, m):
    """One of each weight, which is enough since every piece is symmetric."""
    for r, u, v in product(range(2), range(n + 1), range(m + 1)):
        yield r, (1,) * u + (0,) * (n - u), (1,) * v + (0,) * (m - v)


def smallest_failure(condition, phase):
    for total in range(LARGEST + 1):
        for n, m in zip(range(total + 1), range(total, -1, -1), strict=True):
            if eval(condition, {"n": n, "m": m}) and any(phase(*s) for s in states(n, m)):
                return {"n": n, "m": m}
    return None


def bits_of(example):
    r, s, t = (tuple(map(int, text.replace("(empty)", ""))) for text in example.state.values())
    return r[0], s, t


@pytest.mark.parametrize("seed", range(2))
def test_verdicts_agree_with_brute_force(seed, verdict):
    rng, seen = random.Random(seed), Counter()
    for _ in range(30):
        text, condition, phase = random_claim(rng)
        found, smallest = verdict(text), smallest_failure(condition, phase)
        seen[found.status, bool(found.missing)] += 1
        example = found.counterexample
        if smallest:
            assert example.values == smallest, text
        else:
            assert example is None or sum(example.values.values()) > LARGEST, text
        if example:
            expected = phase(*bits_of(example))
            assert expected and example.phase == angle_text(reduced(Rational(expected))), text
        if found.missing:
            assert (
                verdict(text + "".join(f"  {line}\n" for line in found.missing)).status == "proved"
            )
    assert min(seen["proved", False], seen["refuted", False], seen["refuted", True]) >= 3
    assert seen["undecided", False] <= 2


@pytest.mark.parametrize("piece", PIECES, ids=lambda piece: piece.text)
def test_expansions_agree_with_brute_force(piece, write):
    line = piece.text.replace("@", "1/8" if "^(" in piece.text else "pi/8")
    path = write(f"wires: r, S[n], T[m]\nleft: '{line}'\nright: '{line}'")
    gadgets = load_library(None, [path])["claim"].gadgets({"n": 3, "m": 2}, "left")
    assert gadgets.wires == ("r", "S[1]", "S[2]", "S[3]", "T[1]", "T[2]")
    for state in range(64):
        bits = tuple(state >> wire & 1 for wire in range(6))
        total = sum(a / pi for mask, a in gadgets.angles.items() if (mask & state).bit_count() % 2)
        assert (total - Rational(piece.count(bits[0], bits[1:4], bits[4:]), 8)) % 2 == 0


def test_products_of_cczs_agree_with_their_truth_tables(verdict):
    rng, seen = random.Random(0), Counter()
    for _ in range(60):
        a, b, c, d, e = rng.sample(range(1, 32), 5)
        cczs = [(a, b, c), (a, d, c), (a, b ^ d, rng.choice([c, c, c ^ a, e]))]
        true = not any(
            sum(all((mask & state).bit_count() % 2 for mask in ccz) for ccz in cczs) % 2
            for state in range(32)
        )
        sums = [[" + ".join(f"q{i}" for i in range(5) if m >> i & 1) for m in z] for z in cczs]
        lines = "".join(f"  ccz({', '.join(operands)})\n" for operands in sums)
        found = verdict(f"wires: q0, q1, q2, q3, q4\nidentity: |\n{lines}")
        assert found.status == ("proved" if true else "refuted")
        seen[true] += 1
    assert min(seen[True], seen[False]) >= 10
