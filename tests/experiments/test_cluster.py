import shutil
import socket
from pathlib import Path

import pytest

from phage.experiments.running import cluster as cluster_module
from phage.experiments.running.cluster import cluster
from phage.experiments.running.session import complete
from phage.experiments.running.workers import local
from phage.experiments.studies.reader import read_study
from phage.formats import save
from phage.generate import generate

distributed = pytest.importorskip("distributed")

BRINGER = """
from pathlib import Path
from phage.plugin import hookimpl

@hookimpl
def phage_identity_folders():
    return [Path(__file__).parent / "brought"]
"""
STUDY = """
circuits: [own/field.qc, "adder:2"]
plugins: [own/plugin.py, own/bringer.py]
identities: own/mine.yaml
strategies: [paper(R=200), "greedy(brought-nest)", "misbehave(raise)"]
seeds: 2
"""


@pytest.fixture(scope="module")
def address():
    """A scheduler, and two worker processes."""
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as running:
        yield running.scheduler_address


def timeless(results):
    def kept(result):
        tactics = {name: t | {"seconds": 0} for name, t in result.get("tactics", {}).items()}
        counts = [count for _, count in result.get("history", ())]
        return result | {"seconds": None, "routes": None, "history": counts, "tactics": tactics}

    return [(*row[:3], *row.record[:3], kept(row.record.result)) for row in results.rows]


def test_a_cluster_gives_the_local_results_from_shipped_files(lab, address):
    Path("own/brought").mkdir(parents=True)
    Path("own/brought/x.yaml").write_text(Path("mine.yaml").read_text().replace("my-", "brought-"))
    Path("own/bringer.py").write_text(BRINGER)
    for name in ("plugin.py", "mine.yaml"):
        shutil.move(name, "own")
    save(generate("gf", 3), "own/field.qc")
    study = read_study(lab.write(STUDY))
    here = complete(study, Path("here"), local(1), None)
    shutil.rmtree("own")
    there = complete(study, Path("there"), cluster(address, print), None)

    assert timeless(there) == timeless(here)
    assert there.summary == "8 of 12 runs done, 4 failed"
    assert there.done("field", "paper(R=200)")[0]["tactics"]["my-nest"]["tries"] > 0
    for name in ("field.qasm", "adder_2.qasm"):
        assert Path("there/best", name).read_bytes() == Path("here/best", name).read_bytes()


def test_a_crash_on_a_cluster_is_one_failed_run(lab, cli, address):
    lab.write("circuits: gf:2\nplugins: plugin.py\nstrategies: misbehave(kill)")
    assert cli("experiment", "run", "study.yaml", "--scheduler", address).status == 3
    assert [run[1] for run in lab.runs().values()] == ["crash"]


def test_a_scheduler_that_does_not_listen_is_an_input_error(lab, cli, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.3)
    lab.write("circuits: gf:2\nstrategies: fuse")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        outcome = cli("experiment", "run", "study.yaml", "--scheduler", address)
    assert outcome.status == 2
    assert "cannot reach a Dask scheduler" in outcome.err
