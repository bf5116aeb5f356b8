"""What a search has asked of its tactics, and what came of it."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_MOST_LOGGED = 20_000
"""Turns of one run, which is about 10 MB of JSON."""
_FADE = 0.6
"""What each further turn leaves of the weight of an earlier one."""
_PRIOR_GAIN, _PRIOR_WORK = 0.1, 1e6
"""So that a rate is never 0, and one of no turns is defined."""


@dataclass(eq=False)
class Turn:
    """One call of `propose`, with the making of its move if one was made."""

    tactic: str
    size: int
    """The length of the state that the tactic was given."""
    began: int
    """The work that the search had spent by then."""
    work: int
    offered: int
    """How many moves."""
    gain: int = 0


@dataclass
class Meter:
    """The work of all the searches of a run."""

    work: int = 0
    allowed: float = 0
    used: int = 0
    """Of what was allowed, by the searches that had a limit on their work."""
    log: list[tuple[str, Turn, dict[str, float]]] | None = None
    """If it is kept, each turn with its view and with the situation before it."""
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def add(self, work: int = 0, allowed: float = 0, used: int = 0) -> None:
        with self._lock:
            self.work += work
            self.allowed += allowed
            self.used += used

    @property
    def is_logging(self) -> bool:
        return self.log is not None and len(self.log) < _MOST_LOGGED

    def decisions(self) -> list[dict[str, Any]]:
        return [
            {"view": view, **vars(turn), "situation": {k: round(v, 3) for k, v in known.items()}}
            for view, turn, known in self.log or ()
        ]


def situation(
    state: Mapping[str, float], own: Sequence[Turn], latest: Sequence[Turn]
) -> dict[str, float]:
    """What a policy knows of a tactic: the state's features, its own turns, and the last few."""
    size, last = max(1, state["size"]), own[-1] if own else None
    idle = next((count for count, turn in enumerate(reversed(own)) if turn.gain > 0), len(own))
    return {
        "size": math.log(size),
        "depth": math.log1p(state["depth"]),
        "fanout": math.log1p(state["fanout"]),
        "density": math.log1p(state["gates"] / size),
        "saved": math.log(max(1, state["start"]) / size),
        "spent": math.log1p(state["work"] / _PRIOR_WORK / size),
        "untried": float(last is None),
        "turns": math.log1p(len(own)),
        "idle": math.log1p(idle),
        "fruitless": float(0 < len(own) == idle),
        "refused": float(last is not None and not last.offered),
        "changed": math.sqrt(max(0, 1 - size / max(1, last.size - last.gain))) if last else 0.0,
        "own rate": _log_rate(own) if own else 0.0,
        "all rate": _log_rate(latest),
    }


def _log_rate(turns: Sequence[Turn]) -> float:
    """Of the gain for a million units of work. Later turns count for more."""
    gain = work = 0.0
    for turn in turns[-12:]:
        gain, work = _FADE * gain + max(0, turn.gain), _FADE * work + turn.work
    return math.log((gain + _PRIOR_GAIN) / (work + _PRIOR_WORK) * 1e6)
