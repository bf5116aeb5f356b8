import pytest

import phage
from phage.errors import InputError
from phage.generate import generate


def test_a_netlist_has_about_its_size_and_depends_on_the_seed():
    first, again, other = (generate("netlist", 600, seed=seed) for seed in (1, 1, 2))
    assert phage.dumps(first) == phage.dumps(again) != phage.dumps(other)
    assert 400 < phage.stats(first).t_count / 14 < 900


def test_the_aiger_file_is_the_same_oracle(cli, tmp_path):
    assert cli("generate", "netlist", 200, "--seed", 5, "-o", tmp_path / "a.aag").status == 0
    assert phage.dumps(phage.load(tmp_path / "a.aag")) == phage.dumps(
        generate("netlist", 200, seed=5)
    )


@pytest.mark.parametrize(("size", "seed"), [(0, 0), (10, -1), (10**12, 0)])
def test_bad_sizes_and_seeds_are_refused(size, seed):
    with pytest.raises(InputError):
        generate("netlist", size, seed=seed)
