"""Netlists for tests: building them, writing their files, and running an oracle on bits."""

import random

from phage.circuit.rewrites import AND, XOR


class Net:
    """Literals are as in AIGER. With `xors` off, an XOR is three ANDs."""

    def __init__(self, inputs, xors=True):
        self.inputs, self.xors = [2 * (k + 1) for k in range(inputs)], xors
        self.gates, self.outputs = [], []

    def gate(self, kind, a, b):
        self.gates.append((kind, a, b))
        return 2 * (len(self.inputs) + len(self.gates))

    def both(self, a, b):
        return self.gate(AND, a, b)

    def either(self, a, b):
        return self.both(a ^ 1, b ^ 1) ^ 1

    def xor(self, a, b):
        if self.xors:
            return self.gate(XOR, a, b)
        return self.either(self.both(a, b ^ 1), self.both(a ^ 1, b))

    def majority(self, a, b, c, cheap=False):
        if cheap:
            return self.xor(self.both(self.xor(a, c), self.xor(b, c)), c)
        return self.either(self.both(a, b), self.both(c, self.either(a, b)))

    def add(self, xs, ys, cheap=False):
        total, carry = [], 0
        for x, y in zip(xs, ys, strict=True):
            total.append(self.xor(self.xor(x, y), carry))
            carry = self.majority(x, y, carry, cheap)
        return [*total, carry]

    def values(self, bits):
        found = [0, *bits]
        for kind, a, b in self.gates:
            x, y = found[a >> 1] ^ a & 1, found[b >> 1] ^ b & 1
            found.append(x & y if kind == AND else x ^ y)
        return [found[literal >> 1] ^ literal & 1 for literal in self.outputs]

    def _top(self, form):
        inputs, gates = len(self.inputs), len(self.gates)
        return f"{form} {inputs + gates} {inputs} 0 {len(self.outputs)} {gates}"

    def _ands(self):
        first = 2 * len(self.inputs) + 2
        return [(first + 2 * k, max(a, b), min(a, b)) for k, (_, a, b) in enumerate(self.gates)]

    def aag(self, shuffled=False):
        gates = [" ".join(map(str, gate)) for gate in self._ands()]
        if shuffled:
            random.Random(0).shuffle(gates)
        return "\n".join(map(str, [self._top("aag"), *self.inputs, *self.outputs, *gates, ""]))

    def aig(self):
        data = bytearray("\n".join(map(str, [self._top("aig"), *self.outputs, ""])).encode())
        for own, a, b in self._ands():
            for number in (own - a, a - b):
                while number > 127:
                    data.append(number & 127 | 128)
                    number >>= 7
                data.append(number)
        return bytes(data)

    def bristol(self, old=False):
        count, lines = len(self.inputs), []
        wires = {literal: k for k, literal in enumerate(self.inputs)}

        def line(name, *operands):
            lines.append(
                f"{len(operands)} 1 {' '.join(map(str, operands))} {count + len(lines)} {name}"
            )
            return count + len(lines) - 1

        def wire(literal):
            if literal not in wires:
                wires[literal] = (
                    line("EQ", literal) if literal < 2 else line("INV", wire(literal ^ 1))
                )
            return wires[literal]

        for node, (kind, a, b) in enumerate(self.gates, count + 1):
            wires[2 * node] = line("AND" if kind == AND else "XOR", wire(a), wire(b))
        for end in [*map(wire, self.outputs)]:
            line("EQW", end)
        widths = (
            f"1 {count - 1} {len(self.outputs)}" if old else f"1 {count}\n1 {len(self.outputs)}"
        )
        return "\n".join([f"{len(lines)} {count + len(lines)}", widths, "", *lines, ""])


def adder(bits, xors=True, cheap=False):
    net = Net(2 * bits, xors)
    net.outputs = net.add(net.inputs[:bits], net.inputs[bits:], cheap)
    return net


def random_net(seed, inputs=5, gates=40, outputs=6, xors=True):
    """With constants, repeated operands and unused gates."""
    net, rng = Net(inputs, xors), random.Random(seed)

    def literal():
        return rng.randrange(2 * (1 + inputs + len(net.gates)))

    for _ in range(gates):
        rng.choice([net.both, net.xor])(literal(), literal())
    net.outputs = [literal() for _ in range(outputs)]
    return net


def run(circuit, bits):
    """The wires after a circuit of X, CNOT and Toffoli gates. Those not given start at 0."""
    state = [*bits, *[0] * (circuit.wires - len(bits))]
    for gate in circuit:
        assert gate.gate in ("x", "cx", "ccx")
        state[gate.wires[-1]] ^= all(state[wire] for wire in gate.wires[:-1])
    return state
