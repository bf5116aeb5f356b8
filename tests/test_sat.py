"""Ctrl-C inside the SAT solver has the effect that it has anywhere else."""

import subprocess
import sys

import pytest

SCRIPT = """
import os, signal, subprocess
from pysat import solvers
from pysat.examples.genhard import PHP
from phage.support.sat import solve

heard = []
signal.signal(signal.SIGINT, lambda *_: heard.append(1))
solver = solvers.{}(bootstrap_with=PHP(13).clauses)
subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {{os.getpid()}}"])
while not heard:
    assert solve(solver, 3000) is None
assert solve(solver, 100, [-k for k in range(1, 14)]) is False
"""


@pytest.mark.parametrize("solver", ["Glucose4", "Cadical195"])
def test_the_program_keeps_its_handler(solver):
    done = subprocess.run([sys.executable, "-c", SCRIPT.format(solver)], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
