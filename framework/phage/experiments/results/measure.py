"""What a study compares: the T-count, or the price by any objective."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from phage.circuit import Counts
from phage.errors import InputError, blame
from phage.pipeline.objective import Objective
from phage.registry import require_plugins
from phage.registry.language import parse


class Measure(NamedTuple):
    title: str = "T-count"
    objective: Objective | None = None
    work: float | None = None
    """If it is given, the T-count is the lowest that a run had when it had spent so much."""

    @property
    def is_plain(self) -> bool:
        return self.objective is None and self.work is None

    @classmethod
    def at(cls, work: float) -> Measure:
        if not work >= 0:
            raise InputError(f"--work must be 0 or more, not {work}")
        return cls(f"T-count after {work:g} of work", work=work)

    @classmethod
    def of(cls, text: str | None, plugins: Sequence[Path] = ()) -> Measure:
        """From the text of an objective. None stands for the T-count."""
        if text is None:
            return cls()
        return cls(f"price by {text}", parse(Objective, text, require_plugins(plugins)))

    def read(self, result: Mapping[str, Any]) -> float | None:
        """None if the run has not recorded a count that the objective may ask for."""
        if self.work is not None:
            history = result.get("work_history", ())
            return min((count for spent, count in history if spent <= self.work), default=None)
        if self.objective is None:
            return result["t_count"]  # type: ignore[no-any-return]
        if "rotation_layers" not in result:
            return None
        plain = ("t_count", "rotations", "cczs", "two_qubit_gates", "measurements", "ancillas")
        counts = Counts(
            **{name: result[name] for name in plain},
            data_wires=result["wires"] - result["ancillas"],
            find_depth=lambda: result["t_depth"],
            find_toffoli_depth=lambda: result["toffoli_depth"],
            find_rotation_layers=lambda: result["rotation_layers"],
        )
        with blame(f"the objective '{self.objective.name}'"):
            price: Any = self.objective.price(counts)
            return float(price[0] if isinstance(price, Sequence) else price)
