import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

PLUGIN = '''
import os, signal, subprocess, sys, time
from dataclasses import dataclass
from pathlib import Path

from phage.plugin import Strategy, hookimpl


@dataclass(frozen=True)
class Misbehave(Strategy):
    """Fail in the chosen way."""

    name = "misbehave"
    how: str = "print"

    def run(self, search):
        print("a plugin may print")
        if self.how == "raise":
            raise ValueError("no luck")
        if self.how == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.how == "exhaust":
            raise MemoryError
        if self.how == "swell":
            ballast = b"x" * 700_000_000
        if self.how in ("share", "orphan"):  # neither process is over the limit by itself
            ballast = b"x" * 250_000_000
            swell = "import time; ballast = b'x' * 400_000_000; time.sleep(60)"
            leave = "import os; os.fork() and os._exit(0); " * (self.how == "orphan")
            subprocess.Popen([sys.executable, "-c", leave + swell])
        while self.how in ("hang", "swell", "share", "orphan"):
            time.sleep(0.05)


@dataclass(frozen=True)
class Hold(Strategy):
    """Leave this process's id in a file, and wait for as long as that file is there."""

    name = "hold"
    gate: str = ""

    def run(self, search):
        if Path(self.gate).exists():
            with open(self.gate, "a") as stream:
                print(os.getpid(), file=stream)
        while Path(self.gate).exists():
            time.sleep(0.02)


@hookimpl
def phage_strategies():
    return [Misbehave, Hold]
'''

IDENTITY = """\
name: my-nest
wires: S[4]
identity: use spider-nest(S)
"""


class Lab:
    """A working folder with a study in it."""

    def __init__(self, folder):
        self.folder = folder
        self.file = Path("study.yaml")
        self.results = folder / "phage-results" / "study"
        (folder / "plugin.py").write_text(PLUGIN)
        (folder / "mine.yaml").write_text(IDENTITY)

    def write(self, text):
        self.file.write_text(text, encoding="utf-8")
        return self.file

    def query(self, sql):
        with closing(sqlite3.connect(self.results / "results.sqlite", timeout=30)) as db:
            return db.execute(sql).fetchall()

    def runs(self):
        """Status, failure, error and result by method, for a study of one circuit and seed."""
        rows = self.query(
            "SELECT method, status, failure, error, result FROM grid JOIN runs USING (key)"
        )
        return {row[0]: (*row[1:4], json.loads(row[4])) for row in rows}


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Lab(tmp_path)
