"""What a worker is asked to do, and what it answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from phage.experiments.jobs.hashes import hash_of, releases
from phage.pipeline.objective import ROTATION_PRICE

if TYPE_CHECKING:
    from pathlib import Path

    from phage.circuit import Circuit
    from phage.experiments.jobs.user_files import UserFiles

GRACE = 300.0
"""Seconds for what is no part of a run: starting, compiling kernels, and packing the result."""

Rank = tuple[float, int, int, str]
"""Price in T gates, ancillas, two-qubit gates and the run's key. The lowest is the best circuit."""
_NARROWING = ("zero", "results", "epsilon", "angle_tolerance", "postselect")


@dataclass(frozen=True)
class Setup:
    """One way to run phage."""

    options: dict[str, Any]
    """Arguments of `phage.optimize`."""
    user_files: UserFiles
    own_process: bool = False
    """Whether to run it as the command line, so that the whole process can be timed."""
    tables_hash: str = ""
    """Of the files that its passes name, if there are any."""

    @cached_property
    def about(self) -> dict[str, Any]:
        """All that a result depends on, apart from the circuit and the seed."""
        hashes = {
            "identities": self.user_files.identities_hash,
            "plugins": self.user_files.plugins_hash,
        } | ({"tables": self.tables_hash} if self.tables_hash else {})
        options = self.options | {"own_process": self.own_process}
        return {"options": options, "hashes": hashes, "releases": releases()}

    @property
    def code(self) -> dict[str, str]:
        """Digests that a record keeps among its hashes, but by which no run is known."""
        return {f"code of {name}": digest for name, digest in self.user_files.code.items()}


@dataclass(frozen=True)
class Peer:
    """Another tool, as a shell command."""

    command: str
    pattern: str | None
    """Finds the T-count in what it prints. With None, it is counted in the output file."""
    epsilon: float | None = None
    """The error for the whole circuit, if the command asks for it."""

    @cached_property
    def about(self) -> dict[str, Any]:
        error = {} if self.epsilon is None else {"epsilon": self.epsilon}
        return {"options": {"command": self.command, "pattern": self.pattern} | error, "hashes": {}}


Method = Setup | Peer


def key_of(circuit_hash: str, method: Method, seed: int) -> str:
    """A run's identity: with the same key it would give the same result again."""
    return hash_of(circuit_hash, method.about, seed if isinstance(method, Setup) else None)


class Limits(NamedTuple):
    timeout: float
    """Seconds."""
    memory: float | None
    """Gigabytes."""


@dataclass(frozen=True)
class Job:
    """It holds all that it needs, so any worker on any machine can do it."""

    key: str
    circuit: Circuit
    path: Path | None
    method: Method
    seed: int
    limits: Limits
    best: Rank | None
    """The circuit is sent back only if it beats this."""


class Kept(NamedTuple):
    """An optimised circuit."""

    suffix: str
    compressed: bytes


@dataclass(frozen=True)
class Outcome:
    result: dict[str, Any] = field(default_factory=dict)
    """As `phage optimize --json` prints it. Empty if the run failed."""
    failure: str | None = None
    """One of "error", "crash", "timeout" and "memory"."""
    error: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    circuit: Kept | None = None


def price_of(result: Mapping[str, Any]) -> float:
    """The T-count, with what the other rotations would add to it."""
    return float(result["t_count"] + ROTATION_PRICE * (result.get("rotations") or 0))


def rank_of(result: Mapping[str, Any], key: str) -> Rank:
    return price_of(result), result["ancillas"], result["two_qubit_gates"], key


def conditions_of(options: Mapping[str, Any]) -> list[str]:
    """The options under which an output need not be exactly equal to its input."""
    return [f"{name}={options[name]}" for name in _NARROWING if name in options]
