from dataclasses import replace

import numpy as np
import pytest

from networks import function, random_network
from phage.errors import PluginError
from phage.plugin import LogicSearch, Proposal, xag
from phage.search.setting import Setting
from phage.verification.deadline import Deadline
from phage.verification.rewrites import moves as verifier
from phage_strategies.logic.tactics import TACTICS


def conjunction(inputs):
    builder, product = xag.Builder(inputs), 1
    for literal in builder.inputs:
        product = builder.and_(product, literal)
    return builder.build([product])


def claim_of_zero(network, window=None):
    leaves, zero = 2 * np.arange(1, network.inputs + 1), xag.Xag.of(network.inputs, [], [0])
    return xag.Move.of("t", network, [xag.Rewrite("t", 1, network.outputs, leaves, zero, window)])


@pytest.mark.parametrize("window", [None, (), (1, 2)])
@pytest.mark.parametrize("inputs", [2, 7, 16])
def test_a_move_that_is_wrong_on_one_input_is_refused(inputs, window):
    search = LogicSearch(conjunction(inputs))
    with pytest.raises(PluginError, match="'t' offered a rewrite that changes the circuit"):
        search.apply(claim_of_zero(search.state, window))
    assert len(search.best) == inputs - 1


def test_a_wrong_move_on_many_inputs_is_refused():
    builder = xag.Builder(40)
    search = LogicSearch(builder.build([builder.and_(builder.sum(builder.inputs), 2)]))
    with pytest.raises(PluginError, match="changes the circuit"):
        search.apply(claim_of_zero(search.state))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gates": [[0, 2, 4]]}, "not an int32 array"),
        ({"gates": xag.integers([0, 2, 99], 3)}, "a gate's operand out of range"),
        ({"equalities": xag.integers([0, 2, 0], 3)}, "a root out of range"),
        ({"equalities": xag.integers([0, 8, 8, 0, 9, 9], 3)}, "a root twice"),
        ({"equalities": xag.integers([0, 8, 8], 3)}, "depend on itself"),
        ({"windows": xag.integers([0, -1], 2)}, "a window's node out of range"),
        ({"names": ()}, "a name out of range"),
    ],
)
def test_a_malformed_move_is_refused(change, message):
    search = LogicSearch(conjunction(3))
    with pytest.raises(PluginError, match=message):
        search.apply(replace(claim_of_zero(search.state), **change))


def test_a_later_stage_may_replace_what_an_earlier_one_added():
    """ab + ac becomes ab + (ab + a(b + c)), and that a(b + c)."""
    search = LogicSearch(xag.Xag.of(3, [(0, 2, 4), (0, 2, 6), (1, 8, 10)], [12]))
    tables = {
        "rewrites": xag.integers([0, 0, 0, 0, 1, 1, 1, 0], 4),
        "gates": xag.integers([1, 4, 6, 0, 2, 14, 1, 8, 16, 1, 8, 18], 3),
        "equalities": xag.integers([0, 12, 20, 1, 20, 16], 3),
        "windows": xag.integers([1, 4, 1, 8], 2),
    }
    search.apply(xag.Move("t", ("first", "second"), **tables))
    assert search.credit == {"first": (1, 0), "second": (1, 1)}
    assert search.best.ands == 1


def swept_by(names, network, **setting):
    search = LogicSearch(network, Setting(tactics={t.name: t for t in TACTICS}, **setting))
    for tactic in search.tactics(names):
        for move in search.propose(tactic):
            search.apply(move)
    return search


@pytest.mark.parametrize("seed", range(3))
def test_the_verifier_proves_the_history_and_ends_at_the_best_network(seed):
    network = random_network(seed, inputs=20, gates=400, outputs=12)
    search = swept_by(["resubstitute", "merge", "restructure", "relate", "resubstitute"], network)
    assert sum(gain for _, gain in search.credit.values()) == xag.swept(network).ands - search.cost
    assert search.cost < xag.swept(network).ands
    lemma = verifier.prove(search.rewrites(np.c_[[0] * 20, :20]), Deadline())
    assert np.count_nonzero(lemma.after.cone.gates[:, 0] == xag.AND) == search.best.ands


def test_the_result_does_not_depend_on_the_jobs():
    network = random_network(1, inputs=30, gates=1500, outputs=40)
    one, two = (swept_by(["resubstitute", "restructure"], network, jobs=jobs) for jobs in (1, 2))
    assert one.key() == two.key() != LogicSearch(network).key()


def test_a_tactic_needs_only_a_name_a_view_and_a_proposal():
    class Mine:
        name, view = "mine", "logic"

        def propose(self, network, rng, limit):
            return Proposal([claim_of_zero(network)], tries=3)

    network = xag.Xag.of(2, [(0, 2, 4), (0, 6, 3)], [8])
    search = LogicSearch(network, Setting(tactics={"mine": Mine()}))
    search.apply(search.propose(*search.tactics(["mine"]))[0])
    assert (search.cost, function(search.best), search.tallies["mine"].tries) == (0, [0], 3)
