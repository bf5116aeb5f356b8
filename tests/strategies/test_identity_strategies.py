"""`paper` and `nests`, on the library and on a user's identity."""

import csv
import time
from dataclasses import replace

import numpy as np
import pytest

from phage.errors import InputError
from phage.formats import load
from phage.generate import generate
from phage.plugin import PhasePolynomial, Search, acting_identities, is_clifford
from phage.registry import load_plugins
from phage.search.setting import Setting
from phage.tactics import compile_tactics
from phage.translate import MOVEH, polynomial_of
from phage_strategies.nests import Nests
from phage_strategies.paper import Paper

SIX_WIRES = """\
name: six-wires
tags: [scheme]
wires: S[n]
where: n >= 4
sizes: {n: [6]}
identity: |
  use spider-nest(S)
"""


@pytest.fixture(scope="module")
def setting():
    return Setting(identity_folders=tuple(load_plugins().identity_folders))


@pytest.fixture(scope="module")
def multiplier():
    return polynomial_of(generate("gf", 8), MOVEH)


def searched(strategy, polynomial, setting, **options):
    search = Search(polynomial, setting, **options)
    strategy.run(search)
    assert len(search.polynomial) == len(search.best)
    assert is_clifford(polynomial.toggled(search.best.parities).parities)
    return search


def total(search, field):
    return sum(getattr(tally, field) for tally in search.tallies.values())


def test_the_paper_has_64_identities(setting):
    identities = acting_identities(setting.library, tag="paper")
    counts = [(identity.name, len(set(identity.instances))) for identity in identities]
    assert counts == [("four-wire-nest", 1), ("five-wire-nests", 63)]


@pytest.mark.parametrize("selection", ["uniform", "biased"])
def test_paper_makes_r_trials_of_each_identity(setting, multiplier, selection):
    search = searched(Paper(R=3000, selection=selection), multiplier, setting)
    assert {name: tally.tries for name, tally in search.tallies.items()} == {
        "four-wire-nest": 3000,
        "five-wire-nests": 63 * 3000,
    }
    assert total(search, "gain") == len(multiplier) - len(search.best) >= total(search, "hits") > 0


def test_passes_share_the_trials_and_keep_the_best(setting):
    polynomial, counts = polynomial_of(generate("toffoli", 4), MOVEH), []
    search = searched(Paper(R=9001, passes=12), polynomial, replace(setting, on_best=counts.append))
    assert total(search, "tries") == 64 * 9001
    assert counts.count(min(counts)) < len(counts) >= 12
    assert len(search.polynomial) == min(counts)


def test_nests_beats_paper(setting, multiplier):
    nests = searched(Nests(steps=50_000), multiplier, setting)
    assert total(nests, "tries") == 50_000
    assert "four-wire-nest" in nests.tallies and "ccz-share-two" not in nests.tallies
    assert len(nests.best) < len(searched(Paper(), multiplier, setting).best)


def test_nests_works_past_one_word(setting):
    polynomial = polynomial_of(generate("gf", 30), MOVEH)
    assert len(searched(Nests(steps=100_000), polynomial, setting).best) < 0.95 * len(polynomial)


@pytest.mark.parametrize("strategy", [Paper(R=2000), Nests(steps=20_000)])
class TestBoth:
    def test_the_seed_decides(self, strategy, setting, multiplier):
        first, again, other = (searched(strategy, multiplier, setting, seed=s) for s in (1, 1, 2))
        assert first.best.masks() == again.best.masks() != other.best.masks()

    def test_effort_scales_the_tries(self, strategy, setting, multiplier):
        full, half = (searched(strategy, multiplier, setting, effort=e) for e in (1, 0.5))
        assert total(full, "tries") == 2 * total(half, "tries")

    def test_a_work_limit_cuts_it_short(self, strategy, setting, multiplier):
        full, search = searched(strategy, multiplier, setting), Search(multiplier, setting)
        with search.limited(work=full.work / 10):
            strategy.run(search)
        assert full.work / 10 <= search.work < full.work / 3

    def test_no_time_means_no_tries(self, strategy, setting, multiplier):
        assert total(searched(strategy, multiplier, setting, deadline=0), "tries") == 0

    @pytest.mark.parametrize(("wires", "masks"), [(0, []), (2, [1, 3]), (90, []), (90, [1 << 80])])
    def test_tiny_polynomials_stay_as_they_are(self, strategy, setting, wires, masks):
        assert searched(strategy, PhasePolynomial.of(wires, masks), setting).best.masks() == masks

    def test_a_users_identity_fires(self, strategy, setting, tmp_path):
        (path := tmp_path / "six.yaml").write_text(SIX_WIRES)
        own = Setting(identity_folders=setting.identity_folders, user_identities=(path,))
        (instance,) = own.library["six-wires"].instances()
        search = searched(strategy, PhasePolynomial.of(6, instance.odd[2:]), own)
        assert len(search.best) == 2
        assert search.tallies["six-wires"].hits > 0


def test_nests_runs_until_a_time_limit(setting, multiplier):
    assert searched(Nests(), multiplier, setting, deadline=time.monotonic() + 0.2).stopped


@pytest.mark.parametrize("match", ["wires", "parities"])
def test_the_librarys_tactics_propose_moves_that_are_accepted(setting, match):
    polynomial = PhasePolynomial.of(7, map(int, np.random.default_rng(0).permutation(128)[:90]))
    search = Search(polynomial, setting)
    for tactic in compile_tactics(setting.library, match):
        assert "scheme" not in setting.library[tactic.name].tags
        for move in search.propose(tactic):
            before = len(search.polynomial)
            search.apply(move)
            assert before - len(search.polynomial) == move.gain
    assert len(search.best) < len(polynomial)


def test_an_unknown_way_to_match_is_refused(setting):
    with pytest.raises(InputError, match="did you mean 'wires'"):
        compile_tactics(setting.library, "wire")


@pytest.mark.parametrize("name", ["mod_mult_55", "gf2_5_mult", "rc_adder_6", "adder_8"])
def test_the_papers_table(shared, setting, name):
    with (shared / "benchmarks/targets.csv").open() as table:
        target = next(int(r["paper_t"]) for r in csv.DictReader(table) if r["circuit"] == name)
    circuit = load(shared / f"benchmarks/paper/{name}.qc")
    assert len(searched(Paper(), polynomial_of(circuit, MOVEH), setting).best) <= 1.1 * target
    assert len(searched(Nests(), polynomial_of(circuit), setting).best) <= target
