"""A thousand mutations of real outputs, each judged by a simulation of its own."""

import runpy
from collections import Counter
from pathlib import Path

import phage
from phage.generate import generate

ROOT = Path(__file__).parents[2]
trial = runpy.run_path(str(ROOT / "benchmarks/mutations.py"))["trial"]

RUNS = [
    (("toffoli", 3), {}, 250),
    (("toffoli", 3), {"postselect": True}, 250),
    (("toffoli", 3), {"translation": "moveh"}, 200),
    (("toffoli", 4), {"ancillas": 2}, 50),
    (("gf", 2), {}, 250),
]


def test_no_harmful_mutation_passes_and_no_harmless_one_fails():
    total = Counter()
    for family, options, count in RUNS:
        original = generate(*family)
        result = phage.optimize(original, "tohpe", **options)
        assert result.changed
        total += trial(original, result.circuit, count, result.postselected)
    assert total.total() == 1000
    assert total.keys() == {("different", "harmful"), ("equal", "harmless")}
    assert total["different", "harmful"] > 900
