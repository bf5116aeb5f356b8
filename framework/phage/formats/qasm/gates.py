"""The gates of an OpenQASM file: the standard ones, and those that it defines."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lark import Token

from phage.circuit import CODE, GATES, Angle, Condition
from phage.circuit.definitions import Step
from phage.errors import suggest
from phage.formats.qasm.mcx import simplified
from phage.formats.reading.angles import Arithmetic
from phage.formats.reading.reader import Mistake, Node, counted, require_distinct
from phage.formats.reading.routine import Modifiers, Routine
from phage.support import limits


class _Standard(NamedTuple):
    gate: str
    wires: int
    angles: int


_MANY_CONTROLS = re.compile(r"mc[xzp]|c[0-9]+[xz]")
_ALIASES = {"u3": "u", "u1": "p", "phase": "p", "cu1": "cp", "cphase": "cp", "cnot": "cx"}
_SAME = """h x y z s sdg t tdg id sx sxdg p rx ry rz u u2 gphase cx cy cz ch csx cp crx cry crz cu3
cu rxx rzz swap iswap ccx ccz cswap rccx rc3x c3sqrtx"""
STANDARD: dict[str, _Standard] = {
    **{
        name: _Standard(gate, GATES[CODE[gate]].wires or 0, GATES[CODE[gate]].angles)
        for name, gate in ({name: name for name in _SAME.split()} | _ALIASES).items()
    },
    "u0": _Standard("id", 1, 1),  # its parameter is a duration
    "c3x": _Standard("mcx", 4, 0),
    "c4x": _Standard("mcx", 5, 0),
}


@dataclass(eq=False)
class _Defined:
    """A gate of the file's own. An opaque one has no body."""

    name: str
    parameters: tuple[str, ...]
    wires: int
    arithmetic: Arithmetic
    body: list[tuple[Application | None, tuple[int, ...]]] | None = None
    """Gates and barriers, with their wires."""
    depth: int = 0
    routines: dict[tuple[Angle, ...], Routine] = field(default_factory=dict)

    @property
    def angles(self) -> int:
        return len(self.parameters)


@dataclass(frozen=True)
class Application:
    """A gate as a statement calls it, before its angles are evaluated."""

    library: GateLibrary
    name: Token
    gate: _Standard | _Defined
    angles: Sequence[Node]
    controls: tuple[bool, ...]
    """For each control, whether it is negated."""
    inverse: bool
    powers: Sequence[Node]

    def apply(
        self,
        routine: Routine,
        wires: Sequence[int],
        arithmetic: Arithmetic,
        condition: Condition | None,
    ) -> None:
        times = 1
        for power in self.powers:
            times *= arithmetic.integer(power)
        controls, targets = tuple(wires[: len(self.controls)]), tuple(wires[len(self.controls) :])
        negated = tuple(w for w, negative in zip(controls, self.controls, strict=True) if negative)
        how = Modifiers(controls, negated, self.inverse != (times < 0), abs(times), condition)
        if isinstance(self.gate, _Standard):
            angles = tuple(map(arithmetic.angle, self.angles))
            routine.add(
                Step(self.gate.gate, targets, angles[: GATES[CODE[self.gate.gate]].angles]), how
            )
            return
        evaluate = arithmetic.angle if self.gate.body is None else arithmetic.value
        values = tuple(map(evaluate, self.angles))
        try:
            routine.call(self.library.routine(self.gate, values), targets, how)
        except Mistake as error:  # its place is in the definition, which is another statement
            raise Mistake(f"in '{self.name}': {error}", self.name) from error


class GateLibrary:
    def __init__(self) -> None:
        self.expansions = 0
        """How many statements the current top-level one has evaluated."""
        self._allowance = limits.EXPANSIONS
        self._defined: dict[str, _Defined] = {}
        self._defining: str | None = None

    def spend(self, statements: int) -> None:
        self.expansions += statements
        limits.require(self.expansions, self._allowance, "steps to expand this statement")

    def takes_its_angles(self, name: str) -> bool:
        """Whether the name stands for one row of the gate table, with the angles as written."""
        gate = STANDARD.get(name)
        own = name in self._defined
        return gate is not None and not own and 0 < gate.angles == GATES[CODE[gate.gate]].angles

    def define(
        self,
        name: Token,
        parameters: list[Token],
        wires: list[Token],
        body: list[Node] | None,
        arithmetic: Arithmetic,
    ) -> None:
        if name in self._defined:
            raise Mistake(f"the gate '{name}' is defined twice", name)
        seen: set[str] = set()
        for formal in (*parameters, *wires):
            if formal in seen:
                raise Mistake(f"'{formal}' is declared twice", formal)
            seen.add(formal)
        gate = _Defined(str(name), tuple(map(str, parameters)), len(wires), arithmetic)
        places = {str(wire): place for place, wire in enumerate(wires)}
        self._defining = name
        self._allowance += limits.EXPANSIONS_PER_DEFINED_STATEMENT * len(body or ())
        try:
            if body is not None:
                gate.body = [
                    self._bind(gate, statement, places)
                    for statement in body
                    if statement.data != "nothing"
                ]
        finally:  # keep even a faulty gate, so that its calls are not reported too
            self._defining, self._defined[gate.name] = None, gate
        limits.require(gate.depth, limits.NESTING, "levels of gate definitions")

    def application(self, *parts: Node) -> Application:
        """From the children of a call: any modifiers, the name, the angles and the operands."""
        *modifiers, name, angles, operands = parts
        assert isinstance(name, Token)
        gate = self._find(name)
        controls = tuple(negated for m in modifiers for negated in _controls(m, operands))
        for noun, wanted, given in (
            ("angle", gate.angles, len(angles.children)),
            ("qubit", gate.wires + len(controls), len(operands.children)),
        ):
            if wanted != given:
                raise Mistake(f"'{name}' takes {counted(wanted, noun)}, not {given}", name)
        inverse = sum(m.data == "inverse" for m in modifiers) % 2 == 1
        powers = [m.children[0] for m in modifiers if m.data == "power"]
        return Application(self, name, gate, angles.children, controls, inverse, powers)

    def routine(self, gate: _Defined, values: tuple[Angle, ...]) -> Routine:
        """The gate's body for these values of its parameters."""
        if values not in gate.routines:
            routine = Routine()
            if gate.body is None:
                routine.append("opaque", range(gate.wires), values, label=gate.name)
            if gate.routines:
                self.spend(len(gate.body or ()))
            arithmetic = _with_parameters(gate, values)
            for application, wires in gate.body or ():
                if application:
                    application.apply(routine, wires, arithmetic, None)
                else:
                    routine.append("barrier", wires)
            if _MANY_CONTROLS.match(gate.name) and gate.wires > 3:
                routine = simplified(routine, gate.wires)
            gate.routines[values] = routine
        return gate.routines[values]

    def _find(self, name: Token) -> _Standard | _Defined:
        if name == self._defining:
            raise Mistake(f"the gate '{name}' calls itself", name)
        if name in self._defined:
            return self._defined[name]
        if name in ("U", "CX"):  # part of the language, whatever the file calls `u` and `cx`
            return STANDARD[name.lower()]
        if (gate := self._defined.get(name.lower()) or STANDARD.get(name.lower())) is None:
            raise Mistake(
                f"unknown gate '{name}'{suggest(name, [*STANDARD, *self._defined])}", name
            )
        return gate

    def _bind(
        self, gate: _Defined, statement: Node, places: dict[str, int]
    ) -> tuple[Application | None, tuple[int, ...]]:
        """Check one statement of a body, and resolve its names."""
        if statement.data not in ("call", "barrier"):
            raise Mistake("a gate's body may hold only gates and barriers", statement)
        operands = statement.children[-1].children
        for name, index in (operand.children for operand in operands):
            if name not in places or index is not None:
                raise Mistake("a gate's body may use only its own qubits, without indices", name)
        wires = tuple(places[operand.children[0]] for operand in operands)
        if statement.data == "barrier":
            return None, tuple(dict.fromkeys(wires or places.values()))
        require_distinct(wires, operands)
        application = self.application(*statement.children)
        for expression in (*application.angles, *application.powers):
            _with_parameters(gate, (Angle(),) * gate.angles).check_names(expression)
        if isinstance(application.gate, _Defined):
            gate.depth = max(gate.depth, application.gate.depth + 1)
        return application, wires


def _with_parameters(gate: _Defined, values: tuple[Angle, ...]) -> Arithmetic:
    return gate.arithmetic.given(dict(zip(gate.parameters, values, strict=True)))


def _controls(modifier: Node, operands: Node) -> list[bool]:
    if modifier.data not in ("control", "negative_control"):
        return []
    written = modifier.children[0]
    count = 1 if written is None else Arithmetic().integer(written)
    if not 0 < count <= len(operands.children):
        raise Mistake("the number of controls must be positive and match the operands", written)
    return [modifier.data == "negative_control"] * count
