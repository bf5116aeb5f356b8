"""The pass `pace`."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

from phage.plugin import AndGates, Circuit, Context, Counts, Guarantee, Pass, hookimpl, logic, rows
from phage_strategies.ands.gadgets import TOFFOLI, and_price, credit, has_ands

_LONGEST = 2_000_000
"""In gates, which are gone through one by one."""


@dataclass(frozen=True)
class Pace(Pass):
    """Write as many ANDs in T gates as is cheapest. Under `spacetime` that can save a factory."""

    name = "pace"
    guarantee = Guarantee.ZEROS

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        """In T gates an AND takes as many T states as a Toffoli does, and one step longer."""
        if len(circuit) > _LONGEST:
            return circuit
        counts = Counts.of(circuit)
        if not counts.cczs or not has_ands(context):
            return circuit
        places = _ands(circuit, context.zeros)
        saved = TOFFOLI - and_price(context.identities)

        def price(opened: int) -> float:
            changed = replace(
                counts, cczs=counts.cczs - opened, t_count=counts.t_count - saved * opened
            )
            return context.price(changed)[0]

        chosen = places[: min(range(len(places) + 1), key=price)]
        return _opened(circuit, chosen, context) if chosen else circuit


def _ands(circuit: Circuit, zeros: Collection[int]) -> list[int]:
    """The places of the Toffolis whose target no gate has touched since it was |0⟩."""
    is_plain = ~rows.is_conditioned(circuit)
    is_toffoli, is_reset = (rows.is_gate(circuit.rows, g) & is_plain for g in ("ccx", "reset"))
    clean, found = set(zeros), []
    for place, operation in enumerate(circuit):
        if is_toffoli[place] and operation.wires[2] in clean:
            found.append(place)
        (clean.update if is_reset[place] else clean.difference_update)(operation.wires)
    return found


def _opened(circuit: Circuit, places: list[int], context: Context) -> Circuit:
    gates, start = AndGates(tape := logic.Tape(circuit.layout), context.identities), 0
    for place in places:
        tape.copy(rows.part(circuit, slice(start, place)))
        a, b, target = circuit[place].wires
        gates.compute(target, {a}, {b})
        start = place + 1
    tape.copy(rows.part(circuit, slice(start, None)))
    credit(context, gates.uses)
    return tape.build()


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Pace]
