"""Following a circuit's wires as Boolean functions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations

from phage.plugin import GATES, Operation
from phage_strategies.ands.builder import Builder
from phage_strategies.ands.network import CLEARED, FALSE, READ, TRUE, Form, Hint, Network

EIGHTHS = {gate.name: gate.eighths for gate in GATES if gate.eighths}
DIAGONAL_OPERANDS = {"cx": 1, "cz": 2, "ccx": 2, "ccz": 3, "p": 1, "measure": 1}
"""How many of a gate's first operands keep their values."""
DIAGONAL_OPERANDS |= dict.fromkeys(EIGHTHS, 1)
LONGEST_FORM = 256
"""A longer form is given a new name. That bounds the work for each gate, and forgets how the form
is related to the others."""
_NEW = 1


def touched(operations: Sequence[Operation]) -> list[int]:
    return sorted({wire for operation in operations for wire in operation.wires})


def trace(
    operations: Sequence[Operation],
    zeros: Collection[int],
    builder: Builder | None = None,
    spare: Collection[int] = (),
) -> Network:
    """The network of core gates other than `y` and `swap`, where `zeros` start in |0⟩.

    It also has the `spare` ones among them, whether or not a gate touches them.
    """
    wires = sorted({*touched(operations), *spare})
    builder = builder or Builder(wire for wire in wires if wire not in zeros)
    tracer = Tracer(builder, wires, operations)
    for operation in operations:
        tracer.follow(operation)
    return builder.build(tracer.forms)


class Tracer:
    def __init__(
        self, builder: Builder, wires: Sequence[int], operations: Sequence[Operation]
    ) -> None:
        inputs = builder.inputs
        self.forms = {w: frozenset((inputs[w],)) if w in inputs else FALSE for w in wires}
        self._builder = builder
        self._pairs = _pair_counts(operations)

    def follow(self, operation: Operation) -> None:
        gate, wires = operation.gate, operation.wires
        forms, builder = self.forms, self._builder
        if operation.condition is not None:
            self._other(operation)
        elif gate == "x":
            forms[wires[0]] ^= TRUE
        elif gate == "cx":
            if forms[wires[0]]:
                self._set(wires[1], forms[wires[1]] ^ forms[wires[0]])
        elif gate == "ccx":
            a, b, target = wires
            self._set(target, builder.toggle(forms[target], forms[a], forms[b], target))
        elif gate in EIGHTHS or gate == "p":
            builder.phase(forms[wires[0]], EIGHTHS.get(gate) or operation.angles[0])
        elif gate == "cz":
            builder.sign(forms[wires[0]], forms[wires[1]])
        elif gate == "ccz":
            a, b = max(combinations(sorted(wires), 2), key=self._pairs.__getitem__)
            builder.sign(builder.toggle(FALSE, forms[a], forms[b]), forms[sum(wires) - a - b])
        else:
            self._other(operation)

    def _set(self, wire: int, form: Form) -> None:
        if form == self.forms[wire]:
            return
        self._builder.nodes.append(Hint(wire, form))
        if len(form) > LONGEST_FORM:
            (form,) = self._builder.gate(None, (wire,), [form], [_NEW])
        self.forms[wire] = form

    def _other(self, operation: Operation) -> None:
        wires, kept = operation.wires, DIAGONAL_OPERANDS.get(operation.gate, 0)
        clears = operation.gate == "reset" and operation.condition is None
        fates = [READ] * kept + [CLEARED if clears else _NEW] * (len(wires) - kept)
        after = self._builder.gate(operation, wires, [self.forms[w] for w in wires], fates)
        self.forms.update(zip(wires, after, strict=True))


def _pair_counts(operations: Sequence[Operation]) -> Counter[tuple[int, ...]]:
    """How often each pair of wires could be a product's factors. A CCZ takes its commonest."""
    counts: Counter[tuple[int, ...]] = Counter()
    if any(operation.gate == "ccz" for operation in operations):
        for gate, wires, *_ in operations:
            if gate in ("ccx", "ccz"):
                counts.update(combinations(sorted(wires[: DIAGONAL_OPERANDS[gate]]), 2))
    return counts
