"""Generated circuits, each of a shape that one route or cost model is there for."""

import itertools
import random

import phage
from phage.circuit import Angle, CircuitBuilder, Layout

generated = phage.generate_circuit


def _names(stem, count):
    return [f"{stem}{number}" for number in range(count)]


def _netlist(inputs, gates, zeros=()):
    lines = [f".v {' '.join([*inputs, *zeros])}", f".i {' '.join(inputs)}", "BEGIN", *gates, "END"]
    return phage.parse("\n".join(lines) + "\n", "qc")


def _built(wires, gates):
    builder = CircuitBuilder()
    for name, on, *angles in gates:
        builder.append(name, on, [Angle.of(angle) for angle in angles])
    return builder.build(Layout.plain(wires))


def many_controls(controls):
    wires = _names("x", controls + 1)
    return _netlist(wires, [f"tof {' '.join(wires)}"])


def borrowed_ladder(controls):
    """A NOT with many controls, as Toffolis on work wires in any state."""
    c, g = _names("c", controls), [*_names("g", controls - 2), "t"]
    down = [f"tof {c[k + 1]} {g[k - 1]} {g[k]}" for k in range(controls - 2, 0, -1)]
    return _netlist([*c, *g], [*down, f"tof c0 c1 {g[0]}", *down[:0:-1]] * 2)


def carry_adder(bits):
    """An adder that keeps its carries on wires marked as 0, and uncomputes them."""
    a, b, c = _names("a", bits), _names("b", bits), _names("c", bits + 1)
    carries = [
        [f"tof {a[k]} {b[k]} {c[k + 1]}", f"tof {a[k]} {b[k]}", f"tof {c[k]} {b[k]} {c[k + 1]}"]
        for k in range(bits)
    ]
    gates = [*itertools.chain(*carries), f"tof {c[-2]} {b[-1]}"]
    for k in reversed(range(bits - 1)):
        gates += [*carries[k][::-1], f"tof {a[k]} {b[k]}", f"tof {c[k]} {b[k]}"]
    return _netlist([*a, *b], gates, c)


def comparator(bits):
    """a > b, as a sum of products."""
    a, b = _names("a", bits), _names("b", bits)
    differ = [f"tof {x} {y}" for x, y in zip(a, b, strict=True)]
    above = [" ".join(f"{y}'" for y in b[place + 1 :]) for place in range(bits)]
    terms = [f"tof {x} {y} {rest} out" for x, y, rest in zip(a, b, above, strict=True)]
    return _netlist([*a, *b, "out"], differ + terms + differ)


def lookup(bits, seed):
    """A random table from so many bits to as many, row by row."""
    rng, a, o = random.Random(seed), _names("a", bits), _names("o", bits)
    rows = [" ".join(a[i] + "'" * (~row >> i & 1) for i in range(bits)) for row in range(2**bits)]
    return _netlist([*a, *o], [f"tof {r} {out}" for r in rows for out in o if rng.random() < 0.5])


def tangle(wires, gates, seed, names=("cx", "ccx")):
    """Random gates of these names. It draws on `random()` alone, whose stream never changes."""
    rng, sizes = random.Random(seed), {"cx": 2, "ccx": 3, "ccz": 3}
    drawn = [names[int(rng.random() * len(names))] for _ in range(gates)]
    orders = [sorted(range(wires), key=lambda _: rng.random()) for _ in drawn]
    return _built(wires, [(n, on[: sizes.get(n, 1)]) for n, on in zip(drawn, orders, strict=True)])


def repeated(circuit, times):
    """With a Hadamard between the turns, so that they do not cancel."""
    builder = CircuitBuilder()
    for turn in range(times):
        for operation in circuit:
            builder.append(*operation)
        builder.append("h", [turn % circuit.wires])
    return builder.build(circuit.layout)


def _gadget(wires, angle):
    ladder = [("cx", [wire, wires[-1]]) for wire in wires[:-1]]
    return [*ladder, ("rz", [wires[-1]], angle), *ladder[::-1]]


def odd_parities(angle):
    """A rotation on each of three wires, and one on their sum."""
    return _built(3, [g for wires in ([0], [1], [2], [0, 1, 2]) for g in _gadget(wires, angle)])


def mixed(bits):
    """An adder, and then equal rotations on all of its wires."""
    adder = generated("adder", bits)
    turns = [("rz", [wire], 0.3) for wire in range(adder.wires)]
    return _built(adder.wires, [*((o.gate, o.wires) for o in adder), *turns])


CARRY = """
name: carry
wires: a, b, c
angles: x
left: "each w in a + b + c: gadget(w; x)"
right: ["gadget(a + b + c; x)", "gadget(a*b + b*c + a*c; 2*x)"]
"""
