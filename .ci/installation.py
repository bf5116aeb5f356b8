"""Check that phage works away from its source, without extras: from a wheel, and from a git URL.

Both are made from the last commit. The wheel's copy runs read-only, with no folder for any cache.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_REDIRECTS = ("PYTHON", "PHAGE_", "NUMBA_", "XDG_")
_OBEY_PERMISSIONS = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise SystemExit(f"installation check failed: {complaint}")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout


class Installation:
    """A new environment that holds phage, and an empty home in which to run it."""

    def __init__(self, folder: Path, requirement: str | Path) -> None:
        self.venv, self.home, self.work = folder / "venv", folder / "home", folder / "work"
        output(sys.executable, "-m", "venv", "--without-pip", self.venv)
        pip = (sys.executable, "-m", "pip", "--python", self.venv / "bin/python")
        output(*pip, "install", "--quiet", requirement)
        self.home.mkdir()
        self.work.mkdir()
        shutil.copy(ROOT / "examples/circuits/adder.qc", self.work)
        self._prefix: tuple[str, ...] = ()

    def run(self, program: str, *arguments: str, status: int = 0) -> str:
        """The standard output of a success, or the standard error of an expected failure."""
        kept = {key: value for key, value in os.environ.items() if not key.startswith(_REDIRECTS)}
        done = subprocess.run(
            [*self._prefix, self.venv / "bin" / program, *arguments],
            cwd=self.work,
            env=kept | {"HOME": str(self.home)},
            capture_output=True,
            text=True,
        )
        ending = f"ended with status {done.returncode}:\n{done.stdout}{done.stderr}"
        require(done.returncode == status, f"{program} {' '.join(arguments)} {ending}")
        return done.stderr if status else done.stdout

    @contextmanager
    def read_only(self) -> Iterator[None]:
        """Root ignores permissions, so its commands first give up that power."""
        output("chmod", "-R", "a-w", self.venv, self.home)
        self._prefix = _OBEY_PERMISSIONS if os.geteuid() == 0 else ()
        try:
            probe = f"open({str(self.venv / 'probe')!r}, 'w')"
            require(
                "PermissionError" in self.run("python", "-c", probe, status=1), "still writable"
            )
            yield
        finally:
            output("chmod", "-R", "u+w", self.venv, self.home)


def check_contents(wheel: Path, clone: Path) -> None:
    """The wheel holds every tracked file of the four packages, and nothing else."""
    settings = tomllib.loads((clone / "pyproject.toml").read_text(encoding="utf-8"))
    tracked = {
        f"{package}/{name}"
        for package, folder in settings["tool"]["setuptools"]["package-dir"].items()
        for name in output("git", "-C", clone / folder, "ls-files").splitlines()
    }
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    shipped = {name for name in names if ".dist-info/" not in name}
    require(shipped >= tracked, f"the wheel lacks {sorted(tracked - shipped)}")
    require(shipped <= tracked, f"the wheel has strays: {sorted(shipped - tracked)}")
    require("phage/py.typed" in shipped, "the wheel lacks py.typed")
    require(any(name.endswith("/LICENSE") for name in names), "the wheel lacks the licence")


def check_main_job(phage: Installation) -> None:
    report = json.loads(phage.run("phage", "optimize", "adder.qc", "-o", "adder.qasm", "--json"))
    require(report["t_count"] < report["t_count_fused"], f"the search gained nothing: {report}")
    require(report["verified"] == "proved", f"the result was not proved: {report}")
    written = json.loads(phage.run("phage", "stats", "adder.qasm", "--json"))
    require(written["t_count"] == report["t_count"], "the file differs from the report")
    require("spider-nest" in phage.run("phage", "identities", "list"), "identities are missing")


def check_wheel(scratch: Path, clone: Path) -> None:
    output(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", scratch, clone)
    (wheel,) = scratch.glob("*.whl")
    check_contents(wheel, clone)
    phage = Installation(scratch / "wheel", wheel)
    with phage.read_only():
        check_main_job(phage)
    print(f"{wheel.name}: complete, and runs read-only with no cache")


def check_git_url(scratch: Path, clone: Path) -> None:
    phage = Installation(scratch / "git", f"git+{clone.as_uri()}")
    check_main_job(phage)
    complaint = phage.run("python", "-c", "import phage.qiskit", status=1).splitlines()[-1]
    require("pip install" in complaint and "[qiskit]" in complaint, f"no remedy in: {complaint}")
    print("git URL: runs, and says how to add a missing extra")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        scratch, clone = Path(folder), Path(folder, "clone")
        output("git", "clone", "--quiet", ROOT, clone)
        for job in [pool.submit(check, scratch, clone) for check in (check_wheel, check_git_url)]:
            job.result()


if __name__ == "__main__":
    main()
