"""The gates of an OpenQASM file: those that it defines, and those that it takes for granted."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import NamedTuple

from lark import Token

from phage.circuit import CODE, GATES, Angle, Condition
from phage.circuit.definitions import Step
from phage.circuit.modifiers import controlled_product
from phage.errors import counted
from phage.formats.qasm.dialects import ANY_CONTROLS, DIALECTS, STANDARD_NAMES, Dialect
from phage.formats.qasm.mcx import simplified
from phage.formats.qasm.powers import raised
from phage.formats.reading.angles import Arithmetic, settled
from phage.formats.reading.hints import unknown_gate
from phage.formats.reading.reader import Mistake, Node, require_distinct
from phage.formats.reading.routine import Modifiers, Routine
from phage.support import limits
from phage.support.parsing import parser


class _Standard(NamedTuple):
    gate: str
    wires: int
    angles: int

    @classmethod
    def of(cls, gate: str) -> _Standard:
        return cls(gate, GATES[CODE[gate]].wires or 0, GATES[CODE[gate]].angles)


STANDARD: dict[str, _Standard] = {
    **{name: _Standard.of(gate) for name, gate in STANDARD_NAMES.items()},
    "u0": _Standard("id", 1, 1),  # its parameter is a duration
    "c3x": _Standard("mcx", 4, 0),
    "c4x": _Standard("mcx", 5, 0),
}
_BUILT_IN = {"U": STANDARD["u"], "CX": STANDARD["cx"]}
"""Part of the language, whatever the file calls `u` and `cx`."""
_MANY_CONTROLS = re.compile(r"mc[xzp]|c[0-9]+[xz]")
_SPECIFIED_PHASE: dict[str, Callable[..., Angle]] = {
    "U": lambda theta, phi, lam: theta / 2,
    "u3": lambda theta, phi, lam: -(phi + lam) / 2,
    "u2": lambda phi, lam: -(phi + lam) / 2,
}
"""By how much OpenQASM 3's matrices differ in phase from Qiskit's. A control makes it matter."""


@dataclass(eq=False)
class _Defined:
    """A gate that is given by statements. An opaque one has no body."""

    name: str
    parameters: tuple[str, ...]
    wires: int
    arithmetic: Arithmetic
    body: list[tuple[Application | None, tuple[int, ...]]] | None = None
    """Gates and barriers, with their wires."""
    depth: int = 0
    routines: dict[tuple[tuple[Angle, ...], bool], Routine] = field(default_factory=dict)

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
    powers: Sequence[Node | None]
    """From the innermost out. None stands for `inv`."""

    @property
    def is_phase(self) -> bool:
        """`gphase` may be given qubits besides its controls, and does nothing to them."""
        return isinstance(self.gate, _Standard) and self.gate.gate == "gphase"

    def apply(
        self,
        routine: Routine,
        wires: Sequence[int],
        arithmetic: Arithmetic,
        condition: Condition | None,
        controlled: bool = False,
    ) -> None:
        """`controlled` says that the routine itself will be called with controls."""
        exponents = [_exponent(power, arithmetic) for power in self.powers]
        controls = tuple(wires[: len(self.controls)])
        targets = tuple(wires[len(controls) :][: self.gate.wires])
        negated = tuple(w for w, negative in zip(controls, self.controls, strict=True) if negative)
        how = Modifiers(controls, negated, condition=condition)
        controlled = controlled or bool(controls)
        if any(exponent.denominator != 1 for exponent in exponents):
            self._apply_root(routine, targets, arithmetic, how, exponents)
            return
        times = int(prod(exponents))
        how = how._replace(inverse=times < 0, times=abs(times))
        if isinstance(self.gate, _Defined):
            routine.call(self._body(self.gate, arithmetic, controlled), targets, how)
            return
        routine.add(step := self._step(self.gate, targets, arithmetic), how)
        if controlled and (phase := self.library.specified_phase(self.name, step.angles)):
            routine.add(Step("gphase", (), (phase,)), how)

    def _step(self, gate: _Standard, targets: tuple[int, ...], arithmetic: Arithmetic) -> Step:
        angles = tuple(map(arithmetic.angle, self.angles))[: GATES[CODE[gate.gate]].angles]
        if self.is_phase and self.library.version == 2:  # only PennyLane writes it, as e^{−iθ}
            angles = (-angles[0],)
        return Step(gate.gate, targets, angles)

    def _body(self, gate: _Defined, arithmetic: Arithmetic, controlled: bool) -> Routine:
        evaluate = arithmetic.angle if gate.body is None else arithmetic.value
        values = tuple(map(evaluate, self.angles))
        try:
            return self.library.routine(gate, values, controlled)
        except Mistake as error:  # its place is in the definition, which is another statement
            raise Mistake(f"in '{self.name}': {error}", self.name) from error

    def _apply_root(
        self,
        routine: Routine,
        targets: tuple[int, ...],
        arithmetic: Arithmetic,
        how: Modifiers,
        exponents: list[Fraction],
    ) -> None:
        steps = None
        if isinstance(self.gate, _Standard):
            steps = raised(self._step(self.gate, targets, arithmetic), exponents)
        if steps is None:
            raise Mistake(f"phage does not read fractional powers of '{self.name}'", self.name)
        flips = [Step("x", (wire,)) for wire in how.negated]
        for gate, wires, angles in (*flips, *controlled_product(steps, how.controls), *flips):
            routine.append(gate, wires, tuple(map(settled, angles)), how.condition)


class GateLibrary:
    def __init__(self, version: int, notice: Callable[[str], None]) -> None:
        self.version = version
        self.included: set[str] = set()
        """The built-in libraries that the file has asked for."""
        self.expansions = 0
        """How many statements the current top-level one has evaluated."""
        self.defined: dict[str, _Defined] = {}
        self._notice = notice
        self._allowance = limits.EXPANSIONS
        self._defining: str | None = None
        self._borrowed: dict[str, _Standard | _Defined] = {}
        """The gates of dialects that the file has used."""

    def spend(self, statements: int) -> None:
        self.expansions += statements
        limits.require(self.expansions, self._allowance, "steps to expand this statement")

    def takes_its_angles(self, name: str) -> bool:
        """Whether the name stands for one row of the gate table, with the angles as written."""
        gate = STANDARD.get(name) or _BUILT_IN.get(name) or self._borrowed.get(name)
        if not isinstance(gate, _Standard) or name in self.defined or gate.gate == "gphase":
            return False
        return 0 < gate.angles == GATES[CODE[gate.gate]].angles

    def specified_phase(self, name: str, angles: Sequence[Angle]) -> Angle | None:
        """What OpenQASM 3 adds to Qiskit's phase for this gate, if anything."""
        formula = _SPECIFIED_PHASE.get(name if name == "U" else name.lower())
        if self.version < 3 or not formula or (phase := settled(formula(*angles))).eighths == 0:
            return None
        self._notice(
            f"a controlled '{name}' has the phase that the OpenQASM 3 specification gives it; "
            "Qiskit, Braket and MQT give it another, which 'cu' stands for"
        )
        return phase

    def define(
        self,
        name: Token,
        parameters: list[Token],
        wires: list[Token],
        body: list[Node] | None,
        arithmetic: Arithmetic,
    ) -> _Defined:
        if name in self.defined:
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
                statements = (statement for statement in body if statement.data != "nothing")
                gate.body = [self._bind(gate, statement, places) for statement in statements]
        finally:  # keep even a faulty gate, so that its calls are not reported too
            self._defining, self.defined[gate.name] = None, gate
        limits.require(gate.depth, limits.NESTING, "levels of gate definitions")
        return gate

    def application(self, arithmetic: Arithmetic, *parts: Node) -> Application:
        """From the children of a call: any modifiers, the name, the angles and the operands."""
        *modifiers, name, angles, operands = parts
        assert isinstance(name, Token)
        given = len(operands.children)
        controls = [negated for m in modifiers for negated in _controls(m, given, arithmetic)]
        gate, more = self._find(name, given - len(controls))
        controls += [False] * more
        powers = [m for m in reversed(modifiers) if m.data in ("power", "inverse")]
        exponents = [power.children[0] if power.children else None for power in powers]
        call = Application(self, name, gate, angles.children, tuple(controls), exponents)
        for noun, wanted, count in (
            ("angle", gate.angles, len(angles.children)),
            (
                "qubit",
                gate.wires + len(controls),
                min(given, len(controls)) if call.is_phase else given,
            ),
        ):
            if wanted != count:
                raise Mistake(f"'{name}' takes {counted(wanted, noun)}, not {count}", name)
        return call

    def routine(self, gate: _Defined, values: tuple[Angle, ...], controlled: bool) -> Routine:
        """The gate's body for these values of its parameters."""
        if (key := (values, controlled)) not in gate.routines:
            routine = Routine()
            if gate.body is None:
                routine.append("opaque", range(gate.wires), values, label=gate.name)
            if gate.routines:
                self.spend(len(gate.body or ()))
            arithmetic = _with_parameters(gate, values)
            for application, wires in gate.body or ():
                if application:
                    application.apply(routine, wires, arithmetic, None, controlled)
                else:
                    routine.append("barrier", wires)
            if _MANY_CONTROLS.match(gate.name) and gate.wires > 3:
                routine = simplified(routine, gate.wires)
            gate.routines[key] = routine
        return gate.routines[key]

    def _find(self, name: Token, operands: int) -> tuple[_Standard | _Defined, int]:
        """The gate, and how many controls its name adds."""
        if name == self._defining:
            raise Mistake(f"the gate '{name}' calls itself", name)
        if gate := self.defined.get(name) or self._known(name):
            return gate, 0
        if name in ANY_CONTROLS:
            return STANDARD[ANY_CONTROLS[name]], max(operands - 1, 0)
        for controls in range(min(len(name) - len(name.lstrip("c")), operands), 0, -1):
            if (gate := self._known(name[controls:])) and gate.wires:
                return gate, controls
        if gate := self.defined.get(name.lower()) or STANDARD.get(name.lower()):
            return gate, 0
        for dialect in DIALECTS:
            if dialect.meaning(name):
                where = f'include "{dialect.libraries[0]}"' if dialect.libraries else "OpenQASM 3"
                raise Mistake(f"unknown gate '{name}'; {dialect.tool}'s needs {where}", name)
        raise unknown_gate(name, STANDARD)

    def _known(self, name: str) -> _Standard | _Defined | None:
        if gate := _BUILT_IN.get(name) or STANDARD.get(name) or self._borrowed.get(name):
            return gate
        for dialect in filter(self._speaks, DIALECTS):
            if row := dialect.meaning(name):
                if dialect.version and self.included:
                    self._notice(f"'{name}' is not defined, and is read as {dialect.tool}'s gate")
                return self._borrowed.setdefault(name, _from_row(*row))
        return None

    def _speaks(self, dialect: Dialect) -> bool:
        included = not dialect.libraries or not self.included.isdisjoint(dialect.libraries)
        return included and dialect.version in (None, self.version)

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
        application = self.application(gate.arithmetic, *statement.children)
        for expression in filter(None, (*application.angles, *application.powers)):
            _with_parameters(gate, (Angle(),) * gate.angles).check_names(expression)
        if isinstance(application.gate, _Defined):
            gate.depth = max(gate.depth, application.gate.depth + 1)
        return application, wires


def _from_row(signature: str, meaning: str) -> _Standard | _Defined:
    """A dialect's gate, defined apart from the file so that none of the file's names reach it."""
    if meaning in CODE:
        return _Standard.of(meaning)
    tree: Node = parser("qasm2", positions=False).parse(f"gate {signature} {{ {meaning} }}")
    name, parameters, wires, body = tree.children
    library = GateLibrary(2, lambda _: None)
    library._allowance = limits.GATES  # the file's own library counts the calls
    return library.define(name, parameters.children, wires.children, body.children, Arithmetic())


def _with_parameters(gate: _Defined, values: tuple[Angle, ...]) -> Arithmetic:
    return gate.arithmetic.given(dict(zip(gate.parameters, values, strict=True)))


def _exponent(power: Node | None, arithmetic: Arithmetic) -> Fraction:
    if power is None:
        return Fraction(-1)
    value = arithmetic.value(power)
    return Fraction(float(value)) if value.pis else value.radians


def _controls(modifier: Node, operands: int, arithmetic: Arithmetic) -> list[bool]:
    if modifier.data not in ("control", "negative_control"):
        return []
    written = modifier.children[0]
    count = 1 if written is None else arithmetic.integer(written)
    if not 0 < count <= operands:
        raise Mistake("the number of controls must be positive and match the operands", written)
    return [modifier.data == "negative_control"] * count
