"""`stats`, `convert` and `generate`."""

import io
import json
import subprocess
import sys
from pathlib import Path

from phage.formats import load
from phage.generate import generate

CIRCUITS = Path(__file__).parents[2] / "examples" / "circuits"


def test_stats(cli):
    status, out, _ = cli("stats", CIRCUITS / "adder.qc")
    assert status == 0
    assert ["T-count", "56"] in [line.split() for line in out.splitlines()]


def test_stats_says_what_many_controls_take(cli):
    counts = json.loads(cli("stats", CIRCUITS / "majority.tfc", "--json").out)
    assert (counts["wires"], counts["t_count"], counts["decomposition_ancillas"]) == (4, 56, 1)


def test_stats_loads_nothing_heavy():
    script = (
        "import atexit, sys; from phage.cli import main;"
        "atexit.register(lambda: print({'numba', 'sympy'} & set(sys.modules))); main()"
    )
    command = [sys.executable, "-c", script, "stats", CIRCUITS / "adder.qc"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.endswith("set()\n")


def test_convert_through_standard_streams(cli, monkeypatch):
    data = ".v a b\r\nBEGIN\r\ntof a b\r\nEND".encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert cli("convert", "-", "-o", "-", "--to", "qasm3").out.endswith("cx a[0], b[0];\n")


def test_convert_adds_wires_only_when_allowed(cli, tmp_path):
    source, output = CIRCUITS / "majority.tfc", tmp_path / "out.qasm"
    assert "own wires" in cli("convert", source, "-o", output).err
    assert load(output).wires == 4
    assert "1 ancilla(s)" in cli("convert", source, "-o", output, "--ancillas", 5).err
    assert load(output).wires == 5


def test_generate(cli, tmp_path):
    path = tmp_path / "gf.qc"
    assert cli("generate", "gf", 4, "--modulus", "x^4+x^3+1", "-o", path).status == 0
    assert load(path) == generate("gf", 4, modulus=[4, 3, 0])
    assert cli("generate", "random", 3, "--gates", 7, "--seed", 2).out.count(";") == 3 + 7
    assert cli("generate", "adder", 4, "--modulus", "x+1").status == 2


def test_convert_says_why_many_controls_left_clifford_and_t(cli, tmp_path):
    (source := tmp_path / "in.qasm").write_text("qreg q[4]; c3x q[0],q[1],q[2],q[3];")
    refused = cli("convert", source, "--to", "pbc")
    assert refused.status == 2
    assert "rotations more than with --ancillas 1" in refused.err
    assert cli("convert", source, "--to", "pbc", "--ancillas", 1).status == 0
    source.write_text("qreg q[5]; c3x q[0],q[1],q[2],q[3]; rz(0.3) q[0];")
    assert cli("convert", source).err.endswith("own wires\n")


def test_an_unknown_input_is_offered_only_formats_that_are_read(cli, tmp_path):
    (source := tmp_path / "notes.txt").write_text("hello")
    (plugin := tmp_path / "listing.py").write_text(
        "from phage.formats import Format\nfrom phage.plugin import hookimpl\n"
        "@hookimpl\ndef phage_formats(): return [Format('unread', write=lambda circuit: [])]"
    )
    error = cli("stats", source, "--plugin", plugin).err
    assert "quipper" in error
    assert "unread" not in error.rpartition("phage reads")[2]
