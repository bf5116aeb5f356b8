"""The verdict, and each method on its own, against explicit matrices on small random pairs."""

from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

from phage.verification import decide, verify
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import programs
from phage.verification.proof import prove
from phage.verification.purify import purified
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


@every_kind
def test_small_pairs_are_always_decided_and_rightly(kind):
    answers = Counter(answer(pair, seed) for seed, pair in pairs(kind, range(80)))
    assert answers.keys() == {"equal", "different"}
    assert min(answers.values()) >= 12


@every_kind
def test_samples_tell_only_true_differences(kind, monkeypatch):
    def give_up(reference, candidate, deadline):
        if reference is not candidate:
            raise UndecidedError("no proof was tried")
        return prove(reference, candidate, deadline)

    monkeypatch.setattr(decide, "prove", give_up)
    monkeypatch.setattr(decide, "dense_cost", lambda *_, **__: float("inf"))
    monkeypatch.setattr(decide, "_MORE_SAMPLES", 0)
    monkeypatch.setattr(decide, "_FIRST_SAMPLES", 16)
    monkeypatch.setattr(decide, "_FEWEST_SAMPLES", float("inf"))
    answers = Counter(answer(pair, seed) for seed, pair in pairs(kind, range(25)))
    assert answers["different"] >= 2
    assert not answers["equal"]


@every_kind
def test_outcomes_as_wires_prove_only_equal_pairs(kind):
    proved = 0
    for seed, pair in pairs(kind, range(200, 240)):
        with suppress(UndecidedError):
            both = programs(pair.a, pair.b, pair.data, pair.postselect)
            prove(*(p if pair.postselect else purified(p, Deadline()) for p in both), Deadline())
            assert pair.is_equal(), seed
            proved += 1
    assert proved >= 5
