"""Install the lowest version of everything that phage declares, and run a short test with them."""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOLS = ("test", "libraries", "lint")
TESTS = (
    "tests/test_libraries.py",
    "tests/kernels",
    "tests/interop/test_pyzx.py",
    "tests/interop/test_kept_operations.py",
    "tests/interop/test_qiskit_pass.py::test_the_stage_plugins_on_a_device",
    "tests/experiments/test_version_1.py",
    "tests/experiments/test_cluster.py::test_a_cluster_gives_the_local_results_from_shipped_files",
)


def pinned(requirement: str) -> str:
    if not (found := re.match(r"([\w.\[\]-]+)>=([\w.]+)", requirement)):
        raise SystemExit(f"pyproject.toml gives no lower bound in '{requirement}'")
    return f"{found[1]}=={found[2]}"


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if project["requires-python"] != ">={}.{}".format(*sys.version_info):
        print("skipped: the lowest versions have wheels only for the lowest Python")
        return
    extras = (
        listed for name, listed in project["optional-dependencies"].items() if name not in TOOLS
    )
    pins = sorted(
        {pinned(each) for listed in (project["dependencies"], *extras) for each in listed}
    )
    print(*pins, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder, "venv/bin/python")
        settings = os.environ | {
            "NUMBA_CACHE_DIR": f"{folder}/numba",
            "PHAGE_CACHE": f"{folder}/own",
        }
        pip = [
            sys.executable,
            "-m",
            "pip",
            "--python",
            python,
            "install",
            "--quiet",
            "--no-compile",
        ]
        for command in (
            [sys.executable, "-m", "venv", "--without-pip", python.parents[1]],
            [*pip, "--editable", ROOT, "pytest", *pins],
            [python, "-m", "pytest", "--quiet", "--disable-warnings", *TESTS],
        ):
            if status := subprocess.run(command, cwd=ROOT, env=settings).returncode:
                raise SystemExit(status)


if __name__ == "__main__":
    main()
