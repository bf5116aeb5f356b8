"""Each `load` imports the files anew, so its kernel knows only what the disk holds."""

import errno
import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core import caching

from phage.kernels.fingerprint import fingerprint

FILES = {
    "far_constants": "import numpy as np\nSTEP = 1\nTABLE = np.array([10, 20])\nUNUSED = 0\n",
    "far_helpers": """
from typing import NamedTuple
import far_constants
from far_constants import STEP
from phage.kernels import subkernel

class Pair(NamedTuple):
    low: int
    high: int

@subkernel
def inner(x, scale=100):
    return scale * x + STEP + far_constants.TABLE[0]

@subkernel
def outer(x):
    return inner(x) * 1

def unrelated():
    return 5
""",
    "far_kernel": """
from far_helpers import Pair, outer
from phage.kernels import kernel

@kernel
def total(pair):
    return outer(pair.low)

@kernel
def double(x):
    return 2 * x
""",
}


class Project:
    def __init__(self, folder):
        self.folder = folder
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def load(self):
        for name in FILES:
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("far_kernel")

    def total(self):
        module = self.load()
        return module.total(module.Pair(low=2, high=3)), bool(module.total._cache_misses)

    def double(self):
        module = self.load()
        return module.double(21), bool(module.double._cache_misses)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return Project(tmp_path)


def test_a_change_in_another_file_is_compiled_and_no_change_is_not(project):
    assert [project.total(), project.total()] == [(211, True), (211, False)]
    project.edit("far_helpers", "* 1\n", "* 2\n")
    assert project.total() == (422, True)
    project.edit("far_helpers", "low: int\n    high: int", "high: int\n    low: int")
    assert project.total() == (422, True)
    project.edit("far_kernel", "@kernel", "# moved down\n\n@kernel")
    assert project.total() == (422, False)


@pytest.mark.parametrize(
    ("name", "old", "new", "matters"),
    [
        ("far_constants", "STEP = 1", "STEP = 2", True),
        ("far_constants", "STEP = 1", "STEP = 1.0", True),
        ("far_constants", "[10, 20]", "[11, 20]", True),
        ("far_helpers", "scale=100", "scale=101", True),
        ("far_helpers", "x + STEP", "x - STEP", True),
        ("far_helpers", "import subkernel", "import lean_subkernel as subkernel", True),
        ("far_constants", "UNUSED = 0", "UNUSED = 1", False),
        ("far_helpers", "return 5", "return 6", False),
        ("far_helpers", "@subkernel", "# a comment\n@subkernel", False),
        ("far_kernel", "2 * x", "3 * x", False),
    ],
)
def test_what_a_fingerprint_depends_on(project, name, old, new, matters):
    before = fingerprint(project.load().total)
    project.edit(name, old, new)
    assert (fingerprint(project.load().total) != before) == matters


def flipped(content):
    middle = len(content) // 3
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-9], flipped])
def test_a_damaged_file_is_replaced(project, suffix, damage):
    project.double()
    (path,) = project.folder.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [project.double(), project.double()] == [(42, True), (42, False)]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize(
    "step",
    [(caching.IndexDataCacheFile, "_open_for_write"), (caching._CacheLocator, "ensure_cache_path")],
)
def test_a_cache_that_cannot_be_written_costs_only_time(project, monkeypatch, code, step):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(*step, refuse)
    assert [project.double(), project.double()] == [(42, True), (42, True)]


def test_a_new_process_finds_the_cache_and_does_not_import_the_compiler(project):
    project.total()
    script = (
        "import sys; from far_kernel import *; "
        "print(total(Pair(2, 3)), 'numba.np.arraymath' in sys.modules)"
    )
    settings = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONHASHSEED": "7"}
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=project.folder, env=settings, text=True
    )
    assert printed.split() == ["211", "False"]


def test_kernels_run_as_python_with_the_same_result(cli):
    adder = Path(__file__).parents[2] / "examples/circuits/adder.qc"
    arguments = ["optimize", str(adder), "--json"]
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-m", "phage", *arguments],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    interpreted, compiled = json.loads(done.stdout), json.loads(cli(*arguments).out)
    for key in ("t_count", "two_qubit_gates", "verified"):
        assert interpreted[key] == compiled[key]


def test_a_lean_kernel_is_cached_apart_and_keeps_no_array_alive(project):
    project.edit("far_kernel", "return 2 * x", "return 2 * x[0]")
    array, full = np.array([21]), project.load().double
    project.edit("far_kernel", "import kernel", "import lean_kernel as kernel")
    lean, references = project.load().double, sys.getrefcount(array)
    assert (full(array), lean(array), project.load().double(array)) == (42, 42, 42)
    assert lean._cache_misses and sys.getrefcount(array) == references
