"""A pass for phage. Try: phage optimize IN --plugin plugin_pass.py --passes "idle, merge"."""

from dataclasses import dataclass

from phage.plugin import Circuit, CircuitBuilder, Context, Guarantee, Pass, hookimpl


@dataclass(frozen=True)
class Idle(Pass):
    """Drop the CNOTs and Toffolis that have a control which is still |0⟩."""

    name = "idle"
    guarantee = Guarantee.ZEROS

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        zeros, builder = set(context.zeros), CircuitBuilder()
        for operation in circuit:
            if operation.gate in ("cx", "ccx") and zeros & set(operation.wires[:-1]):
                context.note("dropped", 1)
            else:
                builder.append(*operation)
                zeros -= set(operation.wires)
        return builder.build(circuit.layout)


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Idle]
