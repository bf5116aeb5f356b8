"""The circuits of a study: files, folders, globs and generated families."""

from __future__ import annotations

import glob
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from phage import formats
from phage.circuit import Circuit
from phage.errors import InputError, Problem
from phage.experiments.jobs.hashes import hash_of
from phage.formats.builtin import BUILT_IN, is_bristol
from phage.generate import FAMILIES, generate
from phage.pipeline.traces.circuits import circuit_digest
from phage.registry import load_plugins

_GENERATED = re.compile(rf"({'|'.join(FAMILIES)}):([0-9]{{1,9}})((?:,\w+=[^,]+)*)")
_CUSTOMARY_NAMES = {"gf": "gf2_{}_mult"}
_HASHED = ("qubit_registers", "bit_registers", "wire_names", "header", "ancillas")
"""Stored results are found by a hash of just these parts of a layout."""


@dataclass(frozen=True, eq=False)
class Input:
    name: str
    circuit: Circuit
    path: Path | None = None
    """None for a generated circuit."""

    @cached_property
    def hash(self) -> str:
        """Of the gates and the registers, so neither comments nor the file's name matter."""
        layout = self.circuit.layout
        parts = ", ".join(f"{name}={getattr(layout, name)!r}" for name in _HASHED)
        given = [f"inputs {layout.inputs}"] * bool(layout.inputs)
        return hash_of(self.gates_hash, f"Layout({parts})", *layout.initialised, *given)

    @cached_property
    def gates_hash(self) -> str:
        return circuit_digest(self.circuit)

    def hash_under(self, options: Mapping[str, object]) -> str:
        """Which wires the file marks as |0⟩ matters only to runs that rely on it."""
        is_marked = options.get("zero") == "marked"
        found = hash_of(self.hash, self.circuit.layout.zeros) if is_marked else self.hash
        results = self.circuit.layout.results
        return found if results is None else hash_of(found, results)


@dataclass(frozen=True)
class Source:
    """A circuit that has been found, but not yet read or generated."""

    name: str
    path: Path | None = None
    family: str = ""
    size: int = 0
    options: tuple[tuple[str, object], ...] = ()

    @classmethod
    def generated(cls, family: str, size: int, options: Mapping[str, object]) -> Source:
        stem = _CUSTOMARY_NAMES.get(family, family + "_{}").format(size)
        name = ",".join([stem, *(f"{key}={value}" for key, value in options.items())])
        return cls(name, None, family, size, tuple(options.items()))

    def load(self, plugins: Sequence[Path]) -> Input:
        name = "".join(c if c.isprintable() else "?" for c in self.name)
        if self.path is not None:
            return Input(name, formats.load(self.path, None, plugins), self.path.absolute())
        for key, value in self.options:
            if key != "modulus" and type(value) is not int:
                raise InputError(f"the option '{key}' must be a whole number, not {value!r}")
        return Input(name, generate(self.family, self.size, **dict(self.options)))


def find(text: str, base: Path, plugins: Sequence[Path] = ()) -> list[Source]:
    """What a file, a folder, a glob or a text such as `random:8,seed=2` stands for."""
    path = base / os.path.expanduser(text)  # noqa: PTH111 (this one never raises)
    if os.path.isdir(path):  # noqa: PTH112
        files = _circuit_files(path, plugins)
    elif os.path.exists(path):  # noqa: PTH110
        files = [path]
    elif match := _GENERATED.fullmatch(text.replace(" ", "")):
        options = (option.split("=", 1) for option in match[3].split(",")[1:])
        values = {k: int(v) if v.isdecimal() and k != "modulus" else v for k, v in options}
        return [Source.generated(match[1], int(match[2]), values)]
    else:
        found = glob.glob(os.path.expanduser(text), root_dir=base, recursive=True)  # noqa: PTH111, PTH207
        files = [base / name for name in found if (base / name).is_file()]
    if not files:
        hint = "; a generated one is written as in gf:8" if not path.suffix else ""
        raise InputError(f"found no circuit at '{path}'{hint}")
    return [Source(file.stem, file) for file in sorted(files, key=_natural)]


def _circuit_files(folder: Path, plugins: Sequence[Path]) -> list[Path]:
    readable = [f for f in (*BUILT_IN, *load_plugins(plugins).formats.values()) if f.read]
    suffixes = {suffix for format in readable for suffix in format.suffixes}
    files = (file for file in folder.glob("[!.]*") if file.is_file())
    return [file for file in files if file.suffix.lower() in suffixes or _is_netlist(file)]


def _is_netlist(file: Path) -> bool:
    """Bristol's files end in .txt, as notes and licences do."""
    if file.suffix.lower() != ".txt":
        return False
    with suppress(OSError), file.open(encoding="utf-8-sig", errors="replace") as stream:
        return is_bristol(stream.read(1024))
    return False


def _natural(path: Path) -> list[str | int]:
    """So that tof_9 comes before tof_10."""
    parts = re.split(r"([0-9]+)", str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def distinct(sources: Iterable[Source]) -> list[Source]:
    """Each once. Files that share a name are told apart by their paths."""
    unique = list({replace(s, path=s.path and s.path.resolve()): s for s in sources}.values())
    uses = Counter(source.name for source in unique)
    named = [
        replace(s, name=os.path.relpath(s.path)) if s.path and uses[s.name] > 1 else s
        for s in unique
    ]
    for name, count in Counter(source.name for source in named).items():
        if count > 1:
            raise InputError(f"{count} different circuits have the name '{name}'")
    return named


def load_all(sources: Iterable[Source], plugins: Sequence[Path]) -> list[Input]:
    """Raises one error with the mistakes of all the files."""
    inputs, problems = [], list[Problem]()
    for source in sources:
        try:
            inputs.append(source.load(plugins))
        except InputError as error:
            problems += [replace(p, source=p.source or source.name) for p in error.problems]
    if problems:
        raise InputError(*problems)
    return inputs
