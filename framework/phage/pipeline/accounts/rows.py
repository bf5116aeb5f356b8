"""What came of each row of a route table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class RowReport:
    name: str
    stage: str
    after: str
    """The row at which the table forked for this branch, or ""."""
    passes: str
    ran: bool = False
    reason: str = ""
    """Why it was skipped or, if it ran, why its result could not compete."""
    t_count: int | None = None
    rotations: int | None = None
    price: float | None = None
    changed: bool = False
    kept: bool = False
    """Whether it is on the path that the table chose."""
    seconds: float = 0.0
    situation: Mapping[str, float] = field(default_factory=dict)
    """What a policy would have known before it ran. Empty for a row that cannot be skipped."""

    def __str__(self) -> str:
        name = f"{self.name} (after {self.after})" if self.after else self.name
        if not self.ran:
            return f"{name}: skipped, {self.reason}"
        rotations = f", rotations {self.rotations:,}" if self.rotations else ""
        fate = "kept" if self.kept else "lost" if self.changed else "no change"
        if self.changed and self.reason and not self.kept:
            fate = f"dropped, {self.reason}"
        return f"{name}: T {self.t_count:,}{rotations} in {self.seconds:.2f} s, {fate}"
