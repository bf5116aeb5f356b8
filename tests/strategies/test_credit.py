"""Credit adds up on the path that was kept, and an identity that never fires changes nothing."""

from importlib.resources import files

import pytest

import phage
from phage.generate import generate
from phage.identities import idle_notices, load_library
from phage.plugin import Credit, Move, PhasePolynomial, Proposal, Search, apportioned
from phage.registry import load_plugins
from phage.registry.language import parse
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.translate import MOVEH, polynomial_of

FOLDERS = tuple(load_plugins().identity_folders)
NEVER = """
name: wide-nest
wires: S[n]
where: n == 9
identity: use spider-nest(S)
---
name: four-apart
wires: a, b, c, d, e, f
left: ["ccz(a, b, c)", "ccz(a, b, d)", "ccz(a, b, e)", "ccz(a, b, f)"]
right: ccz(a, b, c + d + e + f)
"""
STRATEGIES = [
    "auto",
    "nests(steps=5000)",
    "paper(R=600, passes=3)",
    "greedy",
    "anneal(steps=30)",
    "bandit(steps=30)",
    "beam(width=2, patience=1)",
    "budget(nests, work=2e7)",
    "sequence(flips(rounds=2, restart=true), todd)",
]


def searched(text, polynomial, *own):
    tactics = load_plugins().tactics
    setting = Setting(identity_folders=FOLDERS, user_identities=own, tactics=tactics)
    search = Search(polynomial, setting, seed=3, effort=0.05 if text == "auto" else 1)
    parse(Strategy, text, load_plugins()).run(search)
    return search


@pytest.mark.parametrize("text", STRATEGIES)
def test_gains_add_up_and_an_idle_identity_changes_nothing(text):
    start = polynomial_of(generate("gf", 4), MOVEH)
    plain, with_own = searched(text, start), searched(text, start, NEVER.partition("---")[0])
    assert sum(each.gain for each in plain.credit.values()) == len(start) - len(plain.best) > 0
    assert with_own.tallies["wide-nest"].hits == 0
    assert with_own.best.masks() == plain.best.masks()
    assert with_own.credit == plain.credit


def test_an_idle_rule_leaves_flips_as_it_was():
    start = polynomial_of(generate("toffoli", 5), MOVEH)
    plain, with_own = (
        searched("flips(rounds=2, restart=true)", start, *own) for own in ([], [NEVER])
    )
    assert with_own.tallies["four-apart"].tries > with_own.tallies["four-apart"].hits == 0
    assert with_own.polynomial.masks() == plain.polynomial.masks()
    assert all(
        tally.hits <= tally.tries for name, tally in plain.tallies.items() if name != "flips"
    )


@pytest.mark.parametrize("objective", ["t", "ccz"])
def test_a_scheme_is_credited_by_its_own_name(objective):
    text = files("phage_identities").joinpath("toffoli/field-16.yaml").read_text(encoding="utf-8")
    mine = text.replace("name: field-16", "name: aaa-mine")
    options = {"objective": objective, "passes": "gadgets", "verify": False}
    plain = phage.optimize(generate("gf", 4), "convolution", **options).as_dict()["credit"]
    own = phage.optimize(generate("gf", 4), "convolution", identities=[mine], **options)
    name = max(plain, key=lambda each: plain[each]["gain"])
    assert "scheme" in load_library()[name].tags
    assert sum(each["gain"] for each in own.as_dict()["credit"].values()) == sum(
        each["gain"] for each in plain.values()
    )
    assert objective == "ccz" or own.as_dict()["credit"]["aaa-mine"]["hits"] == 1


def test_shares_never_exceed_the_gain():
    savings = {"a": Credit(2, 5), "b": Credit(1, 5), "c": Credit(4, -1)}
    assert apportioned(7, savings, 9) == {"a": (2, 3), "b": (1, 4), "c": (4, 0)}
    assert apportioned(8, savings, 20) == {"a": (2, 2), "b": (1, 2), "c": (4, 0)}


def test_nests_can_be_limited_to_named_identities():
    start = polynomial_of(generate("gf", 4), MOVEH)
    search = searched("nests(steps=3000, identities=[composite-nest])", start)
    assert set(search.tallies) == {"composite-nest"}
    with pytest.raises(phage.InputError, match="did you mean 'spider-nest'"):
        searched("nests(identities=[spider-nests])", start)


def test_a_tactic_needs_only_integer_masks():
    class Nest:
        name = "nest"

        def propose(self, polynomial, rng, limit):
            return Proposal([Move.of(self.name, polynomial, range(1, 16))])

    search = Search(PhasePolynomial.of(70, range(1, 12)))
    (move,) = search.propose(Nest())
    search.apply(move)
    assert (move.gain, search.best.masks(), search.credit) == (
        7,
        [12, 13, 14, 15],
        {"nest": (1, 7)},
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("wires: S[5]\nidentity: 'each U[k] in S: gadget(U; pi/8)'", "only in the pass 'rewrite'"),
        ("wires: a, b\nidentity: use cs-as-gadgets(a, b)", "by fusion and Cliffords alone"),
        ("wires: S[4]\nidentity: use spider-nest(S)", "'greedy(text)' take it"),
    ],
)
def test_a_run_says_why_an_identity_was_never_tried(text, reason):
    (notice,) = idle_notices(load_library(None, [text]), {})
    assert reason in notice
