"""What version 0.1.0 offered and stored must keep working. Its own runs made these files."""

import json
from pathlib import Path

import pytest

import phage
from released.surface import PARTS

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_text())
TRACES = sorted((HERE / "traces").glob("*.trace"))


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_missing(part):
    now = PARTS[part]()
    missing = {key: set(old) - set(now.get(key, ())) for key, old in SURFACE[part].items()}
    assert not {key: names for key, names in missing.items() if names}


def test_released_arguments_keep_their_places():
    now = PARTS["arguments"]()
    for name, old in SURFACE["arguments"].items():
        assert now[name][:2] == old[:2] or len(old) == 1


@pytest.mark.parametrize("trace", TRACES, ids=lambda path: path.stem)
def test_a_released_trace_replays(trace):
    header = json.loads(trace.read_text().split("\n")[0])
    result = phage.optimize(
        phage.load(trace.with_name(trace.stem.split(".")[0] + ".qasm")), replay=trace
    )
    assert (header["version"], header["t_count"]) == (1, result.t_count)
    assert result.changed
    assert result.verified == "proved"


@pytest.mark.parametrize(("size", "t_count"), [(8, 113), (16, 267)])
def test_the_released_t_counts_of_multipliers(size, t_count):
    circuit = phage.generate_circuit("gf", size)
    result = phage.optimize(circuit, passes="gadgets", verify=False)
    assert result.t_count <= t_count
    assert result.ancillas == 0
