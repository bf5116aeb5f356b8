"""What a run tells its observers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

COMPILING = "compiling kernels; each needs this only once"
"""The notice that tells why a run is slow, and that its timings are not typical."""


@dataclass(frozen=True)
class Event:
    kind: Literal["stage", "best", "progress", "notice"]
    """A stage has begun, the T-count has a new low, the work has moved on, or there is a notice."""
    text: str
    """The stage's name, or the notice."""
    seconds: float
    """Since the run began."""
    t_count: int
    """The lowest so far, for the whole circuit."""
    done: float | None = None
    """The share of the time limit that is gone or else, if it can tell, of the pass at work."""
    seconds_left: float | None = None
    """An estimate, for the same."""
    done_of: str = ""
    """The name of the pass of which `done` is a share. Empty if it is of the time limit."""


Observer = Callable[[Event], None]
