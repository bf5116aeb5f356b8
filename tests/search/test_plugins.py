import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
ADDER = ROOT / "examples/circuits/adder.qc"
STRATEGY = """
from phage.plugin import *
class Mine(Strategy):
    name = "mine"
    def run(self, search):
        {}
@hookimpl
def phage_strategies():
    return [Mine]
"""


@pytest.fixture
def optimize_with(cli, tmp_path):
    def run(source, *options):
        (tmp_path / "my.py").write_text(source)
        files = ["-o", tmp_path / "out.qasm", "--plugin", tmp_path / "my.py"]
        return cli("optimize", ADDER, *files, *options)

    return run


def test_the_example_installs_and_gains(tmp_path):
    source = shutil.copytree(ROOT / "examples/plugin", tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps"]
    subprocess.run([*pip, "--no-index", "--target", tmp_path / "site", source], check=True)

    def phage(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, "-m", "phage", *arguments]
        return subprocess.check_output(command, env=environment, text=True)

    assert "kick (from phage-kick)" in phage("strategies")
    result = json.loads(phage("optimize", ADDER, "--strategy", "kick(kicks=3)", "--json"))
    assert result["t_count"] < result["t_count_fused"]


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("search.apply(Move('cheat', search.polynomial.parities[:2], 2))", 2, "'cheat' offered"),
        ("search.replace(PhasePolynomial.of(search.polynomial.wires, []), 'cheat')", 2, "'cheat'"),
        ("search.apply(Move('cheat', [1, 2], 2))", 2, "'cheat' offered parities that are not"),
        ("1 / 0", 2, "the strategy 'mine' failed at"),
        (
            "search._best = search._best._replace(value=PhasePolynomial.of(64, [1]))",
            4,
            "not equal",
        ),
    ],
)
def test_a_wrong_strategy_is_refused(optimize_with, tmp_path, body, status, message):
    (tmp_path / "out.qasm").write_text("as it was")
    outcome = optimize_with(STRATEGY.format(body), "--strategy", "mine", "--no-verify")
    assert outcome.status == status
    assert message in outcome.err
    assert (tmp_path / "out.qasm").read_text() == "as it was"


@pytest.mark.parametrize(
    "source",
    [
        "import nothing_of_this_name",
        "def broken(:",
        STRATEGY.format("pass").replace("phage_strategies", "phage_strategys"),
        STRATEGY.format("pass").replace('"mine"', '"fuse"'),
    ],
)
def test_a_plugin_that_fails_to_load_is_named_and_skipped(optimize_with, source):
    outcome = optimize_with(source, "--strategy", "fuse")
    assert outcome.status == 0
    assert "skipped the plugin" in outcome.err
    assert "my.py" in outcome.err


def test_a_wrong_translation_is_caught_by_the_verifier(optimize_with, tmp_path):
    source = """
from dataclasses import replace
from phage.plugin import *
def arrange(circuit):
    right = PAULI.arrange(circuit)
    return replace(right, closing=lambda: right.closing()[:-1])
@hookimpl
def phage_translations():
    return [Translation("lossy", "Drops a gate.", arrange)]
"""
    outcome = optimize_with(
        source, "--strategy", "tohpe", "--translation", "lossy", "--ancillas", 99
    )
    assert outcome.status == 4
    assert "bug in phage" in outcome.err
    assert not (tmp_path / "out.qasm").exists()


def test_observers_and_tactics_come_from_plugins(optimize_with):
    source = """
from phage.plugin import *
class Idle:
    name = "idle"
    def propose(self, polynomial, rng, limit):
        return Proposal([], 17, 1)
@hookimpl
def phage_tactics():
    return [Idle()]
@hookimpl
def phage_observers():
    return [lambda event: print("saw", event.kind, event.text)]
"""
    outcome = optimize_with(source, "--strategy", "greedy(idle)")
    assert "saw stage search" in outcome.out
    summary = optimize_with(source, "--strategy", "greedy(idle)", "--json").out.splitlines()[-1]
    assert json.loads(summary)["tactics"]["idle"]["tries"] == 17


def test_options_without_a_dataclass_are_explained(optimize_with):
    source = STRATEGY.format("pass").replace('"mine"', '"mine"\n    steps: int = 3')
    outcome = optimize_with(source, "--strategy", "mine(steps=2)")
    assert outcome.status == 2
    assert "fields of a @dataclass" in outcome.err


CHOICES = """
from dataclasses import dataclass
from enum import Enum
from typing import Literal
from phage.plugin import *
class Pace(Enum):
    SLOW = 1
    FAST = 2
@dataclass(frozen=True)
class Mine(Strategy):
    name = "mine"
    side: Literal["left", "right"] = "left"
    pace: Pace = Pace.SLOW
    def run(self, search):
        print("chose", self.side, self.pace)
@dataclass(frozen=True)
class Broken(Strategy):
    name = "broken"
    table: dict = None
    def run(self, search):
        pass
@hookimpl
def phage_strategies():
    return [Mine, Broken]
"""


def test_options_may_be_literals_and_enums(optimize_with):
    done = optimize_with(CHOICES, "--strategy", "mine(right, pace=fast)")
    assert done.status == 0 and "chose right Pace.FAST" in done.out + done.err
    refused = optimize_with(CHOICES, "--strategy", "mine(pace=quick)")
    assert refused.status == 2 and "slow" in refused.err and "fast" in refused.err


def test_one_bad_plugin_does_not_end_the_list(cli, tmp_path):
    (tmp_path / "my.py").write_text(CHOICES)
    listed = cli("strategies", "--plugin", tmp_path / "my.py")
    assert "'broken' cannot be used" in listed.err and "unsupported type" in listed.err
    assert "pace=slow" in listed.out and "Translations:" in listed.out
