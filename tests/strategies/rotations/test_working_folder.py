"""No process that phage starts runs a file merely because it lies in the working folder."""

import sys

from phage_strategies.rotations.qiskit_synthesis import RossSelinger


def test_approximating_imports_nothing_from_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("signal", "qiskit", "numpy", "pickle"):
        (tmp_path / f"{name}.py").write_text(f"open('ran', 'w').write('{name}'); raise SystemExit")
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])  # as in a notebook
    with RossSelinger() as synthesis:
        assert "t" in synthesis.gates(0.3, 1e-3)
    assert not (tmp_path / "ran").exists()
