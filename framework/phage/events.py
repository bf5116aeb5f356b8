"""What a run tells its observers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

COMPILING = "compiling kernels; this is needed only once"
"""The notice that tells why a run is slow, and that its timings are not typical."""


@dataclass(frozen=True)
class Event:
    kind: Literal["stage", "best", "notice"]
    """A stage has begun, the T-count has a new low, or there is something to tell the user."""
    text: str
    """The stage's name, or the notice."""
    seconds: float
    """Since the run began."""
    t_count: int
    """The lowest so far, for the whole circuit."""


Observer = Callable[[Event], None]
