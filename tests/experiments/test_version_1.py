"""Every later release must open the study file and the results of format version 1."""

import json
import shutil
import zlib
from pathlib import Path

import pytest

from phage import formats
from phage.circuit import t_count
from phage.experiments.results.store import open_store
from phage.experiments.studies.reader import read_study

DATA = Path(__file__).parent / "version-1"


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copytree(DATA, tmp_path / "old"))


def test_its_results_are_reported(old, cli):
    runs = json.loads(cli("experiment", "report", old, "--to", "json").out)["runs"]
    counts = [run["result"].get("t_count") for run in runs]
    assert sorted(filter(None, counts)) == [17, 17, 18, 18, 31, 32, 45, 45]
    assert [run["error"] for run in runs if run["failure"]] == ["no luck"] * 4
    row = r"gf2\_3\_mult & 9 & 63 & 29 & 45 & \textbf{31.5 $\pm$ 0.7 (31)} & 2 error"
    assert row in cli("experiment", "report", old, "--to", "latex").out
    assert cli("experiment", "report", old, "--to", "csv").out.count(",proved,") == 8
    assert cli("experiment", "report", old).status == 0
    assert "my-nest" in (old / "report.html").read_text(encoding="utf-8")


def test_its_best_circuit_is_still_found_for_its_input(old):
    study = read_study(old / "study.yaml")
    with open_store(old / "results.sqlite") as store:
        assert store.results().design == study.design
        kept = store.best_circuit(study.inputs[1].hash, "t")
    (best := old / f"best{kept.suffix}").write_bytes(zlib.decompress(kept.compressed))
    assert t_count(formats.load(best)) == 31


def test_its_study_file_means_the_same(old):
    study = read_study(old / "study.yaml")
    assert (study.seeds, study.limits, len(study.runs)) == ([0, 7], (600, 4), 12)
    assert study.methods["nests"].options == {
        "strategy": "paper(R=300)",
        "translation": "moveh",
        "ancillas": None,
        "objective": "t",
        "time_limit": 60,
        "verify": True,
    }
