import numpy as np
import pytest

from phage.polynomial import bits, is_clifford, signature


@pytest.mark.parametrize("most_work", [signature.MOST_EXACT_WORK, 0])
def test_a_nest_is_a_clifford_and_the_least_signatures_are_not(monkeypatch, most_work):
    monkeypatch.setattr(signature, "MOST_EXACT_WORK", most_work)
    basis = bits.pack(np.random.default_rng(0).integers(2, size=(4, 150), dtype=np.uint8))
    nest = bits.selected_sums(bits.from_ints(range(1, 16), 4), basis)
    assert is_clifford(nest)
    assert not any(is_clifford(nest[:count]) for count in (1, 3, 7, 14))
