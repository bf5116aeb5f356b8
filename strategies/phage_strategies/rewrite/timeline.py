"""A stretch of a circuit as phases on Boolean functions, and what the wires hold at each time.

The circuit is a sum over paths, and a phase gate multiplies a path by e^(iθ) where a function of
its variables is 1. So the gate may move to any time at which the wires can form that function.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from phage.plugin import CODE, GATES, Angle, Circuit, Operation, gf2, logic
from phage_strategies.rewrite.functions import TRUE, Functions

_KEEP_BASIS = {"x", "y", "z", "s", "sdg", "t", "tdg", "p", "cx", "cz", "swap", "ccx", "ccz"}
"""The gates that send each basis state to one basis state."""


class Toffoli(NamedTuple):
    after: int
    """The time just after it. Time t is the moment before gate t."""
    factors: list[int]
    product: int


class Stage(NamedTuple):
    """Gates with no Hadamard, measurement or the like between them."""

    start: int
    functions: list[int]
    """Those on which it has phase gates."""
    toffolis: list[Toffoli]


class Timeline:
    """A function that carries a phase is kept without its constant, as ¬f with θ is f with −θ."""

    def __init__(self, stretch: Circuit, constants: Mapping[int, logic.Form]) -> None:
        """`constants` has the wires whose values are known at the start."""
        self.functions = Functions(wire for wire in range(stretch.wires) if wire not in constants)
        self.angles: defaultdict[int, Angle] = defaultdict(Angle)
        self.homes: dict[int, int] = {}
        """For each function with a phase, a time at which the wires can form it."""
        self.extra: defaultdict[int, list[Circuit]] = defaultdict(list)
        """Gates to insert at each time. They leave the wires as they were."""
        self.stages: list[Stage] = []
        self.holds_products = False
        self._operations: list[Operation] = []
        self._phase_gates: dict[int, int] = {}
        """By their times, the function that each one's wire holds."""
        self._follower = logic.Follower(self.functions)
        self._follower.forms |= constants
        self._history = [
            ([0], [logic.as_mask(self._follower.forms[w])]) for w in range(stretch.wires)
        ]
        self._basis_at = lru_cache(maxsize=64)(self._find_basis)
        for _, stage in groupby(_scheduled(stretch), key=lambda pair: pair[0][0]):
            self.stages.append(Stage(len(self._operations), [], []))
            for _, operation in stage:
                self._follow(operation)

    @property
    def constants(self) -> dict[int, logic.Form]:
        """At the end."""
        return {wire: form for wire, form in self._follower.forms.items() if form <= logic.TRUE}

    def wires_for(self, function: int, time: int) -> frozenset[int] | None:
        """The wires, `logic.ONE` among them, whose sum it is at that time, if there are any."""
        span, wires = self._basis_at(time)
        rest, mask = span.reduce(function)
        return None if rest else frozenset(wires[i] for i in gf2.ones(mask))

    def write(self, tape: logic.Tape) -> None:
        """With all the phases on each function as one."""
        due = defaultdict(list)
        for function, time in self.homes.items():
            due[time].append(function)
        for time, operation in enumerate([*self._operations, None]):
            for gates in self.extra.get(time, ()):
                tape.copy(gates)
            for function in due.get(time, ()):
                angle, held = self.angles[function], self._phase_gates.get(time, 0)
                if operation is not None and held & ~TRUE == function:
                    tape.phase(operation.wires[0], -angle if held & TRUE else angle)
                elif angle.eighths != 0:
                    tape.gadget(self.wires_for(function, time) or frozenset(), angle)
            if operation is not None and time not in self._phase_gates:
                tape.operation(operation)

    def _find_basis(self, time: int) -> tuple[gf2.Span, list[int]]:
        span = gf2.Span([TRUE])
        held = (functions[bisect_right(times, time) - 1] for times, functions in self._history)
        return span, [
            logic.ONE,
            *(wire for wire, function in enumerate(held) if span.add(function)),
        ]

    def _follow(self, operation: Operation) -> None:
        time, wires = len(self._operations), operation.wires
        self._operations.append(operation)
        held = [self._history[wire][1][-1] for wire in wires]
        if operation.condition is None and (angle := _phase_of(operation)) is not None:
            self._add_phase(time, held[0], angle)
            return
        self._follower.follow(operation)
        after = [logic.as_mask(self._follower.forms[wire]) for wire in wires]
        for wire, function in zip(wires, after, strict=True):
            self._history[wire][0].append(time + 1)
            self._history[wire][1].append(function)
        if operation.gate == "ccx" and operation.condition is None:
            self.holds_products = True
            self.stages[-1].toffolis.append(Toffoli(time + 1, held[:2], held[2] ^ after[2]))

    def _add_phase(self, time: int, held: int, angle: Angle) -> None:
        self._phase_gates[time] = held
        if function := held & ~TRUE:
            self.angles[function] += -angle if held & TRUE else angle
            self.homes.setdefault(function, time)
            self.stages[-1].functions.append(function)


def _phase_of(operation: Operation) -> Angle | None:
    if operation.gate == "p":
        return operation.angles[0]
    eighths = GATES[CODE[operation.gate]].eighths
    return None if eighths is None else Angle.pi(eighths, 4)


def _ends_stage(operation: Operation) -> bool:
    return operation.gate not in _KEEP_BASIS or operation.condition is not None


def _scheduled(operations: Iterable[Operation]) -> list[tuple[tuple[int, bool], Operation]]:
    """Each gate in the first stage that it can reach, and there before those that end the stage.

    Gates that share a wire or a bit keep their order, and so do all the opaque ones.
    """
    reached: defaultdict[int | None, int] = defaultdict(int)
    keyed = []
    for operation in operations:
        bits = (*(operation.condition.bits if operation.condition else ()), operation.bit)
        needs: list[int | None] = [*operation.wires, *(~bit for bit in bits if bit is not None)]
        needs += [None] * (operation.gate == "opaque")
        stage, ends = max((reached[each] for each in needs), default=0), _ends_stage(operation)
        reached |= dict.fromkeys(needs, stage + ends)
        keyed.append(((stage, ends), operation))
    return sorted(keyed, key=lambda pair: pair[0])
