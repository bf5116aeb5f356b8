"""Mutations of real outputs, each judged by a simulation of its own."""

import runpy
from collections import Counter
from pathlib import Path

import phage
from netlists import adder
from phage.generate import generate

ROOT = Path(__file__).parents[2]
trial = runpy.run_path(str(ROOT / "benchmarks/mutations.py"))["trial"]

GADGETS, ANDS = {"strategy": "tohpe"}, {"passes": "ands"}
RUNS = [
    (("toffoli", 3), GADGETS, 150),
    (("toffoli", 3), GADGETS | {"postselect": True}, 150),
    (("toffoli", 3), GADGETS | {"translation": "moveh"}, 100),
    (("toffoli", 4), GADGETS | {"ancillas": 2}, 50),
    (("gf", 2), GADGETS, 150),
    (("toffoli", 3), ANDS, 150),
    (("toffoli", 4), ANDS, 40),
    (("adder", 2), ANDS, 60),
    (("toffoli", 4), ANDS | {"postselect": True}, 75),
    (("toffoli", 4), ANDS | {"objective": "ccz"}, 75),
]


def test_no_harmful_mutation_passes_and_no_harmless_one_fails():
    total = Counter()
    for family, options, count in RUNS:
        original = generate(*family)
        result = phage.optimize(original, **options)
        assert result.changed
        total += trial(original, result.circuit, count, result.postselected)
    assert total.total() == 1000
    assert total.keys() == {("different", "harmful"), ("equal", "harmless")}
    assert total["different", "harmful"] > 850


def test_no_trace_makes_a_harmful_mutation_pass(tmp_path):
    total, trace = Counter(), tmp_path / "trace"
    for family, passes in [
        (("toffoli", 3), "sequence(merge, gadgets)"),
        (("toffoli", 4), "sequence(ands, merge)"),
        (("adder", 2), "auto"),
    ]:
        original = generate(*family)
        result = phage.optimize(original, passes=passes, trace=trace)
        total += trial(original, result.circuit, 70, trace=trace)
    assert total.keys() == {("different", "harmful"), ("equal", "harmless")}
    assert total["different", "harmful"] > 170


def test_spoiled_moves_prove_no_harmful_mutation(tmp_path):
    original, trace = phage.parse(adder(2).bristol()), tmp_path / "run.trace"
    result = phage.optimize(original, passes="logic", trace=trace)
    assert '"rewrites"' in trace.read_text() and "truth tables" in result.prover
    counts = trial(original, result.circuit, 60, trace=trace)
    assert counts.keys() <= {("different", "harmful"), ("equal", "harmless")}
    assert counts["different", "harmful"] > 45
