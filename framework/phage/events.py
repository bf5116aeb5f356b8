"""What a run tells its observers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

COMPILING = "compiling kernels; this is needed only once"
"""The notice that tells why a run is slow, and that its timings are not typical."""


@dataclass(frozen=True)
class Event:
    kind: Literal["stage", "best", "progress", "notice"]
    """A stage has begun, the T-count has a new low, a pass has got on, or there is a notice."""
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


Observer = Callable[[Event], None]
