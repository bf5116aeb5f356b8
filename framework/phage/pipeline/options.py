"""The settings of a run."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING

from phage.errors import InputError, suggest

if TYPE_CHECKING:
    from phage.search.strategy import Strategy

PathLike = str | os.PathLike[str]
OBJECTIVES = ("t", "ccz")


@dataclass(frozen=True)
class Options:
    strategy: str | Strategy = "auto"
    identities: Sequence[PathLike] = ()
    translation: str = "pauli"
    ancillas: int | None = None
    objective: str = "t"
    postselect: bool = False
    seed: int = 0
    time_limit: float | None = None
    jobs: int = 1
    verify: bool | None = None
    plugins: Sequence[PathLike] = ()

    def __post_init__(self) -> None:
        for name in ("identities", "plugins"):
            if isinstance(paths := getattr(self, name), str | os.PathLike):
                object.__setattr__(self, name, (paths,))
        for name, least in (("ancillas", 0), ("seed", 0), ("jobs", 1)):
            value = getattr(self, name)
            if name == "ancillas" and value is None:
                continue
            if not isinstance(value, Integral) or int(value) < least:
                raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}")
            object.__setattr__(self, name, int(value))
        limit: object = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and 0 <= float(limit) < math.inf):
            raise InputError(f"the time limit must be a number of seconds, not {limit!r}")
        if self.objective not in OBJECTIVES:
            hint = suggest(str(self.objective), OBJECTIVES)
            raise InputError(f"unknown objective '{self.objective}'{hint}")
