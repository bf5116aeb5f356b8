"""The objective `spacetime`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from phage.plugin import Counts, InputError, Machine, Objective, Price, hookimpl, option
from phage_strategies.objectives import CCZCount, Depth, TCount

_MOST_ERROR_RATE = 0.005
"""Half the code's threshold. Nearer to that, the model's distances grow without bound."""


@dataclass(frozen=True)
class Spacetime(Objective):
    """Physical qubits times seconds on a machine with surface codes, T factories included."""

    name = "spacetime"
    keeps_cczs: ClassVar[bool] = True

    error_budget: float = option(Machine.error_budget, "The chance that the whole run may fail.")
    error_rate: float = option(Machine.error_rate, "The error of each physical operation.")
    gate_ns: float = option(Machine.gate_ns, "The nanoseconds of a physical gate.", minimum=1)
    measurement_ns: float = option(Machine.measurement_ns, "Those of a measurement.", minimum=1)
    whole_factories: bool = option(True, "Round the number of factories up, as estimators do.")
    pacing: bool = option(True, "Write some ANDs in T gates, if fewer factories then keep up.")
    rivals: tuple[Objective, ...] = option(
        (CCZCount(), TCount(), Depth()), "Objectives whose results compete, each in a further run."
    )

    def __post_init__(self) -> None:
        if not 0 < self.error_budget < 1:
            raise InputError(f"error_budget must be between 0 and 1, not {self.error_budget:g}")
        if not 0 < self.error_rate <= _MOST_ERROR_RATE:
            raise InputError(
                f"error_rate must be in (0, {_MOST_ERROR_RATE}], not {self.error_rate:g}"
            )

    @property
    def machine(self) -> Machine:
        return Machine(self.error_budget, self.error_rate, self.gate_ns, self.measurement_ns)

    @property
    def guides(self) -> Sequence[Objective]:
        """With whole factories a further gate can lower the price, which would mislead a pass."""
        return replace(self, whole_factories=False, rivals=()), *self.rivals

    @property
    def last_passes(self) -> str:
        return "pace" if self.pacing and self.whole_factories else ""

    def price(self, counts: Counts) -> Price:
        proper = self.machine.qubit_seconds(counts, self.whole_factories)
        return proper, counts.two_qubit_gates, counts.ancillas


@hookimpl
def phage_objectives() -> list[type[Objective]]:
    return [Spacetime]
