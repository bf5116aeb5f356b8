"""The circuits that no other beats in wires, T gates and depth at once."""

import json
import threading
from itertools import permutations
from pathlib import Path
from xml.etree import ElementTree

import pytest

import phage
from phage.cli import main

AND_OF_FOUR = "aag 7 4 0 1 3\n2\n4\n6\n8\n14\n10 2 4\n12 6 8\n14 10 12\n"
KEYS = "wires", "t_count", "t_depth"


@pytest.fixture(scope="module")
def adder():
    return phage.generate_circuit("adder", 3)


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["frontier", *map(str, arguments)])
    return stop.value.code


def points(results):
    return [tuple(getattr(result, key) for key in KEYS) for result in results]


def test_the_files_are_equal_to_the_input_and_none_beats_another(adder, tmp_path, capsys):
    phage.save(adder, source := tmp_path / "adder.qc")
    assert command(source, "-o", tmp_path / "new" / "out", "--json", "--passes", "ands") == 0
    listed = json.loads(capsys.readouterr().out)
    found = [tuple(each[key] for key in KEYS) for each in listed]
    assert len(found) > 1
    assert not any(all(map(int.__le__, a, b)) for a, b in permutations(found, 2))
    for each, point in zip(listed, found, strict=True):
        written = phage.load(each["file"])
        assert points([phage.stats(written)]) == [point]
        assert (each["verified"], phage.verify(adder, written).answer) == ("proved", "equal")
    plot = ElementTree.parse(Path(listed[0]["file"]).with_name("frontier.svg"))
    assert len(plot.findall(".//{*}circle")) == 2 * (len(found) + 1)


def test_two_jobs_find_what_one_does(adder):
    events, options = [], {"objectives": ["t"], "passes": "ands"}
    alone = phage.frontier(adder, observers=[events.append], **options)
    assert points(phage.frontier(adder, jobs=2, **options)) == points(alone)
    assert alone[-1].t_count == phage.optimize(adder, passes="ands").t_count
    assert [event.done for event in events if event.kind == "progress"][-1] == 1
    assert str(alone).splitlines()[1].split()[:3] == ["input", str(adder.wires), "42"]


def test_a_cap_is_kept_and_one_too_small_for_a_netlist_is_passed_over(adder):
    capped = phage.frontier(adder, objectives=["t"], passes="ands", ancillas=1)
    assert max(result.ancillas for result in capped) == 1
    netlist = phage.parse(AND_OF_FOUR)
    assert min(result.ancillas for result in phage.frontier(netlist, objectives=["t"])) > 0
    with pytest.raises(phage.InputError, match="would do"):
        phage.frontier(netlist, objectives=["t"], ancillas=0)


def test_an_interrupt_leaves_the_input(adder):
    (interrupt := threading.Event()).set()
    assert [result.changed for result in phage.frontier(adder, interrupt=interrupt)] == [False]


def test_mistakes_are_reported(adder, tmp_path, capsys):
    phage.save(adder, source := tmp_path / "adder.qc")
    assert command(source, "-o", source) == 2
    assert command(source, "-o", tmp_path, "--objective", "deph") == 2
    assert command(source, "-o", tmp_path, "--no-verify") == 2
    printed = capsys.readouterr().err
    assert all(part in printed for part in ("it is a file", "'deph'", "is proved"))
