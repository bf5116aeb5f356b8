"""The pass `spread`."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import Circuit, Context, Guarantee, Pass, hookimpl, option
from phage_strategies.ands import Ands
from phage_strategies.ands.lifetimes import spread


@dataclass(frozen=True)
class Spread(Pass):
    """Lower the depth by taking more ancillas, so that fewer gates wait for one to be free."""

    name = "spread"
    guarantee = Guarantee.ZEROS

    ancillas: int = option(Ands.ancillas, "As for the pass `ands`.", minimum=1)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        output = spread(circuit, circuit, context, self.ancillas)
        context.note("new ancillas", output.wires - circuit.wires)
        return output


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Spread]
