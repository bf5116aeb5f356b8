"""The pass `merge`."""

from __future__ import annotations

from dataclasses import dataclass

from phage.plugin import (
    Circuit,
    Context,
    Guarantee,
    Pass,
    expand,
    fold,
    hookimpl,
    option,
    t_count,
)


@dataclass(frozen=True)
class Merge(Pass):
    """Make one rotation of those on one axis. Toffolis are opened, unless CCZs are to be kept."""

    name = "merge"
    guarantee = Guarantee.ZEROS
    thorough: bool = option(
        True, "Also use wires that are known to be constant, and let other angles add up to a T."
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        opened = circuit if context.objective.keeps_cczs else expand(circuit, "ccx", "ccz")
        with context.stage("fuse"):
            merged = fold(opened, zeros=context.zeros if self.thorough else None)
            if not self.thorough and t_count(merged) > t_count(opened):
                merged = fold(opened, make_t=False)
        context.fused(t_count(merged))
        return merged


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Merge]
