"""Each file in bad/ ends with what must be said about it, on lines that open with `#> `."""

import re
from pathlib import Path

import pytest

from phage.errors import InputError
from phage.identities import UnprovedError, check_files, load_library

FILES = sorted((Path(__file__).parent / "bad").glob("*.yaml"))
STATUSES = {"refuted": 1, "undecided": 3}


def status_of(path):
    return STATUSES.get(path.stem.partition("-")[0], 2)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_says_what_is_wrong(path):
    try:
        (verdict,) = check_files([path])
        said = str(verdict).removeprefix(f"{path}:").split("\n")
    except InputError as error:
        said = [f"{p.line}:{p.column}: {p.message}" for p in error.problems]
    said = [line.replace(str(path), path.name) for line in said]
    assert said == re.findall(r"^#> (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_never_joins_the_library(path):
    with pytest.raises(InputError) as refusal:
        load_library(None, [path])
    assert refusal.value.exit_status == status_of(path)
    assert isinstance(refusal.value, UnprovedError) == (status_of(path) != 2)


def test_the_mistakes_of_several_files_come_together():
    faulty = [path for path in FILES if status_of(path) == 2]
    with pytest.raises(InputError) as refusal:
        check_files(faulty)
    assert {problem.source for problem in refusal.value.problems} == set(map(str, faulty))


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("gadget(a; " + "(-" * 600 + "pi" + ")" * 600 + ")", "nested too deeply"),
        ("gadget(" + "a + " * 600 + "a; pi)", "longer than 2,000"),
        ("".join(f"each x{i} in a: " for i in range(20)) + "gadget(a; pi)", "more than 16 deep"),
        ("each " + ", ".join(f"x{i}" for i in range(9)) + " in S: cz(a, a)", "more than 8 wires"),
        ("cphase(" + "a, " * 40 + "a; pi)", "more than 100,000 gadgets"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(statement, message, verdict):
    with pytest.raises(InputError, match=message):
        verdict(f"wires: a, S[n]\nidentity: '{statement}'")


@pytest.mark.parametrize("order", [list, reversed])
def test_reuse_has_a_depth_limit(order, write):
    bodies = ["gadget(a; 2*pi)", *(f"use i{i}(a)" for i in range(30))]
    documents = [f"name: i{i}\nwires: a\nidentity: {body}\n" for i, body in enumerate(bodies)]
    with pytest.raises(InputError, match="nested more than 16 deep"):
        check_files([write("---\n".join(order(documents)))])
