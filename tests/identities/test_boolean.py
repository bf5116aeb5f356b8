"""The language of Boolean identities, against Python's integers and against brute force."""

import pickle
import random
import re
import subprocess
import sys
from collections import Counter
from textwrap import dedent

import pytest

import phage
from phage.errors import InputError
from phage.identities import UnprovedError, check_files, load_library, parse_identity
from phage.identities.boolean.deciding import decide_at
from phage.identities.boolean.induction import failures_by_induction
from phage.identities.boolean.instances import instance_of
from phage.identities.language.kinds import read_definitions
from phage.views.xag import evaluated

MAJORITY = """
    name: my-majority
    wires: a, b, c
    left: m = a*b + b*c + a*c
    right: |
      u = a + c
      m = u*(b + c) + c
"""
ADDER = """
    name: my-adder
    wires: A[n], B[n], cin
    left: S = bits(A + B + cin, n + 1)
    right: |
      c = cin
      each a, b in zip(A, B):
        s = a + b + c
        c = (a + c)*(b + c) + c
      S = [s, c]
"""
COUNTER = """
    name: my-counter
    wires: A[n]
    left: W = bits(count(A), width(n))
    right: |
      if n <= 1: W = A
      else:
        P = [A, bits(0, 1 - n % 2)]
        s = P[0]
        each a, b in zip(P[1::2], P[2::2]):
          carry = (a + s)*(b + s) + s
          s = s + a + b
        H = use my-counter(carry)
        W = [s, H]
"""
SHIFTER = """
    wires: A[n], S[k]
    where: n == 2^k
    left: Y = bits([A, A] >> S, n)
    right: |
      Y = A
      each i in range(k):
        each a, b in zip(Y, [Y[2^i:], Y[:2^i]]): y = a + S[i]*(a + b)
        Y = y
"""
KARATSUBA = """
    numbers: a0, a1, b0, b1, h
    left: p = (a0 + h*a1)*(b0 + h*b1)
    right: |
      low = a0*b0
      high = a1*b1
      p = low + h*((a0 + a1)*(b0 + b1) - low - high) + h^2*high
"""
CHAINS = {
    "adder": ADDER,
    "less": """
        wires: A[n], B[n]
        left: c = holds(A < B)
        right: |
          c = 0
          each a, b in zip(A, B): c = (a + c + 1)*(b + c) + c
    """,
    "from the top": """
        wires: A[n], B[n]
        left: |
          less = holds(A < B)
          same = holds(A == B)
        right: |
          less = 0
          same = 1
          each a, b in zip(reversed(A), reversed(B)):
            less = less + same*(a + 1)*b
            same = same*(a + b + 1)
    """,
    "maximum": """
        wires: A[n], B[n]
        left: M = bits(A + holds(A < B)*(B - A), n)
        right: |
          c = 0
          each a, b in zip(A, B): c = (a + c + 1)*(b + c) + c
          each a, b in zip(A, B): M = a + c*(a + b)
    """,
    "before": """
        wires: A[n], r
        left: |
          p = 0
          each a in zip(A): p = p + r*a*before(a)
          q = A + r
        right: |
          u = 0
          q = 0
          each a in A:
            u = u + a*q
            q = q + a
          p = r*u
          q = q + r
    """,
    "given": """
        wires: A[n], B[n]
        given: holds(A >= B)
        left: D = bits(A - B, n + 1)
        right: |
          c = 0
          each a, b in zip(A, B):
            d = a + b + c
            c = (a + c + 1)*(b + c) + c
          D = [d, 0]
    """,
    "shifted": """
        wires: A[n]
        left: T = bits(3*A, n + 2)
        right: |
          c = 0
          last = 0
          each a in A:
            t = a + last + c
            c = (a + c)*(last + c) + c
            last = a
          T = [t, last + c, last*c]
    """,
}


def value_of(network, number):
    values = evaluated(network, [number >> wire & 1 for wire in range(network.inputs)], 1)
    return sum(values[literal] << place for place, literal in enumerate(network.outputs))


def program_of(text):
    (program,), problems = read_definitions(dedent(text), "text")
    assert not problems
    return program


def test_both_sides_as_networks():
    sides = parse_identity(MAJORITY).at()
    assert (sides.left.ands, sides.right.ands, sides.given) == (3, 1, None)
    assert [value_of(sides.right, x) for x in range(8)] == [x.bit_count() > 1 for x in range(8)]


@pytest.mark.parametrize(
    "expression",
    [
        *("A + B", "A - 3*B", "A*B - 5", "(A - B)*(B - 2)", "-A", "A << 2", "A >> 1"),
        *("A >> B", "(A - 4) >> B", "A << B", "(A - B) << B", "signed(A)*B", "count(A) - B"),
        *(f"holds(A - 1 {sign} 2*B)" for sign in ("<", "<=", "==", "!=", ">", ">=")),
        "holds(1 < A <= 5 and not B == 2 or A == 0)",
    ],
)
def test_arithmetic_is_that_of_python(expression):
    program = program_of(
        f"wires: A[3], B[2]\nleft: Y = bits({expression}, 7)\nright: Y = bits(0, 7)"
    )
    instance = instance_of(program, {})
    functions = {"holds": int, "count": int.bit_count, "signed": lambda a: a - 8 * (a > 3)}
    for x in range(32):
        values = evaluated(instance.network, [x >> wire & 1 for wire in range(5)], 1)
        found = sum(values[literal] << place for place, literal in enumerate(instance.left["Y"]))
        assert found == eval(expression, functions | {"A": x & 7, "B": x >> 3}) % 128


@pytest.mark.parametrize("name", CHAINS)
def test_chains_are_proved_for_all_sizes(name, verdict):
    assert verdict(CHAINS[name]).reason.startswith("for all n")


@pytest.mark.parametrize("name", CHAINS)
def test_induction_agrees_with_truth_tables_on_mutants(name):
    head, right = CHAINS[name].split("right:")
    places = [i for i, c in enumerate(right) if c in "+*01"]
    swaps, refuted = {"+": "*", "*": "+", "0": "1", "1": "0"}, 0
    for place in places:
        program = program_of(
            f"{head}right:{right[:place]}{swaps[right[place]]}{right[place + 1 :]}"
        )
        failures = failures_by_induction(program)
        wrong = [n for n in range(5) if decide_at(instance_of(program, {"n": n})).difference]
        assert wrong[: len(failures.first)] == [n for n in failures.first if n < 5]
        assert failures.recur or wrong == failures.first
        refuted += bool(wrong)
    assert refuted > len(places) // 2


def test_a_chain_that_fails_only_when_long(verdict):
    found = verdict("""
        wires: A[n]
        left: y = 0
        right: |
          p = 0
          q = 0
          r = 0
          s = 0
          y = 0
          each a in A:
            y = y + a*p*q*r*s
            s = s + a*p*q*r
            r = r + a*p*q
            q = q + a*p
            p = p + a
    """)
    assert (found.status, found.counterexample.values) == ("refuted", {"n": 16})
    assert found.counterexample.state == {"A": "1" * 16}


def test_a_long_adder_adds():
    right, rng = parse_identity(ADDER).at(n=100).right, random.Random(0)
    a, b = rng.getrandbits(100), rng.getrandbits(100)
    assert right.ands == 100 and value_of(right, a | b << 100 | 1 << 200) == a + b + 1


def test_a_counter_is_proved_at_each_size():
    counter = parse_identity(COUNTER)
    assert counter.judgement.reason.startswith("at n = 0 to 14, by truth tables, and at any other")
    assert counter.at(n=201).right.ands == 201 - (201).bit_count()
    assert decide_at(instance_of(counter.entry.program, {"n": 40})).method.endswith("polynomials")


def test_a_shifter_is_proved_by_sat():
    shifter = parse_identity(SHIFTER)
    assert shifter.at(n=32, k=5).right.ands == 4 * 32 + 16  # the last row shares its ANDs
    with pytest.raises(InputError, match="not claimed for n = 5, k = 5"):
        shifter.at(n=5, k=5)


def test_a_size_that_fails_is_refused_with_a_smallest_input():
    wrong = parse_identity(COUNTER + "        if n == 20: W = [s + A[3]*A[17], H]\n")
    assert wrong.at(n=19).right.ands == 16
    with pytest.raises(UnprovedError, match="n = 20, on the input A = 00010000000000000100, W is"):
        wrong.at(n=20)


def test_loops_over_pairs_and_subsets(verdict):
    assert (
        verdict("""
        wires: S[n], r
        left: |
          m = 0
          each a, b in S + r: m = m + a*b
          o = holds(S > 0)
        right: |
          m = r*S
          each U[2] in S: m = m + U[0]*U[1]
          o = 1
          each a in S + r - r: o = o*(a + 1)
          o = o + 1
    """).status
        == "proved"
    )


def test_reuse_takes_the_same_side():
    library = load_library(
        (),
        [
            MAJORITY,
            """
        name: twice
        wires: a, b, c, d, e
        left: |
          let t = a*b + b*c + a*c
          m = use my-majority(t, d, e)
        right: |
          u = use my-majority(a, b, c)
          m = use my-majority(u, d, e)
    """,
        ],
    )
    sides = library.boolean["twice"].at()
    assert (sides.left.ands, sides.right.ands) == (6, 2)


def test_numbers():
    karatsuba = parse_identity(KARATSUBA)
    assert karatsuba.judgement.reason.startswith("for all integers a0, a1, b0, b1, h")
    assert karatsuba.outputs == ("p",) and karatsuba.right[0] == ("low", ("*", "a0", "b0"))


def test_they_stand_apart_from_the_gadgets():
    library = pickle.loads(pickle.dumps(load_library(None, [MAJORITY, ADDER])))
    assert library.own == ("my-majority", "my-adder") and not library.user_names
    assert "my-adder" not in library and library.boolean["my-adder"].at(n=2).right.ands == 2
    with pytest.raises(InputError, match="acts only in the pass 'logic'"):
        library.named("my-adder")


def test_an_installed_one_is_proved_before_it_is_used(write):
    library = load_library([write(MAJORITY.replace("+ c) + c", "+ c)")).parent])
    with pytest.raises(UnprovedError, match="a = 0, b = 0, c = 1, m is 0 on the left"):
        library.boolean["my-majority"].at()


@pytest.mark.parametrize("asked", ["", ".boolean"])
def test_they_are_read_when_asked_for_and_proved_when_used(asked, write):
    code = f"import sys, phage.identities as i; i.load_library(sys.argv[1:]){asked}"
    folder = write(COUNTER + "    doc: New to the cache.").parent
    command = [sys.executable, "-c", f"{code}; print(*sys.modules)", folder]
    modules = set(subprocess.check_output(command, text=True).split())
    assert ("phage.identities.language.programs" in modules) == bool(asked)
    assert not {"sympy", "pysat", "phage.identities.boolean.deciding"} & modules


def test_commands(cli, write):
    path = write(ADDER)
    assert "proved for all n, by induction; takes 4 ANDs" in cli("identities", "check", path).out
    assert "my-adder: takes 4 ANDs" in cli("identities", "list", "--identities", path).out
    assert "c = (a + c)*(b + c) + c" in cli("identities", "show", path).out
    assert r"(a + c)\cdot (b + c)" in cli("identities", "show", path, "--latex").out
    assert "S[2] (right)" in cli("draw", path, "--size", "n=2").out
    assert phage.draw(parse_identity(MAJORITY)).caption.endswith("left, 1 AND on the right")


def test_no_mangled_file_ends_in_a_traceback():
    rng, texts = random.Random(0), [COUNTER, SHIFTER, KARATSUBA, *CHAINS.values()]
    words = re.compile(r"\w+|[^\s\w]")
    pool = sorted({word for text in texts for word in words.findall(text)} | {"[]", "-1", "99"})
    statuses = Counter()
    for _ in range(400):
        text = rng.choice(texts)
        start, end = rng.choice(list(words.finditer(text))).span()
        try:
            mangled = (
                text[:start] + rng.choice(["", rng.choice(pool), rng.choice(pool)]) + text[end:]
            )
            statuses.update(verdict.status for verdict in check_files([mangled], ()))
        except InputError:
            statuses["refused"] += 1
    assert statuses.keys() >= {"proved", "refuted", "refused"}
