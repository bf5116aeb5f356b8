"""The look-up adds one word of its table, and leaves the rest as it was."""

import pytest

from netlists import run
from phage.errors import InputError
from phage.generate import generate


def words(circuit, bits, control=1):
    found = []
    for address in range(1 << bits):
        start = [control, *(address >> k & 1 for k in range(bits)), *[0] * bits]
        end = run(circuit, start)
        assert end[: len(start)] == start
        found.append(tuple(end[len(start) :]))
    return found


def test_each_address_has_a_word_of_its_own():
    circuit = generate("lookup", 16, width=20)
    assert len({*words(circuit, 4), (0,) * 20}) == 17
    assert set(words(circuit, 4, control=0)) == {(0,) * 20}
    assert sum(gate.gate == "ccx" for gate in circuit) == 2 * 15
    assert words(generate("lookup", 16, width=20, seed=1), 4) != words(circuit, 4)


def test_a_shorter_table_is_the_start_of_a_longer():
    short, full = (words(generate("lookup", size), 4) for size in (11, 16))
    assert short == full[:11] + [(0,) * 8] * 5


@pytest.mark.parametrize("options", [{"size": 1}, {"width": 0}, {"seed": -1}, {"size": 10**9}])
def test_bad_tables(options):
    with pytest.raises(InputError):
        generate("lookup", **{"size": 4} | options)
