"""The verdict, and each method on its own, against explicit matrices on small random pairs."""

from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from phage.verification import decide, verify
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.miter import RefutedError, prove
from phage.verification.paths.purify import purified
from phage.verification.program import programs
from phage.verification.simulation.exactness import is_exactly_equal
from verification.pairs import KINDS, random_pair

every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def pairs(kind, seeds):
    found = ((seed, random_pair(kind, seed)) for seed in seeds)
    return ((seed, pair) for seed, pair in found if pair.is_valid())


def answer(pair, seed):
    """The answer, once all that the verdict claims is checked."""
    verdict = verify(pair.a, pair.b, postselect=pair.postselect, data_wires=pair.data, seed=seed)
    if verdict.answer != "undecided":
        assert (verdict.answer == "equal") == pair.is_equal(), (seed, verdict)
    if verdict.answer == "different":
        assert pair.is_shown_by(verdict.witness), (seed, verdict)
    if verdict.phase is not None:
        assert np.isclose(np.exp(1j * float(verdict.phase)), pair.phase()), (seed, verdict)
    return verdict.answer


def conclusions(pair):
    """Of the proof with the outcomes as they are, and with wires in their place."""
    for as_wires in range(1 if pair.postselect else 2):
        both = programs(pair.a, pair.b, pair.data, pair.postselect)
        with suppress(UndecidedError):
            try:
                prove(*(purified(p, Deadline()) if as_wires else p for p in both), Deadline())
            except RefutedError:
                yield False
            else:
                yield True


@every_kind
def test_small_pairs_are_always_decided_and_rightly(kind):
    answers = Counter(answer(pair, seed) for seed, pair in pairs(kind, range(80)))
    assert answers.keys() == {"equal", "different"}
    assert min(answers.values()) >= 12


@pytest.mark.parametrize("kind", ["unitary", "ancillas", "ancillas in both"])
def test_short_simulations_are_proofs_just_when_the_circuits_are_equal(kind):
    answers = Counter()
    for seed, pair in pairs(KINDS[kind], range(30)):
        is_exact = is_exactly_equal(*programs(pair.a, pair.b, pair.data, False), Deadline())
        assert pair.is_equal() or not is_exact, seed
        answers[is_exact] += 1
    assert min(answers[True], answers[False]) >= 5


@every_kind
def test_samples_tell_only_true_differences(kind, monkeypatch):
    monkeypatch.setattr(decide._Decision, "_proofs", lambda _: [])
    monkeypatch.setattr(decide, "dense_cost", lambda *_, **__: float("inf"))
    monkeypatch.setattr(decide, "_MORE_SAMPLES", 0)
    monkeypatch.setattr(decide, "_FIRST_SAMPLES", 16)
    answers = Counter(answer(pair, seed) for seed, pair in pairs(kind, range(25)))
    assert answers["different"] >= 2
    assert not answers["equal"]


@every_kind
def test_path_sums_prove_and_refute_rightly(kind):
    answers = Counter()
    for seed, pair in pairs(kind, range(200, 240)):
        for is_equal in conclusions(pair):
            assert pair.is_equal() == is_equal, seed
            answers[is_equal] += 1
    assert answers[True] >= 5
    assert answers[False] or kind.ancillas[0]
