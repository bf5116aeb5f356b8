import random
import subprocess
import sys
from pathlib import Path

import pytest

import netlists
import phage
from phage.plugin import CircuitBuilder, InputError, Layout, Strategy, hookimpl, xag

QUICK = "logic(strategy=sweeps(work=0.1))"
ADDER = Path(__file__).parents[3] / "examples/circuits/adder.qc"


@pytest.fixture
def adder(tmp_path):
    """Five bits, with each XOR in three ANDs."""
    (path := tmp_path / "adder.aag").write_text(netlists.adder(5, xors=False).aag())
    return phage.load(path)


def circuit_of(wires, gates):
    builder = CircuitBuilder()
    for name, *operands in gates:
        builder.append(name, tuple(operands))
    return builder.build(Layout.plain(wires))


def look_up(address, work, act):
    """For each address: a ladder of Toffolis, what `act` gives, and the ladder back."""
    gates = []
    for value in range(1 << len(address)):
        ladder = [("x", wire) for place, wire in enumerate(address) if not value >> place & 1]
        ladder += [("ccx", *on) for on in zip([address[0], *work], address[1:], work, strict=False)]
        gates += [*ladder, *act(value, work[-1]), *ladder[::-1]]
    return gates


def table(targets, seed=0):
    rng = random.Random(seed)
    return lambda _, flag: [("cx", flag, target) for target in targets if rng.getrandbits(1)]


def proved(circuit, **options):
    summary = phage.optimize(circuit, verify=True, **options).as_dict()
    assert summary["verified"] == "proved"
    return summary


def hits(summary):
    return {name for entry in summary["ledger"] for name in entry["hits"]}


def test_a_netlist_gets_one_and_for_each_carry(adder):
    summary = proved(adder, passes=QUICK)
    assert (summary["t_count"], summary["measurements"]) == (20, 5)


@pytest.mark.parametrize(
    "strategy",
    [
        "greedy(tactics=[cuts, resubstitute, merge])",
        "anneal(tactics=[resubstitute, restructure], steps=6)",
        "beam(tactics=[resubstitute, relate], width=2, patience=1)",
        "bandit(tactics=[resubstitute, table], steps=6)",
        "restarts(budget(repeat(greedy(tactics=[resubstitute])), work=1e8), times=2)",
    ],
)
def test_the_general_strategies_run_on_logic(adder, strategy):
    assert proved(adder, passes=f"logic(strategy={strategy})")["t_count"] <= 28


def test_a_plugin_that_lists_proposes_and_applies_runs_on_both_views(adder):
    class Each(Strategy):
        name = "each"

        def run(self, search):
            for tactic in search.tactics():
                for move in search.propose(tactic):
                    if move.gain > 0:
                        search.apply(move)

    class Plugin:
        @hookimpl
        def phage_strategies(self):
            return [Each]

    assert proved(adder, passes="logic(strategy=each)", plugins=[Plugin()])["t_count"] <= 28
    summary = proved(phage.load(ADDER), strategy="each", passes="gadgets", plugins=[Plugin()])
    assert summary["t_count"] < summary["t_count_fused"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"passes": "logic(strategy=todd)"}, "'todd' cannot act on logic"),
        ({"passes": "logic(strategy=greedy(tactics=[todd]))"}, "'todd', which cannot act on logic"),
        ({"passes": "gadgets", "strategy": "sweeps"}, "acts only on logic"),
        ({"passes": "gadgets", "strategy": "greedy(tactics=[table])"}, "cannot act on parities"),
    ],
)
def test_what_cannot_act_on_a_view_says_so(adder, options, message):
    with pytest.raises(InputError, match=message):
        phage.optimize(adder if "strategy" not in options else phage.load(ADDER), **options)


@pytest.mark.parametrize("options", [{"objective": "ccz"}, {"postselect": True}])
def test_each_way_to_erase_is_proved(adder, options):
    assert proved(adder, passes=QUICK, **options)["t_count"] <= 70


@pytest.mark.parametrize("seed", range(4))
def test_random_netlists_stay_equal(tmp_path, seed):
    (path := tmp_path / "net.txt").write_text(netlists.random_net(seed, 8, 120, 8).bristol())
    summary = proved(phage.load(path), passes=QUICK)
    assert summary["t_count"] <= 2 / 7 * summary["t_count_before"]


def test_a_look_up_among_other_gates_is_found_and_shrinks():
    adding = [("ccx", 9, 10, 0), ("cx", 0, 9), ("ccx", 0, 1, 10), ("t", 10)]
    looking = look_up(range(5), range(5, 9), table([9, 10, 11]))
    gates = [("h", 0), ("h", 1), *adding, *looking, *adding, ("h", 2), *looking]
    circuit, options = circuit_of(12, gates), {"zero": list(range(5, 9))}
    stretches = list(xag.oracle_stretches(circuit, range(5, 9)))
    assert sum(stop - start > 0.9 * len(looking) for start, stop, _ in stretches) == 2
    summary = proved(circuit, passes=QUICK, **options)
    assert sum(entry["figures"].get("ANDs saved", 0) for entry in summary["ledger"]) > 20
    assert summary["t_count"] <= 4 * 2 * 15 + 20


def test_after_a_reset_only_real_wires_are_zeros():
    looking = look_up(range(5), range(5, 9), lambda value, flag: [("z", flag)] * (value % 3 % 2))
    circuit = circuit_of(10, [("reset", 9), *looking, ("h", 0), ("ccx", 0, 1, 2)])
    first, *_ = xag.oracle_stretches(circuit, range(5, 9))
    assert first.zeros == {5, 6, 7, 8}
    assert proved(circuit, passes=QUICK, zero=[5, 6, 7, 8])["figures"]["ANDs saved"] > 0


def test_phases_within_an_oracle_are_kept():
    def act(value, flag):
        return [[("t", flag)], [("cz", flag, 7)], [("ccz", flag, 7, 8)], [], [("cx", flag, 9)]][
            value % 5
        ]

    circuit = circuit_of(10, [("h", 0), *look_up(range(4), range(4, 7), act), ("x", 1), ("h", 7)])
    assert "and" in hits(proved(circuit, passes=QUICK, zero=[4, 5, 6]))


def test_a_circuit_that_is_no_oracle_still_gets_measured_ands():
    assert proved(phage.load(ADDER), passes="logic")["t_count"] == 16


def test_the_cap_on_ancillas_holds():
    circuit = circuit_of(12, look_up(range(5), range(5, 9), table([9, 10, 11])))
    assert proved(circuit, passes=QUICK, zero=[5, 6, 7, 8], ancillas=2)["ancillas"] <= 2


def test_a_small_circuit_loads_no_kernel_of_the_search():
    program = f"""
import sys, phage
phage.optimize(phage.load({str(ADDER)!r}))
prefixes = "phage.views.xag", "phage.search", "phage_strategies.logic"
modules = [module for name, module in sys.modules.items() if name.startswith(prefixes)]
kernels = [k for m in modules for k in vars(m).values() if hasattr(k, "overloads")]
own = [k for k in kernels if k.py_func.__module__.startswith(prefixes)]
print(len(own) > 10, sum(len(k.overloads) for k in own))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "True 0\n"


def test_a_circuit_that_works_in_place_is_searched_too():
    """An increment by one many-control gate for each bit, on borrowed wires."""
    gates = []
    for top in range(5, 2, -1):
        targets = [*range(6, 4 + top), top]
        ladder = [("ccx", k + 2, targets[k], targets[k + 1]) for k in range(top - 2)]
        gates += [*ladder[::-1], ("ccx", 0, 1, 6), *ladder, *ladder[-2::-1], ("ccx", 0, 1, 6)]
        gates += ladder[:-1]
    circuit = circuit_of(9, [*gates, ("ccx", 0, 1, 2), ("cx", 0, 1), ("x", 0)])
    assert proved(circuit, passes="logic(strategy=sweeps(work=0.4), deriving=0)")["t_count"] <= 16
