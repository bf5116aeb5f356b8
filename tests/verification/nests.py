"""Seeded random circuits of nested compute and uncompute pairs, spoilt by other gates."""

from random import Random

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation

_WIDTHS = {"cx": 2, "cz": 2, "swap": 2, "ccx": 3, "ccz": 3, "rccx": 3, "cswap": 3, "mcx": 4}
CLASSICAL = ["x", "cx", "cx", "ccx", "ccx", "ccx"]
PHASES = ["z", "s", "t", "cz", "ccz", "p"]
QUANTUM = ["h", "h", "y", "rccx", "swap"]
EVENTS = ["measure", "reset", "if"]


def nested(seed, wires, spoilers, pairs=4):
    random, builder = Random(seed), CircuitBuilder()
    for operation in _nest(random, wires, spoilers, pairs):
        builder.append(*operation)
    return builder.build(Layout.plain(wires, int("measure" in spoilers)))


def _nest(random, wires, spoilers, pairs):
    if not pairs:
        return [_gate(random, wires, spoilers) for _ in range(random.randrange(3))]
    outer, inside = _gate(random, wires, CLASSICAL), random.randrange(pairs)
    inner, after = (_nest(random, wires, spoilers, n) for n in (inside, pairs - 1 - inside))
    return [outer, *inner, outer, *after]


def _gate(random, wires, names):
    name, extra = random.choice(names), {}
    if name == "if":
        name, extra = random.choice(["x", "h", "t", "cx", "cz"]), {"condition": Condition((0,), 1)}
    elif name == "measure":
        extra = {"bit": 0}
    elif name == "p":
        extra = {"angles": (random.choice([Angle.of(0.3), Angle.pi(1, 8)]),)}
    return Operation(name, tuple(random.sample(range(wires), _WIDTHS.get(name, 1))), **extra)
