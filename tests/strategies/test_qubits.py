"""Under a cap on ancillas, some of a network's ANDs are computed again."""

import random
from dataclasses import dataclass

import pytest

import phage
from netlists import Net, adder, random_net, run
from phage.circuit import CircuitBuilder, Layout
from phage.errors import InputError, NoRoomError
from phage.plugin import AndGates, Strategy, logic, xag
from phage_strategies.logic import Logic


@dataclass(frozen=True)
class AsGiven(Strategy):
    name = "as-given"

    def run(self, search):
        pass


AS_GIVEN = Logic(strategy=AsGiven())


def rounds(count, width=3, seed=0):
    """Each makes four times as many ANDs as it passes on values."""
    net, rng = Net(2 * width, True), random.Random(seed)
    state, key = net.inputs[:width], net.inputs[width:]
    for _ in range(count):
        for _ in range(4):
            state = [
                net.xor(net.both(state[k - 1] ^ rng.randrange(2), net.xor(state[k - 2], key[k])), x)
                for k, x in enumerate(state)
            ]
    net.outputs = state
    return net


def enough(circuit, **options):
    with pytest.raises(InputError, match=r"fit in 1 ancilla; --ancillas \d+ would do") as caught:
        phage.optimize(circuit, ancillas=1, **options)
    return int(str(caught.value).split()[-3])


@pytest.mark.parametrize("seed", range(12))
def test_every_plan_fits_and_computes_the_function_and_more_room_is_no_dearer(seed):
    net = rounds(2, seed=seed) if seed % 3 == 0 else random_net(seed, gates=120, outputs=9)
    given = phage.parse(net.aag() if seed % 2 else net.bristol())
    data, rng, counts = given.layout.kept_wires, random.Random(seed), []
    oracle = xag.Oracle.of(given, range(data, given.wires))
    oracle = oracle._replace(network=xag.swept(oracle.network))
    for room in range(oracle.network.ands + 1):
        tape = logic.Tape(Layout.plain(data), measures=False)
        try:
            counts.append(oracle.lower(AndGates(tape, None, whole=True), room=room))
        except NoRoomError as error:
            assert not counts and error.args[1] > room
            continue
        assert tape.ancillas <= room
        for _ in range(3):
            bits = [rng.randrange(2) for _ in range(data)]
            assert run(tape.build(), bits) == run(given, bits)[:data] + [0] * tape.ancillas
    assert counts == sorted(counts, reverse=True) and counts[-1] == oracle.network.ands


def test_a_larger_cap_is_never_worse_and_the_error_names_the_least():
    given, counts = phage.parse(rounds(4).bristol()), []
    least = enough(given, passes=AS_GIVEN)
    with pytest.raises(NoRoomError):
        phage.optimize(given, passes=AS_GIVEN, ancillas=least - 1)
    for cap in range(least, 50, 2):
        result = phage.optimize(given, passes=AS_GIVEN, ancillas=cap)
        assert result.ancillas <= cap and result.verdict.evidence == "proved"
        counts.append(result.t_count)
    assert counts == sorted(counts, reverse=True) and counts[0] > counts[-1] == 4 * 48


def test_a_third_of_the_ancillas_takes_less_than_twice_the_ands():
    result = phage.optimize(phage.parse(rounds(30).bristol()), passes=AS_GIVEN, ancillas=120)
    assert result.ancillas <= 120 and result.t_count < 2 * 4 * 360
    assert result.verdict.evidence == "proved"


def test_nesting_goes_below_what_one_level_allows():
    given = phage.parse(rounds(30).bristol())
    least = enough(given, passes=AS_GIVEN)
    result = phage.optimize(given, passes=AS_GIVEN, ancillas=least)
    assert result.ancillas <= least < 40 and result.t_count > 2 * 4 * 360
    assert result.verdict.evidence == "proved"


@pytest.mark.parametrize("options", [{}, {"postselect": True}, {"objective": "ccz"}])
def test_the_default_keeps_a_netlist_to_the_cap(options):
    given = phage.parse(adder(12).bristol())
    least = enough(given, **options)
    result = phage.optimize(given, ancillas=least, **options)
    assert result.ancillas <= least < 11 and result.verdict.evidence == "proved"


def test_a_netlist_of_xors_needs_no_ancilla():
    net = Net(3, True)
    a, b, c = net.inputs
    net.outputs = [both := net.xor(a, b), net.xor(both, c), net.xor(a, c)]
    given = phage.parse(net.bristol())
    assert given.layout.ancillas and phage.optimize(given, ancillas=0).ancillas == 0


def test_an_oracle_within_a_circuit_is_held_in_the_same_way():
    """Its work wires may not be measured, and a T gate on its outputs makes it a phase oracle."""
    oracle, builder = phage.parse(rounds(6).bristol()), CircuitBuilder()
    middle, data = (len(oracle) - 3) // 2, oracle.layout.kept_wires
    for place, gate in enumerate(oracle):
        if place == middle:
            builder.append("t", (oracle.wires - 1,))
        builder.append(*gate)
    given, counts = builder.build(oracle.wires), []
    for cap in (30, 50, 72):
        zero = list(range(data, given.wires))
        result = phage.optimize(given, passes=AS_GIVEN, ancillas=cap, zero=zero)
        assert result.ancillas <= cap and result.verdict.evidence == "proved"
        assert result.ledger[0].name == "logic"
        counts.append(result.t_count)
    assert 2 * 4 * 72 > counts[0] > counts[1] > counts[2] == 4 * 72 + 1
