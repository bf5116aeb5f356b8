"""Products, constants and `given`, against truth tables."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from phage import InputError
from phage.circuit.angle import Angle
from phage.identities import load_library

WIRES = "abcd"
TRUE = [
    "wires: a, b, t\ngiven: t = a*b\nleft: cs(a, b)\nright: gadget(t; pi/2)",
    "wires: a, b, t\ngiven: t = a*b\nleft: gadget(t; pi)\nright: cz(a, b)",
    """
    wires: a, b, c, d, t
    given: t = a*b + c*d
    left: ["cs(a, b)", "cs(c, d)"]
    right: ["gadget(t; pi/2)", "gadget(a*b*c*d; pi)"]
    """,
    """
    wires: S[3]
    angles: theta
    left: "each a in S: gadget(a; theta)"
    right: |
      gadget(S; theta)
      each a, b in S: gadget(a*b; 2*theta)
      cphase(all S; -4*theta)
    """,
    """
    wires: a, b, c
    angles: theta
    left: ["gadget(a; theta)", "gadget(b; theta)", "gadget(c; theta)"]
    right: ["gadget(a + b + c; theta)", "gadget((a + b)*(a + c) + a; 2*theta)"]
    """,
    "wires: S[n]\nangles: x\nleft: gadget(S + 1; x)\nright: gadget(S; -x)",
    "wires: r, S[n]\nleft: 'each a in S: gadget(r*a; pi)'\nright: gadget(r*S; pi)",
    "wires: z, S[n]\nangles: x\ngiven: z = 1\nleft: cphase(z, S; x)\nright: gadget(S; x)",
    "wires: a, b\nleft: ['let u = a*b', 'gadget(u; pi)']\nright: gadget(u + 1; pi)",
    "wires: a, b, c\nidentity: use cs-as-gadgets(a*b, c + 1)",
]


@pytest.mark.parametrize("text", TRUE)
def test_true_claims_are_proved_and_can_be_shown(text, write):
    identity = load_library(None, [write(text)])["claim"]
    assert "Proof" in identity.show()
    assert "Proof" in identity.show(latex=True)


def random_function(rng):
    def factor():
        return "(" + " + ".join(rng.sample([*WIRES, "1"], rng.randint(1, 2))) + ")"

    return " + ".join(
        "*".join(factor() for _ in range(rng.randint(1, 2))) for _ in range(rng.randint(1, 2))
    )


def value(text, state):
    return eval(text, {wire: state >> at & 1 for at, wire in enumerate(WIRES)}) % 2


def test_verdicts_and_counterexamples_agree_with_truth_tables(verdict):
    rng, seen = random.Random(1), Counter()
    for _ in range(120):
        given = [(random_function(rng), random_function(rng)) for _ in range(rng.randint(1, 3))]
        terms = [(random_function(rng), rng.choice([1, -1, 2, 3])) for _ in range(2)]
        symbolic = rng.random() < 0.5
        lines = (f"  gadget({f}; {k}*{'x' if symbolic else 'pi/2'})\n" for f, k in terms)
        text = f"wires: a, b, c, d\nangles: x\ngiven: {', '.join(map(' = '.join, given))}\n"
        text += f"identity: |\n{''.join(lines)}"
        states = [s for s in range(16) if all(value(p, s) == value(q, s) for p, q in given)]
        phases = {
            s: sum(k * value(f, s) for f, k in terms) % (99 if symbolic else 4) for s in states
        }
        if not states:
            with pytest.raises(InputError, match="'given' never holds"):
                verdict(text)
            continue
        found = verdict(text)
        seen[found.status] += 1
        assert found.status == ("proved" if len(set(phases.values())) == 1 else "refuted"), text
        if example := found.counterexample:
            state = int("".join(example.state[wire] for wire in reversed(WIRES)), 2)
            assert phases[state] != phases[states[0]], text
    assert min(seen["proved"], seen["refuted"]) >= 15


def test_a_rule_has_its_terms_in_the_order_written(write):
    path = write("""
        wires: a, b, t
        angles: x
        given: t = a*(b + 1)
        left: |
          gadget(t + 1; -x/2 - pi/4 - 1/2)
          cz(a, b)^-1
        right: |
          cz(a, b)
          cphase(a, b + 1; x/2 + pi/4 + 1/2)
    """)
    for _ in ("proved", "recalled"):
        rule = load_library(None, [path])["claim"].rule()
        assert (rule.wires, rule.given) == (("a", "b", "t"), (({4}, {1, 3}),))
        assert [term.polynomial for term in rule.left + rule.right] == [{0, 4}, {3}, {3}, {1, 3}]
        assert (rule.left[1].angle, rule.left[1].gate) == (Angle.pi(-1), "cz")
        assert rule.right[1].operands == ({1}, {0, 2})
        assert rule.right[1].angle_at(x=Angle.pi()) == Angle(Fraction(3, 4), Fraction(1, 2))


def test_a_rule_takes_sizes():
    rule = load_library()["controlled-phase"].rule(n=3)
    assert (len(rule.left), rule.right[0].polynomial) == (8, {7})
    assert rule.right[0].symbols == (("theta", -4),)
