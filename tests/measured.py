"""Random circuits with Toffolis, measurements, resets and conditions."""

from random import Random

import phage

_WIDTHS = {"ccx": 3, "cswap": 3, "cx": 2, "cz": 2, "ch": 2}
_GATES = ["ccx"] * 5 + ["cswap", "cx", "cx", "cz", "ch", "h", "h", "t", "t", "tdg", "s", "x"]


def measured(seed, rotations=False, wires=None, length=None):
    random = Random(seed)
    wires, length = wires or random.randint(3, 10), length or random.randint(20, 100)
    lines, bits = [], 0

    def gate(names):
        name = random.choice(names)
        operands = random.sample(range(wires), _WIDTHS.get(name, 1))
        angle = f"({random.uniform(-3, 3):.3f})" if name in ("rz", "ry") else ""
        return f"{name}{angle} {','.join(f'q[{wire}]' for wire in operands)};"

    for _ in range(length):
        if (luck := random.random()) < 0.1:
            lines.append(f"creg c{bits}[1]; measure q[{random.randrange(wires)}] -> c{bits}[0];")
            bits += 1
        elif luck < 0.15:
            lines.append(f"reset q[{random.randrange(wires)}];")
        elif luck < 0.25 and bits:
            test = f"if(c{random.randrange(bits)}=={random.randrange(2)})"
            lines.append(f"{test} {gate(['x', 'z', 'x', 'z', 't', 'h', 'cx', 'cz', 'ccx'])}")
        else:
            lines.append(gate(_GATES + ["rz", "rz", "ry"] * rotations))
    return phage.parse(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{wires}];' + "\n".join(lines))
