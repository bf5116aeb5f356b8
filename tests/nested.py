"""Random circuits that compute and uncompute in nested pairs, with other gates to spoil them."""

import random

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation
from phage.circuit.definitions import Step
from phage.circuit.modifiers import inverted, parts

_ARITY = {"cx": 2, "cz": 2, "swap": 2, "ccx": 3, "ccz": 3, "cswap": 3, "rccx": 3, "mcx": 4}
CLASSICAL = ["ccx", "ccx", "ccx", "cx", "x", "cswap", "swap"]
DISGUISED = [*CLASSICAL, "rccx", "mcx", "turned", "spelt"]
SPOILERS = ["h", "t", "s", "z", "y", "cz", "ccz", "p", "measure", "reset", "if", "ccx", "barrier"]


def nested_circuit(seed, wires, gates=DISGUISED, spoilers=SPOILERS, depth=3):
    rng, builder = random.Random(seed), CircuitBuilder()

    def classical():
        gate = rng.choice(gates)
        operands = tuple(rng.sample(range(wires), _ARITY.get(gate, 1 if gate == "x" else 3)))
        if gate not in ("turned", "spelt"):
            return [Step(gate, operands)]
        ccz, turn = Step("ccz", operands), Step("h", (rng.choice(operands),))
        return [turn, *(parts(ccz) if gate == "spelt" else [ccz]), turn]

    def spoiler():
        gate, extra = rng.choice(spoilers), {}
        if gate == "if":
            gate, extra = rng.choice(["x", "t", "cx", "cz"]), {"condition": Condition((0,), 1)}
        elif gate in ("measure", "p"):
            extra = {"bit": 0} if gate == "measure" else {"angles": (Angle.pi(1, 16),)}
        return Operation(gate, tuple(rng.sample(range(wires), _ARITY.get(gate, 1))), **extra)

    def pair(level):
        steps = [step for _ in range(rng.randint(1, 3)) for step in classical()]
        inside = [o for _ in range(rng.randint(1, 2)) for o in pair(level - 1)] if level else []
        inside.insert(rng.randint(0, len(inside)), spoiler())
        return [*steps, *inside, *(undo for step in reversed(steps) for undo in inverted(step))]

    for operation in pair(depth - 1):
        builder.append(*operation)
    return builder.build(Layout.plain(wires, 1))
