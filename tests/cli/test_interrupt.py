"""Ctrl-C, sent to a real process just as it enters the SAT solver."""

import subprocess
import sys
from pathlib import Path

import phage

SOURCE = Path(__file__).parents[1] / "pipeline/faults/ctrl-c.qasm"
SCRIPT = """
import os, signal, sys
from pysat import solvers
from phage.cli import main

def interrupting(solve, sent=[]):
    def wrapped(*arguments, **options):
        if not sent:
            sent.append(print("interrupting", file=sys.stderr))
            os.kill(os.getpid(), signal.SIGINT)
        return solve(*arguments, **options)
    return wrapped

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
for solver in (solvers.Cadical195, solvers.Glucose4, solvers.Minisat22, solvers.MinisatGH):
    solver.solve_limited = interrupting(solver.solve_limited)
main(sys.argv[1:])
"""


def interrupted(*arguments):
    command = [sys.executable, "-c", SCRIPT, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "interrupting" in done.stderr
    assert "Traceback" not in done.stderr
    return done


def test_optimize_writes_the_best_so_far(tmp_path):
    done = interrupted("optimize", SOURCE, "-o", target := tmp_path / "out.qasm")
    assert "interrupted" in done.stdout + done.stderr
    assert done.returncode in (0, 130)
    assert phage.stats(phage.load(target)).t_count < phage.stats(phage.load(SOURCE)).t_count


def test_verify_gives_no_answer(tmp_path):
    """The OR of 40 wires, in two orders, is too wide for a table or for multiplying out."""
    for name, order in (("a", range(40)), ("b", [7 * k % 40 for k in range(40)])):
        held = ["x[0]", *(f"w[{k}]" for k in range(39))]
        chain = [
            f"ccx {held[k]},x[{wire}],{held[k + 1]}; cx {held[k]},{held[k + 1]};"
            f"cx x[{wire}],{held[k + 1]};"
            for k, wire in enumerate(order[1:])
        ]
        gates = "".join([*chain, f"z {held[-1]};", *reversed(chain)])
        (tmp_path / f"{name}.qasm").write_text("qreg x[40]; qreg w[39];" + gates)
    files = tmp_path / "a.qasm", tmp_path / "b.qasm"
    assert interrupted("verify", *files, "--zero", "w").returncode == 130
