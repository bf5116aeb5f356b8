"""The signs of a kickmix circuit on random branches, where their algebra is too large.

Samples can show that signs are wrong. They never show that they are right.
"""

from __future__ import annotations

from random import Random

from phage.circuit import CODE, Circuit
from phage.circuit.circuit import case_of

SHOTS = 256
FLIPS = {CODE[name] for name in ("x", "cx", "ccx")}
SIGNS = {CODE[name] for name in ("z", "cz", "ccz", "gphase")}
_ALL = (1 << SHOTS) - 1
_MEASURE, _RESET, _SWAP = (CODE[name] for name in ("measure", "reset", "swap"))


def sampled_signs(circuit: Circuit, outcomes_vary: bool) -> int:
    """A bit for each shot. Qubits start at 0, and an input has the same values in any circuit."""
    bits = {bit: Random(bit).getrandbits(SHOTS) for bit in circuit.layout.open_bits}
    cases = [tuple(case_of(detail.condition).items()) for detail in circuit.details]
    wires = [0] * circuit.wires + [_ALL]  # the last is for padding
    sign, random = 0, Random("outcomes")
    for start in range(0, len(circuit), 1 << 16):
        for gate, a, b, c, detail in circuit.rows[start : start + (1 << 16)].tolist():
            test = _ALL
            for bit, one in cases[detail]:
                test &= bits.get(bit, 0) ^ (0 if one else _ALL)
            if gate in FLIPS:
                a, b, c = (a, b, c) if c >= 0 else (a, -1, b) if b >= 0 else (-1, -1, a)
                wires[c] ^= wires[a] & wires[b] & test
            elif gate in SIGNS:
                sign ^= wires[a] & wires[b] & wires[c] & test
            elif gate == _SWAP:
                change = (wires[a] ^ wires[b]) & test
                wires[a], wires[b] = wires[a] ^ change, wires[b] ^ change
            elif gate == _RESET:
                wires[a] &= ~test
            elif gate == _MEASURE:
                ones = random.getrandbits(SHOTS) & test if outcomes_vary else 0
                bit = circuit.details[detail].bit or 0
                bits[bit], sign = bits.get(bit, 0) & ~test | ones, sign ^ wires[a] & ones
    return sign
