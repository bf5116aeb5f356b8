"""Encodings, finding the format, plugins, and other people's files."""

import csv
import random
from pathlib import Path

import pytest
from qiskit import qasm2

from phage.circuit import CircuitBuilder, Condition, Layout, stats, t_count
from phage.errors import InputError, PluginError
from phage.formats import dumps, load, output_format, parse, save
from phage.formats.builtin import BUILT_IN
from phage.formats.reading.reader import Reader
from phage.generate import generate
from qiskit_operators import same_up_to_phase

FOLDER = Path(__file__).parents[2] / "examples" / "circuits"
EXAMPLES = pytest.mark.parametrize(
    "path", sorted({*FOLDER.iterdir()} - {*FOLDER.glob("*.aag")}), ids=lambda path: path.name
)
SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-16-le without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode("mac-roman"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "hard spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "padded": lambda text: text.replace("\n", "  \n\n ").encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}
PLUGIN = """
from phage.circuit import CircuitBuilder
from phage.formats import Format
from phage.hooks import hookimpl

def read(text, source):
    builder = CircuitBuilder()
    for wire in text.split():
        builder.append("t", [int(wire)])
    return builder.build(2)

@hookimpl
def phage_formats():
    return [Format("tees", (".tees",), read, lambda c: (f"{o.wires[0]} " for o in c))]
"""


@EXAMPLES
@pytest.mark.parametrize("way", SAVED_AS)
def test_however_it_was_saved_and_named(tmp_path, path, way):
    comment = "// café\n" if "qasm" in path.suffix else "# café\n"
    (copy := tmp_path / "circuit.txt").write_bytes(SAVED_AS[way](comment + path.read_text()))
    assert load(copy) == load(path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (".v é è\nBEGIN\nEND".encode("cp1252"), "1:4: this character is not in UTF-8"),
        (b"\x1f\x8b\x08rest", "compressed"),
        (b"\x7fELF" + bytes(100), "not a text file"),
        (b" \n", "empty"),
        (b".v a\nBEGIN\n\x1b[1mT\x1b[0m a\nEND", "3:1: this is a terminal's colour code"),
        (b"hello", "cannot tell the format"),
    ],
)
def test_files_that_are_no_circuits(tmp_path, data, cause):
    (path := tmp_path / "circuit").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        load(path)


def test_missing_files_and_folders(tmp_path):
    for path in (tmp_path, tmp_path / "absent.qc"):
        with pytest.raises(InputError, match="cannot read"):
            load(path)


def test_content_wins_over_a_misleading_name():
    text = (FOLDER / "uncompute.qasm3").read_text()
    assert parse(text, source="a.qasm") == parse(text, source="a.qc") == parse(text, "qasm3")


def test_output_formats():
    assert [output_format(name).name for name in ("-", "a.QC", "a.qasm3")] == [
        "qasm",
        "qc",
        "qasm3",
    ]
    assert output_format("a.qc", "qasm").measurements and not output_format("a.qc").measurements
    with pytest.raises(InputError, match="did you mean 'qasm'"):
        output_format("-", "qsam")


def test_a_plugins_format(tmp_path):
    (plugin := tmp_path / "tees.py").write_text(PLUGIN)
    circuit = parse("qreg q[2]; t q[1]; t q[0];")
    save(circuit, path := tmp_path / "a.tees", plugins=[plugin])
    assert path.read_text() == "1 0 "
    assert load(path, plugins=[plugin]) == circuit
    with pytest.raises(PluginError, match="'tees' crashed: ValueError"):
        parse("one", "tees", [plugin])


def test_the_adder_example_is_the_generated_one():
    assert (FOLDER / "adder.qc").read_text() == dumps(generate("adder", 4), "qc")


def test_published_files_have_their_published_counts(shared):
    with (shared / "benchmarks" / "targets.csv").open() as table:
        rows = {row["circuit"]: row for row in csv.DictReader(table)}
    paths = [
        *(shared / "formats" / "public").iterdir(),
        *(shared / "benchmarks" / "paper").iterdir(),
    ]
    known = [path for path in paths if path.stem in rows]
    assert len(known) == 40
    for path in known:
        circuit, row = load(path), rows[path.stem]
        assert (circuit.wires, t_count(circuit)) == (int(row["qubits"]), int(row["t_in"]))


def test_published_quipper_files(shared):
    public = shared / "formats" / "public"
    mod5_4 = qasm2.loads(dumps(load(shared / "benchmarks" / "paper" / "mod5_4.qc")))
    assert same_up_to_phase(load(public / "mod5_4.quipper"), mod5_4)
    assert (
        load(public / "adder8.quipper").wires,
        stats(load(public / "qft8.quipper")).t_count,
    ) == (23, 21)


@pytest.mark.parametrize("format", ["qasm", "qasm3", "kmx"])
def test_lark_reads_each_form_once_however_many_outcomes_there_are(format, monkeypatch):
    def parses(outcomes):
        builder, rng = CircuitBuilder(), random.Random(0)
        for bit in range(outcomes):
            a, b, work = rng.sample(range(8), 3)
            builder.append("ccx", (a, b, work)), builder.append("h", (work,))
            builder.append("measure", (work,), bit=bit), builder.append("reset", (work,))
            builder.append("cz", (a, b), condition=Condition((bit,), 1))
        circuit, seen = builder.build(Layout.plain(8).extended(0, outcomes)), []
        with monkeypatch.context() as patch:
            patch.setattr(
                Reader, "parse", lambda self, text: seen.append(0) or original(self, text)
            )
            assert parse(dumps(circuit, format)) == circuit
        return len(seen)

    original = Reader.parse
    assert parses(2000) == parses(20) < 30


def test_whatever_is_written_can_be_read_back():
    assert [format.name for format in BUILT_IN if format.write and not format.read] == []
