"""Rules bind by what they say: any way of writing one gives the same gates."""

import shutil
from importlib.resources import files
from random import Random

import pytest

import phage
from phage.errors import PluginError
from phage.identities import load_library, parse_identity
from phage.identities.roles import ROLES
from phage.support.gf2 import ones
from phage_strategies.convolution.schemes import scheme_of

LIBRARY = load_library()
HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[7];'
CCCX = "ccx q[0],q[1],q[4]; ccx q[4],q[2],q[3]; ccx q[0],q[1],q[4];"
SPELT = phage.circuit.expand(phage.parse(HEADER + "ccx q[0],q[1],q[2];"), "ccx", "ccz")
RUNS = {
    "adder": (phage.generate_circuit("adder", 3), {"passes": "ands"}),
    "unitary": (phage.generate_circuit("toffoli", 4), {"passes": "ands", "ancillas": 0}),
    "reuse": (phage.generate_circuit("adder", 3), {"passes": "reuse"}),
    "cccx": (phage.parse(HEADER + CCCX), {"passes": "ands", "zero": [4]}),
    "spelt out": (SPELT, {"passes": "ands"}),
    "free phases": (
        phage.parse(HEADER + "t q[0]; t q[1]; ccx q[0],q[1],q[2];"),
        {"passes": "ands"},
    ),
    "phasing": (
        phage.parse(HEADER + "".join(f"rz({0.3 * (1 + k // 5)}) q[{k}];" for k in range(7))),
        {"passes": "phasing"},
    ),
}


def run(name, identities=(), verify=False):
    circuit, options = RUNS[name]
    return phage.optimize(circuit, identities=identities, verify=verify, **options)


def rewritten(identity, random, name=None):
    """The same claim under other names, in another order, with terms moved and respelt."""
    rule = identity.rule()
    names = random.sample([*"abcdtxyz", "out"], len(rule.wires))

    def spelt(polynomial):
        monomials = ["*".join(names[w] for w in ones(m)) or "1" for m in polynomial]
        return " + ".join(random.sample(monomials, len(monomials)))

    def statements(term, sign):
        angle = f"({term.angle.pis})*pi" + "".join(f" + ({k})*phi" for _, k in term.symbols)
        angle, operands = f"{sign}*({angle})", random.sample(term.operands, len(term.operands))
        return random.choice(
            [
                [f"cphase({', '.join(map(spelt, operands))}; {angle})"],
                [f"gadget({spelt(term.polynomial)}; {angle} + 2*pi)"],
                [f"gadget({spelt(term.polynomial ^ {0})}; {angle})^-1"],
                [f"gadget({spelt(term.polynomial)}; {k}*{angle})" for k in (3, -2)],
            ]
        )

    sides = [f"cz({names[0]}, {names[1]})"], [f"cz({names[1]}, {names[0]})"]
    direction = random.choice([1, -1])
    for terms, sign in ((rule.left, direction), (rule.right, -direction)):
        for term in terms:
            side = random.randrange(2)
            sides[side].extend(statements(term, -sign if side else sign))
    lines = [f"name: {name or identity.name}", f"wires: {', '.join(sorted(names))}"]
    lines += ["angles: phi"] * any(term.symbols for term in rule.left)
    lines += [f"role: {role}" for role in identity.fillers if name or random.randrange(2)]
    lines += [f"given: {' = '.join(map(spelt, random.sample(p, 2)))}" for p in rule.given]
    for key, side in zip(("left", "right"), sides, strict=True):
        lines += [f"{key}: |", *(f"  {line}" for line in random.sample(side, len(side)))]
    return "\n".join(lines)


def all_rewritten(seed):
    return [rewritten(LIBRARY[each.name], Random(seed)) for each in LIBRARY.fillers.values()]


def test_the_library_fills_every_role():
    assert LIBRARY.vacancy(*ROLES) is None
    with pytest.raises(PluginError, match="did you mean 'erase-and'"):
        LIBRARY.vacancy("erase")


@pytest.mark.parametrize("seed", range(4))
def test_rewritten_rules_give_the_same_gates(seed):
    library = load_library(None, all_rewritten(seed))
    assert set(library.user_names) == {filler.name for filler in LIBRARY.fillers.values()}
    assert library.fillers == LIBRARY.fillers


@pytest.mark.parametrize("name", RUNS)
def test_rewritten_rules_give_the_same_circuits(name):
    result = run(name, all_rewritten(0), verify=True)
    assert result.circuit == run(name).circuit
    assert result.verified == "proved"
    assert result.changed or name == "unitary"


SEVEN = """
role: compute-and
wires: V[n]
where: n == 3
left: "each U[k] in V: gadget(U; (-1)^k * pi/4)"
right: cphase(all V; pi)
"""
ANY_ANGLE = """
role: held-cs
wires: spare, t, a, b
angles: x
given: t = a*b
left: cphase(a, b; x)
right: gadget(t; x)
"""


@pytest.mark.parametrize("text", [SEVEN, ANY_ANGLE])
def test_a_wider_claim_fills_the_role(text):
    fillers = parse_identity(text).fillers
    assert fillers
    assert all(filler[1:] == LIBRARY.fillers[role][1:] for role, filler in fillers.items())


ROUNDABOUT = """
name: held-and
wires: a, b, t
given: t = a*b
left: cs(a, b)
right: |
  gadget(a; pi/2)
  gadget(t + a; -pi/2)
  cz(a, b)
  cz(b, t)
  cz(a, t)
  gadget(t; pi)
"""


@pytest.mark.parametrize("name", ["adder", "reuse", "free phases", "phasing"])
def test_other_cliffords_are_written_as_they_are_given(name):
    result, usual = run(name, [ROUNDABOUT], verify=True), run(name)
    assert result.verified == "proved"
    assert result.t_count == usual.t_count
    assert result.two_qubit_gates > usual.two_qubit_gates


def test_the_cheapest_wins_and_is_credited():
    dearer = ROUNDABOUT.replace("name: held-and", "name: dearer\nrole: held-cs")
    result = run("phasing", [dearer, rewritten(LIBRARY["and"], Random(0), "mine")])
    assert result.circuit == run("phasing").circuit
    assert result.credit["mine"] == {"hits": result.ands, "gain": -result.t_count}
    assert {"held-and", "erase-and", "full-adder"} <= result.credit.keys() - {"and", "dearer"}
    assert "and" not in result.credit
    assert list(result.notices) == [
        "the identity 'dearer' fills the role held-cs, but so does 'held-and', which is no dearer"
    ]


UNRELATED = "name: {}\nwires: a, b\nidentity: cz(a, b)^2"


@pytest.mark.parametrize("hidden", ["and", "held-and", "erase-and", "full-adder"])
def test_phasing_does_without_a_role_that_nothing_fills(hidden):
    result, (role,) = run("phasing", [UNRELATED.format(hidden)]), LIBRARY[hidden].fillers
    assert not result.changed
    assert f"no identity fills the role {role}; '{hidden}' replaces" in result.notices[0]


@pytest.mark.parametrize("name", ["adder", "reuse"])
@pytest.mark.parametrize("hidden", ["and", "held-ccz"])
def test_no_ands_are_made_without_their_roles(name, hidden):
    result = run(name, [UNRELATED.format(hidden)])
    assert not result.changed
    assert result.notices[0].startswith("no ANDs are made, as no identity fills the role")


def test_the_default_takes_another_route():
    circuit, _ = RUNS["adder"]
    result = phage.optimize(circuit, identities=[UNRELATED.format("erase-and")])
    assert (result.ands, result.verified) == (0, "proved")
    assert run("adder").t_count < result.t_count < result.t_count_before


def test_the_price_comes_from_the_rule():
    """Times a nest, the six gadgets become the other ten, which two ANDs beat."""
    nest = "  each U[k] in a + b + c + d: gadget(t + U; (-1)^k * pi/4)\n"
    ten = LIBRARY["two-ands"].path.read_text(encoding="utf-8") + nest
    assert parse_identity(ten).fillers["compute-two-ands"].t_count == 10
    usual, dearer = run("cccx"), run("cccx", [ten], verify=True)
    assert (usual.t_count, usual.credit["two-ands"]) == (6, {"hits": 1, "gain": 8})
    assert (dearer.t_count, dearer.credit["and"]) == (8, {"hits": 2, "gain": 6})
    assert run("cccx", [ten.replace("name: two-ands", "name: ten")]).circuit == usual.circuit


def test_a_library_without_a_rule_has_a_vacancy(tmp_path):
    shutil.copy(str(files("phage_identities") / "ands" / "and.yaml"), tmp_path)
    library = load_library([tmp_path])
    assert library.vacancy("compute-and", "held-cs") == "no identity fills the role held-cs"


def test_the_commands_name_the_role(cli):
    assert "and [rule]: fills the role compute-and with 4 T" in cli("identities", "list").out
    assert "fills the role erase-and" in cli("identities", "show", "erase-and").out


@pytest.mark.parametrize("name", ["karatsuba-3", "truncated-4", "five-terms"])
def test_a_scheme_is_read_in_any_order(name):
    (instance,), random = LIBRARY[name].instances(), Random(name)
    wires = random.sample(instance.wires, len(instance.wires))

    def side(cczs):
        spelt = [[" + ".join(instance.wires[w] for w in ones(x)) for x in ccz] for ccz in cczs]
        lines = (f"\n  ccz({', '.join(random.sample(ccz, 3))})" for ccz in spelt)
        return "".join(sorted(lines))

    text = f"wires: {', '.join(wires)}\nleft: |{side(instance.right_cczs)}\n"
    (shuffled,) = parse_identity(f"{text}right: |{side(instance.left_cczs)}").instances()
    usual, read = scheme_of(name, instance), scheme_of(name, shuffled)
    figures = [(s.terms, s.modulus, s.nests, len(s.cczs), s.gadgets) for s in (usual, read)]
    assert figures[0] == figures[1]
