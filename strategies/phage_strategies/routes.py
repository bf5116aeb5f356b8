"""The default choice among the passes."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Circuit, Context, Pass, hookimpl
from phage_strategies.gadgets import Gadgets


@dataclass(frozen=True)
class Routes(Pass):
    """The default: try the routes that may win, and keep the cheapest."""

    name = "auto"

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        circuit = context.run(Gadgets(), circuit)
        return circuit if context.epsilon is None else context.run("approximate", circuit)


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Routes]
