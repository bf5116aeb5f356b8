"""Bad files, limits, and a fuzz of each grammar: a circuit or a located error, and nothing else."""

import random
import re
from pathlib import Path

import pytest

from phage.circuit import stats
from phage.errors import InputError
from phage.formats import dumps, load, parse
from phage.support import limits

BAD = sorted((Path(__file__).parent / "bad").iterdir())
EXAMPLES = sorted((Path(__file__).parents[2] / "examples" / "circuits").iterdir())
ODD = [*"(){}[],;:\"'*^-+/#@!$=\n 0", "9" * 30, "1e999", "pi", "é", "²", "٣", "\ufffd", "if", "END"]


@pytest.mark.parametrize("path", BAD, ids=lambda path: path.name)
def test_each_bad_file_gives_the_error_in_its_first_line(cli, path):
    expected = path.read_text().splitlines()[0].lstrip("#/ ")
    status, out, err = cli("stats", path)
    assert (status, out) == (2, "")
    assert err.startswith(f"error: {path}:{expected}")


def test_all_problems_are_reported_up_to_a_point():
    with pytest.raises(InputError) as few:
        parse("qreg q[1];\nfoo q;\nh q;\nh r;")
    assert [(p.line, p.column) for p in few.value.problems] == [(2, 1), (4, 3)]
    with pytest.raises(InputError) as many:
        parse("qreg q[1];\n" + "foo q;\n" * 1000)
    assert len(many.value.problems) == 21


def chain(first, link, levels, last):
    return first + "".join(link.format(k=k + 1, j=k) for k in range(levels)) + last.format(k=levels)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            chain("gate g0 a {t a;}", "gate g{k} a {{g{j} a; g{j} a;}}", 60, "qreg q[1]; g{k} q;"),
            "gates",
        ),
        (chain("gate g0 a {t a;}", "gate g{k} a {{g{j} a;}}", 500, "qreg q[1]; g{k} q;"), "levels"),
        (
            chain(
                ".v a\nBEGIN g0\nT a\nEND\n",
                "BEGIN g{k}\ng{j}\ng{j}\nEND\n",
                60,
                "BEGIN\ng{k}\nEND",
            ),
            "gates",
        ),
        ("qreg q[1]; rz(" + "(" * 10**5 + "1" + ")" * 10**5 + ") q;", "levels of brackets"),
        ("qreg q[1]; rz(" + "-" * 3000 + "1) q;", "nested"),
        ("qubit q; bit c; " + "if (c) " * 2000 + "x q;", "nested"),
        ("qreg q[100000];" + "h q;" * 501, "gates"),
        ("qreg q[" + "9" * 5000 + "];", "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_definitions_that_multiply_their_angles(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSIONS", 500)
    link = "gate g{k}(x) a {{ g{j}(2*x) a; g{j}(2*x+1) a; }}"
    with pytest.raises(InputError, match="steps to expand"):
        parse(chain("gate g0(x) a { }", link, 50, "qreg q[1]; g{k}(1) q;"))


def test_size_limits(monkeypatch, tmp_path):
    (path := tmp_path / "long.qc").write_text(".v a\nBEGIN\n" + "T a\n" * 100 + "END\n")
    monkeypatch.setattr(limits, "GATES", 99)
    with pytest.raises(InputError, match="too many gates"):
        load(path)
    monkeypatch.setattr(limits, "FILE_BYTES", 99)
    with pytest.raises(InputError, match=r"long\.qc: too many bytes"):
        load(path)


def mutated(text, rng):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        place, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        new = rng.choice([[], [rng.choice(ODD)], [pieces[other]], pieces[other : other + 12]])
        pieces[place : place + rng.randint(0, 1)] = new
    return "".join(pieces)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_fuzz(path):
    rng, accepted = random.Random(path.name), 0
    for _ in range(250):
        try:
            circuit = parse(mutated(path.read_text(), rng), path.suffix)
        except InputError as error:
            assert error.problems[0].line and error.problems[0].column
        else:
            accepted += 1
            assert stats(parse(dumps(circuit, "qasm3"))).wires == circuit.wires
    assert 0 < accepted < 250
