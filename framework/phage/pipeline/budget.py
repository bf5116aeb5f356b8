"""How much of a run's work and time one part of it may spend."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

_LEAST_EFFORT = 0.005
"""So that each window of a very long circuit is still searched a little."""


@dataclass(frozen=True)
class Budget:
    effort: float = 1.0
    deadline: float | None = None

    @classmethod
    def of(cls, time_limit: float | None) -> Budget:
        return cls(1.0, None if time_limit is None else time.monotonic() + time_limit)

    @property
    def seconds_left(self) -> float | None:
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def share(self, effort: float, time_left: float) -> Budget:
        """That fraction of the effort, and that fraction of the time which is left now."""
        now = time.monotonic()
        deadline = None if self.deadline is None else now + max(0, self.deadline - now) * time_left
        return Budget(max(_LEAST_EFFORT, self.effort * effort), deadline)

    def turns(self, count: int) -> Iterator[Budget]:
        """For so many rival routes: the full effort, and an equal share of the time left."""
        return (self.share(1, 1 / left) for left in range(count, 0, -1))

    def split(self, sizes: list[int]) -> Iterator[Budget]:
        """Budgets in proportion to the sizes. Each also gets the time that those before it left."""
        total = left = sum(sizes)
        for size in sizes:
            yield self.share(size / total if total else 1.0, size / left if left else 1.0)
            left -= size


def caps_to_try(cap: int) -> list[int]:
    """The numbers of ancillas that are worth a try under a cap: 1, 2, 3, 4, 6, 8, 12 and so on.

    A larger cap has all that a smaller one has.
    """
    sizes = {size << power for size in (1, 3) for power in range(cap.bit_length())}
    return sorted(size for size in sizes if size <= cap)
