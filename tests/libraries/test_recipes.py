"""The manual's recipes run, and each lowers its estimate."""

import os
import re
import runpy
from pathlib import Path

import pytest

os.environ["QDK_PYTHON_TELEMETRY"] = "none"
PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r'(?ms)^```python title="(.+?)"\n(.*?)^```$', PAGE))


@pytest.mark.parametrize("library", ["qsharp", "qualtran", "pennylane", "qrisp"])
def test_a_recipe_lowers_the_estimate(library, tmp_path, monkeypatch, capsys):
    pytest.importorskip("qdk" if library == "qsharp" else library)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    runpy.run_path(f"from_{library}.py")
    found = dict(re.findall(r"(?m)^(before|after) (\S+)", capsys.readouterr().out))
    assert 0 < float(found["after"]) < float(found["before"])
