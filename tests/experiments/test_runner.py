import json
import signal
import sqlite3
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from phage import formats, optimize
from phage.circuit import t_count
from phage.errors import PhageError
from phage.experiments.jobs.hashes import versions
from phage.experiments.jobs.job import Job, Limits
from phage.experiments.running.workers import Pool
from phage.experiments.studies.reader import read_study
from phage.generate import generate
from phage.verification import verify

RUN = ("experiment", "run", "study.yaml", "--workers", "1")


def until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_study_is_recorded_and_grows(lab, cli, monkeypatch):
    text = "circuits: gf:3\nstrategies: [fuse, paper(R=300)]\nidentities: mine.yaml\nseeds: {}"
    lab.write(text.format(2))
    assert cli(*RUN[:3], "--dry-run").out.count("to do  gf2_3_mult") == 4
    assert not lab.results.exists()
    assert cli(*RUN).status == 0
    first = lab.query("SELECT * FROM runs")

    lab.write(text.format(3))
    assert "6 runs, 2 to do" in cli(*RUN).err
    assert lab.query("SELECT * FROM runs")[:4] == first
    assert cli(*RUN).err.endswith("6 runs, 0 to do\n")
    monkeypatch.setitem(versions(), "source", "edited")
    assert "0 to do\nnote: phage's code has changed since 6 runs" in cli(*RUN).err
    assert "6 runs, 6 to do" in cli(*RUN[:3], "--dry-run", "--redo", "all").out
    assert lab.query("PRAGMA user_version") == [(1,)]

    runs = json.loads(cli("experiment", "report", "study.yaml", "--to", "json").out)["runs"]
    circuit, last = generate("gf", 3), runs[-1]
    direct = optimize(circuit, "paper(R=300)", identities=["mine.yaml"], seed=2)
    assert last["options"].items() >= {"strategy": "paper(R=300)", "seed": 2}.items()
    assert last["result"]["t_count"] == last["result"]["history"][-1][1] == direct.t_count
    assert last["result"]["tactics"]["my-nest"]["tries"] == direct.tactics["my-nest"].tries > 0
    assert last["result"]["verified"] == "proved"
    assert last["hashes"].keys() == {"circuit", "identities", "plugins"}
    assert last["versions"].keys() >= {"phage", "numba", "python"}

    best = formats.load(lab.results / "best" / "gf2_3_mult.qasm")
    assert t_count(best) == min(run["result"]["t_count"] for run in runs) < direct.t_count_fused
    assert verify(circuit, best).answer == "equal"
    assert "paper(R=300)" in (lab.results / "report.html").read_text()


def test_a_best_circuit_that_assumed_zeros_is_not_kept_for_a_study_that_does_not(lab, cli):
    def best_after(line):
        lab.write(f"circuits: gf:2\npasses: [merge, auto]\n{line}")
        outcome = cli(*RUN)
        assert outcome.status == 0 and ("zero=all" in outcome.out) == bool(line)
        return formats.load(lab.results / "best/gf2_2_mult.qasm")

    assuming, exact = best_after("zero: all"), best_after("")
    assert len(lab.query("SELECT * FROM best")) == 2
    assert verify(generate("gf", 2), assuming, zero=range(6)).answer == "equal"
    assert verify(generate("gf", 2), exact).answer == "equal"


def test_failed_runs_are_recorded_and_the_rest_go_on(lab, cli):
    lab.write("""
circuits: gf:2
plugins: plugin.py
memory: 0.65
strategies:
  - {name: it, strategy: misbehave, options: {how: [raise, exhaust, kill, print, swell]}}
""")
    outcome = cli(*RUN)
    assert outcome.status == 3
    runs = {method.removeprefix("it how="): run for method, run in lab.runs().items()}
    assert {how: run[:2] for how, run in runs.items()} == {
        "raise": ("failed", "error"),
        "kill": ("failed", "crash"),
        "exhaust": ("failed", "memory"),
        "swell": ("failed", "memory"),
        "print": ("done", None),
    }
    assert "no luck" in runs["raise"][2]
    assert "signal 9" in runs["kill"][2]
    assert "1 of 5 runs done, 4 failed" in outcome.out
    assert "no luck" in (lab.results / "report.html").read_text()
    assert "0 to do" in cli(*RUN[:3], "--dry-run").out
    assert "4 to do" in cli(*RUN[:3], "--dry-run", "--redo", "failed").out
    lab.write(lab.file.read_text().replace("0.65", "2"))
    assert "2 to do" in cli(*RUN[:3], "--dry-run").out


def test_the_memory_limit_is_for_a_worker_together_with_its_children(lab, cli):
    lab.write("""
circuits: gf:2
plugins: plugin.py
memory: 0.65
timeout: 30
strategies: [misbehave(how=share), misbehave(how=orphan)]
""")
    assert cli(*RUN).status == 3
    assert [run[1] for run in lab.runs().values()] == ["memory", "memory"]


def test_a_hang_ends_its_worker_and_an_idle_workers_death_harms_no_run(lab):
    text = "circuits: gf:2\nplugins: plugin.py\nstrategies: [fuse, misbehave(hang)]"
    good, hanging = read_study(lab.write(text)).runs

    def job(run, timeout):
        return Job(run.key, run.input.circuit, None, run.method, 0, Limits(timeout, None), None)

    def workers():
        return [
            p
            for p in psutil.Process().children()
            if "phage.experiments.running.child" in p.cmdline()
        ]

    pool = Pool()
    try:
        assert pool.run(job(good, 120.0)).failure is None
        (idle,) = workers()
        idle.kill()
        assert pool.run(job(good, 120.0)).failure is None
        assert pool.run(job(hanging, 0.3)).failure == "timeout"
        assert not workers()
        other = replace(
            good.method, user_files=replace(good.method.user_files, identities_hash="another")
        )
        with pytest.raises(PhageError, match="library of identities differs"):
            pool.run(job(good._replace(method=other), 120.0))
    finally:
        pool.close()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_runner_leaves_no_worker_and_is_resumed(lab, cli, blow):
    lab.write("circuits: gf:2\nplugins: plugin.py\nstrategies: [fuse, hold(gate), paper(R=1)]")
    (gate := Path("gate")).touch()
    command = [sys.executable, "-m", "phage", *RUN]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as runner:
        try:
            until(lambda: gate.read_text().endswith("\n") and lab.runs())
            runner.send_signal(blow)
            said = runner.communicate(timeout=60)[1]
            until(lambda: is_gone(int(gate.read_text())))
        finally:
            runner.kill()
            gate.unlink()
    assert "Traceback" not in said
    assert runner.returncode == (130 if blow == signal.SIGINT else -blow)
    assert list(before := lab.runs()) == ["fuse"]

    assert "3 runs, 2 to do" in cli(*RUN[:3], "--dry-run").out
    assert cli(*RUN).status == 0
    assert [run[0] for run in lab.runs().values()] == ["done"] * 3
    assert lab.runs()["fuse"] == before["fuse"]


def test_a_foreign_or_newer_store_is_refused_and_left_alone(lab, cli):
    lab.write("circuits: gf:2\nstrategies: fuse")
    assert "run the study first" in cli("experiment", "report", "study.yaml").err
    lab.results.mkdir(parents=True)
    (path := lab.results / "results.sqlite").write_text("not a database, but someone's notes")
    assert "not a database" in cli(*RUN).err
    assert path.read_text().endswith("notes")
    path.unlink()
    db = sqlite3.connect(path)
    db.execute("CREATE TABLE runs (x)")
    assert "does not hold phage's results" in cli(*RUN).err
    db.executescript(f"PRAGMA application_id = {int.from_bytes(b'phag')}; PRAGMA user_version = 2")
    db.close()
    assert "in format 2, and this phage reads format 1" in cli(*RUN).err
