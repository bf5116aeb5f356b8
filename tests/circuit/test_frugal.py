"""Gates with many controls on too few clean wires, against their truth tables."""

import itertools

import pytest

from phage.circuit import CircuitBuilder, lower


@pytest.mark.parametrize(("controls", "clean"), [(4, 1), (5, 1), (6, 1), (7, 2), (8, 1), (8, 5)])
def test_own_controls_serve_as_clean_wires(controls, clean):
    builder = CircuitBuilder()
    builder.append("mcx", range(controls + 1))
    lowered = lower(builder.build(controls + 1), clean, frugal=True)
    assert sum(operation.gate == "ccx" for operation in lowered) == 2 * controls - 3
    for given in itertools.product((0, 1), repeat=controls):
        state = [*given, 0, *[0] * clean]
        for _, wires, *_ in lowered:
            state[wires[-1]] ^= all(state[wire] for wire in wires[:-1])
        assert state == [*given, all(given), *[0] * clean]
