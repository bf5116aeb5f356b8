"""Counted work, so that growth cannot turn quadratic unseen. Nothing here is timed."""

import cProfile
import pstats
import tracemalloc

import pytest

import phage
from dense import random_circuit
from phage.circuit import expand, lower
from phage.plugin import Pass
from phage.translate.merging.scan import Sweep
from phage.views.paulis.steps import steps_of


def work(size, **options):
    """The calls of Python functions in a run, and its peak memory."""
    circuit, profile = phage.generate_circuit("adder", size), cProfile.Profile()
    tracemalloc.start()
    profile.runcall(phage.optimize, circuit, "tohpe", verify=False, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return pstats.Stats(profile).total_calls, peak


@pytest.mark.parametrize(
    ("passes", "size"), [("merge", 1500), ("gadgets(whole=0)", 150), ("auto", 100)]
)
def test_four_times_the_circuit_takes_at_most_five_times_the_work(passes, size):
    phage.optimize(phage.generate_circuit("adder", size), "tohpe", passes=passes, verify=False)
    small, large = work(size, passes=passes), work(4 * size, passes=passes)
    assert large[0] <= 5 * small[0]
    assert large[1] <= 5 * small[1]


def test_the_rows_of_the_merging_sweep_do_not_grow_with_the_width():
    lengths = []
    for size in (200, 3200):
        circuit = expand(lower(phage.generate_circuit("adder", size)), "ccx", "ccz")
        sweep = Sweep(circuit.wires, len(circuit), len(circuit), ())
        sweep.follow(steps_of(circuit))
        lengths.append(sweep._tableau.filled[0] / circuit.wires)
    assert lengths[1] <= 1.5 * lengths[0]


def test_a_route_that_cannot_win_is_not_run_to_the_end():
    circuit = random_circuit(0, 6, 300, ["ccx", "cx", "cx", "t", "h"])

    def tries(to_beat):
        def run(_, circuit, context):
            return context.run("gadgets(whole=0, width=8, samples=1)", circuit, to_beat=to_beat)

        rival = type("Rival", (Pass,), {"name": "rival", "run": run})()
        return phage.optimize(circuit, "tohpe", passes=rival, verify=False).tactics["tohpe"].tries

    assert 0 < 3 * tries(to_beat=10) < tries(to_beat=None)
