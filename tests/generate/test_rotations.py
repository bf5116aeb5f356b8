import numpy as np
import pytest

from dense import branches
from phage.circuit import stats
from phage.errors import InputError
from phage.generate import generate


@pytest.mark.parametrize("size", [1, 2, 5])
def test_qft_is_the_fourier_transform(size):
    ((_, columns),) = branches(generate("qft", size), size, 0, np.eye(2**size))
    values = np.array([int(f"{index:0{size}b}"[::-1], 2) for index in range(2**size)])
    wanted = np.exp(2j * np.pi * np.outer(values, values) / 2**size) / 2 ** (size / 2)
    assert np.allclose(columns[:, 0], wanted)


def test_ising_has_a_rotation_for_each_bond_and_site_in_each_step():
    circuit = generate("ising", 3, steps=2)
    bonds = {operation.wires for operation in circuit if operation.gate == "rzz"}
    apart = [np.abs(np.subtract(divmod(a, 3), divmod(b, 3))).sum() for a, b in bonds]
    assert apart == [1] * 12
    assert stats(circuit).rotations == 2 * (12 + 9)


def test_sizes_out_of_range_are_refused():
    with pytest.raises(InputError, match="at least 1"):
        generate("ising", 3, steps=0)
    with pytest.raises(InputError, match="at most 1,000"):
        generate("qft", 1001)
