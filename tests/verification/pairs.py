"""Small random pairs of circuits. About half are equal, and the others nearly so."""

from dataclasses import dataclass, field
from random import Random

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation
from verification.oracle import Pair

_WIDTHS = {"cx": 2, "cz": 2, "swap": 2, "ccx": 3, "ccz": 3, "gphase": 0}
_UNITARY = ["h", "h", "h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx", "cx", *_WIDTHS]
_INVERSES = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}
_RULES = {
    "x": "h0 z0 h0",
    "y": "z0 x0",
    "z": "s0 s0",
    "s": "t0 t0",
    "t": "x0 tdg0 x0",
    "h": "sdg0 h0 sdg0 h0 sdg0",
    "cx": "h0 h1 cx10 h0 h1",
    "cz": "s0 s1 cx01 sdg1 cx01",
    "swap": "cx01 cx10 cx01",
    "ccx": "h2 ccz012 h2",
    "ccz": "t0 t1 t2 cx01 tdg1 cx12 t2 cx02 tdg2 cx12 tdg2 cx02 cx01",
}
_WITH_AN_ANCILLA = {
    "h": "hA cz0A swap0A hA M ?x0",
    "t": "hA tA cx0A M ?s0",
    "s": "cx0A sA hA M ?z0",
    "cz": "ccx01A zA hA M ?cz01",
    "ccz": "ccx01A czA2 ccx01A",
    "x": "hA sA sA hA cxA0 R",
    "z": "hA M ?x0 z0 ?x0",
}
"""A is the ancilla, M measures it, R resets it, and ? marks a correction."""


@dataclass(frozen=True)
class Kind:
    angles: bool = False
    events: bool = False
    """Measurements, resets and conditions on the data."""
    ancillas: tuple[int, int] = (0, 0)
    postselect: bool = False


KINDS = {
    "unitary": Kind(),
    "angles": Kind(angles=True),
    "events": Kind(angles=True, events=True),
    "ancillas": Kind(ancillas=(0, 2)),
    "ancillas in both": Kind(ancillas=(1, 2)),
    "everything": Kind(angles=True, events=True, ancillas=(0, 2)),
    "everything in both": Kind(angles=True, events=True, ancillas=(1, 1)),
    "postselected": Kind(angles=True, ancillas=(0, 2), postselect=True),
    "postselected events": Kind(events=True, ancillas=(0, 2), postselect=True),
    "both postselected": Kind(ancillas=(1, 2), postselect=True),
}


def random_pair(kind, seed):
    random = Random(seed)
    data, results = random.randint(1, 3), 2 * kind.events
    common = [_operation(kind, data, random) for _ in range(random.randint(1, 12))]
    a, b = (_Rewriter(kind, data, count, random).of(common) for count in kind.ancillas)
    if random.random() < 0.6:
        _spoil(b, kind, data, random)
    if kind.ancillas[0] and random.random() < 0.2:
        _spoil(a, kind, data, random)
    circuits = []
    for operations, ancillas in zip((a, b), kind.ancillas, strict=True):
        builder = CircuitBuilder()
        for operation in operations:
            builder.append(*operation)
        circuits.append(builder.build(Layout.plain(data + ancillas, results + 2 * bool(ancillas))))
    return Pair(*circuits, data, results, kind.postselect)


def _gate(kind, wires, random):
    gate = random.choice(
        [g for g in _UNITARY + ["p"] * 4 * kind.angles if _WIDTHS.get(g, 1) <= wires]
    )
    angle = random.choice([Angle.of(0.3), Angle.of(-0.3), Angle.pi(1, 8), Angle.pi(2, 3)])
    chosen = tuple(random.sample(range(wires), _WIDTHS.get(gate, 1)))
    return Operation(gate, chosen, (angle,) if gate in ("p", "gphase") else ())


def _operation(kind, data, random):
    operation, luck = _gate(kind, data, random), random.random() if kind.events else 1
    if luck < 0.12:
        operation = Operation("measure", (random.randrange(data),), bit=random.randrange(2))
    elif luck < 0.16:
        operation = Operation("reset", (random.randrange(data),))
    if kind.events and random.random() < 0.15:
        bits = random.choice([(0,), (1,), (0, 1)])
        return operation._replace(condition=Condition(bits, random.randrange(2 ** len(bits))))
    return operation


def _spoil(operations, kind, data, random):
    """Drop, move, add or alter one operation. That may happen to do no harm."""
    place, luck = random.randrange(len(operations)), random.random()
    old = operations[place]
    wires = max(data, *(wire + 1 for operation in operations for wire in (0, *operation.wires)))
    if luck < 0.3:
        del operations[place]
    elif luck < 0.55:
        operations.insert(random.randrange(len(operations)), operations.pop(place))
    elif luck < 0.85 or not old.condition:
        operations.insert(place, _gate(kind, wires, random)._replace(condition=old.condition))
    else:
        operations[place] = old._replace(condition=old.condition._replace(value=0))


@dataclass
class _Rewriter:
    kind: Kind
    data: int
    ancillas: int
    random: Random
    used: set[int] = field(default_factory=set)
    gadgets: int = 0

    def of(self, operations):
        return [new for old in operations for new in self._rewritten(old)]

    def _rewritten(self, operation):
        gate, luck = operation.gate, self.random.random()
        if self.ancillas and gate in _WITH_AN_ANCILLA and self.gadgets < 3 and luck < 0.7:
            return [operation] if operation.condition else self._with_an_ancilla(operation)
        if gate in _RULES and luck < 0.4:
            return [self._spelt(word, operation) for word in _RULES[gate].split()]
        if gate == "p" and luck < 0.5:
            return [operation._replace(angles=(operation.angles[0] / 2,))] * 2
        if luck > 0.85:
            extra = _gate(self.kind, self.data, self.random)
            inverse = _INVERSES.get(extra.gate, extra.gate), extra.wires, [-a for a in extra.angles]
            return [extra, Operation(*inverse), operation]
        return [operation]

    def _with_an_ancilla(self, operation):
        index = self.random.randrange(self.ancillas)
        wire, bit = self.data + index, 2 * self.kind.events + index
        words = _WITH_AN_ANCILLA[operation.gate].split()
        if self.kind.postselect and self.random.random() < 0.7:
            words = [word for word in words if word[0] not in "M?"]
        found = [Operation("reset", (wire,))] * (wire in self.used)
        self.used.add(wire)
        self.gadgets += 1
        for word in words:
            if word in ("M", "R"):
                found.append(
                    Operation("measure", (wire,), bit=bit)
                    if word == "M"
                    else Operation("reset", (wire,))
                )
            else:
                spelt = self._spelt(word.lstrip("?"), operation, wire)
                found.append(
                    spelt._replace(condition=Condition((bit,), 1) if word[0] == "?" else None)
                )
        return found

    def _spelt(self, word, operation, ancilla=None):
        gate = word.rstrip("012A")
        wires = tuple(ancilla if c == "A" else operation.wires[int(c)] for c in word[len(gate) :])
        return Operation(gate, wires, condition=operation.condition)
