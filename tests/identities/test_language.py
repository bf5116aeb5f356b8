import pytest
from sympy import Symbol, pi

from phage.errors import InputError
from phage.identities import check_files, load_library


@pytest.mark.parametrize(
    "text",
    [
        "wires: [a, b]\nleft: ['cz(a, b)']\nright: cs(a, b)^2",
        "wires: a, b\nleft: gadget(a ⊕ b; 0.25*π)\nright: gadget((b + a); 2**-2 * pi)",
        "wires: a\nleft: gadget(a; 2*pi)\nright:",
        "wires: a\nangles: θ\nidentity: |\n  gadget(a; θ)  # a comment:\n  gadget(a; θ)^-1",
        "wires: a, b\nidentity: use fusion(a + b; pi/3, 1)",
        "wires: a, b, c, d\nidentity: use ccz-share-two(a + b, b, c + d, a)^3",
        "wires: a, b, c, d, e\nidentity: use five-wire-nests(a, b, c, d, e; 1, 0, 0, 1, 0, 0)",
        "wires: A[n], B[n]\nleft: 'each a in A: gadget(B; pi/8)'\nright: gadget(B; n*pi/8)",
        "wires: A[n], B[m], C[k]\nidentity: use spider-nest(A + B + C)",
        "wires: A[n], B[m]\nleft: 'each a in A, b in B: cz(a, b)'\nright: cz(A, B)",
        "wires: S[n]\nleft: 'each a in S: gadget(a; pi)'\nright: gadget(S; pi)",
        "wires: S[n]\nwhere: n % 6 == 0\nidentity: gadget(S; n*pi/3)",
        "wires: S[n], T[m]\nwhere: n == 2*m + 1\nidentity: gadget(S; (n - 2*m - 1)*pi/7)",
        "wires: S[n]\nwhere: [n >= 1, n <= 4]\nidentity: gadget(S; 24*pi/n)",
        "wires: S[n]\nwhere: n >= 3\nidentity: gadget(S; 2^n*pi/4)",
        "wires: S[n]\nwhere: n >= 4\nidentity: 'each U[k] in S: gadget(U; pi/4)'",
        "wires: S[n]\nwhere: n <= 2\nidentity: 'each a, b, c in S: gadget(a + b + c; 1)'",
        "wires: S[n]\nwhere: not (n < 8 or n > 8)\nidentity: gadget(S; n*pi/4)",
    ],
)
def test_true_claims_are_proved(text, verdict):
    assert verdict(text).status == "proved"


@pytest.mark.parametrize(
    ("text", "values", "state", "phase"),
    [
        ("where: n >= 1000000\nidentity: gadget(S; pi/4)", 10**6, "1^1 0^999999", "pi/4"),
        ("where: n <= 5 and n > 0\nidentity: gadget(S; 24*pi/n)", 5, "10000", "4*pi/5"),
        ("where: n > 0\nidentity: gadget(S; 120*pi/n)", 7, "1000000", "-6*pi/7"),
        ("identity: gadget(S; 16*pi/2^n)", 4, "1000", "pi"),
        ("where: n*n > 10\nidentity: gadget(S; pi)", 4, "1000", "pi"),
        ("where: n >= 9\nidentity: cphase(all S; pi)", 9, "1" * 9, "pi"),
        ("where: n >= 5\nidentity: use next-level-nest(S)^(1/2)", 5, "11111", "pi"),
        ("identity: gadget(S; 6.283185307179586)", 1, "1", "3141592653589793/500000000000000"),
    ],
)
def test_false_claims_get_their_smallest_counterexample(text, values, state, phase, verdict):
    example = verdict(f"wires: S[n]\n{text}").counterexample
    assert (example.values, example.state, example.phase) == ({"n": values}, {"S": state}, phase)


def test_a_nest_at_any_angle_fails_only_at_degree_four(verdict):
    found = verdict("""
        wires: S[n]
        angles: t
        identity: |
          each a in S:       gadget(a; (n-2)*(n-3)*t/2)
          each a, b in S:    gadget(a + b; -(n-3)*t)
          each a, b, c in S: gadget(a + b + c; t)
          gadget(S; -t)
    """)
    assert (found.counterexample.state, found.counterexample.phase) == ({"S": "1111"}, "8*t")
    assert not found.missing


@pytest.mark.parametrize(
    "text",
    [
        "identity: gadget(S; 2*pi*(n^2 + 3*n + 2)/(n + 1))",
        "where: n*n > 10\nidentity: gadget(S; 2*pi)",
        "identity: 'each U[k] in S: gadget(U; 2*k*pi)'",
        "identity: 'each U[k] in S, a in U: gadget(a; 2*pi)'",
        "identity: 'each U[k] in S: gadget(S; 2*pi)'",
        "identity: gadget(S; 2^100*pi/2^n)",
    ],
)
def test_holding_at_small_sizes_is_not_a_proof(text, verdict):
    assert verdict(f"wires: S[n]\n{text}").status == "undecided"


def test_the_missing_clifford_is_written_for_the_left_side(verdict):
    found = verdict("wires: a, S[2]\nleft: gadget(a + S; pi/2)\nright: gadget(a; pi/2)")
    assert "Add to 'left'" in str(found)
    assert found.missing == (
        "each b in S: gadget(b; -pi/2)",
        "each b in S: cz(a, b)",
        "each b, c in S: cz(b, c)",
    )


def test_instances_cover_the_allowed_sizes_and_members(write):
    path = write("""
        wires: S[n], T[m]
        family: p in {1, -1}
        where: n > m
        sizes: {n: [3, 4], m: [1, 3]}
        identity: use spider-nest(S + T)^p
    """)
    instances = load_library(None, [path])["claim"].instances()
    sizes = [(3, 1), (4, 1), (4, 3)]
    labels = [f"claim[n={n},m={m},p={p}]" for n, m in sizes for p in (1, -1)]
    assert [instance.label for instance in instances] == labels
    assert [len(instance.odd) for instance in instances[::2]] == [15, 16, 36]


def test_without_sizes_the_least_are_compiled(write):
    path = write("wires: S[n]\nwhere: n >= 5\nidentity: use spider-nest(S)")
    assert [i.label for i in load_library(None, [path])["claim"].instances()] == ["claim[n=5]"]


def test_cczs_keep_their_sides_and_order():
    (instance,) = load_library()["ccz-share-two"].instances()
    assert (instance.left_cczs, instance.right_cczs) == (((1, 2, 4), (1, 2, 8)), ((1, 2, 12),))


def test_gadgets_at_given_sizes():
    library = load_library()
    angles = library["spider-nest"].gadgets({"n": 6}).angles
    assert [angles[mask] for mask in (1, 3, 7, 63)] == [-pi / 2, -3 * pi / 4, pi / 4, -pi / 4]
    assert library["fusion"].gadgets({"n": 2}, "right") == (
        ("S[1]", "S[2]"),
        {3: Symbol("alpha") + Symbol("beta")},
    )
    assert library["five-wire-nests"].gadgets({"p0": 1, "p5": 0}).angles[31] == -pi / 4


@pytest.mark.parametrize(
    ("values", "message"),
    [({"n": 3}, "not claimed at n = 3"), ({"m": 4}, "no size or choice"), ({"n": 99}, "range")],
)
def test_gadgets_refuse_other_sizes(values, message):
    with pytest.raises(InputError, match=message):
        load_library()["spider-nest"].gadgets(values)


def test_the_agreed_samples(shared):
    verdicts = check_files([shared / "identities"])
    assert {verdict.name: verdict.status for verdict in verdicts} == {
        "karatsuba": "proved",
        "spider-nest": "proved",
        "wrong-nest": "refuted",
    }
    assert verdicts[-1].counterexample.values == {"n": 5}
