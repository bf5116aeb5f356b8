"""Reading Quipper's ASCII format."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from lark import Token

from phage.circuit import CODE, GATES, Angle, Condition, Layout
from phage.circuit.definitions import Step
from phage.errors import counted
from phage.formats.quipper.wires import LabelledRoutine, label
from phage.formats.reading.angles import decimal
from phage.formats.reading.hints import unknown_gate
from phage.formats.reading.memo import UNNAMED
from phage.formats.reading.reader import (
    Batch,
    Mistake,
    Node,
    Reader,
    integer,
    lines,
    require_distinct,
)
from phage.formats.reading.routine import Modifiers
from phage.support import limits

_SINGLE = {"not": "x", "v": "sxdg", "swap": "swap"} | {name: name for name in "xyzhstw"}
_GATES: dict[str, tuple[Step, ...]] = {
    **{
        name: (Step(gate, tuple(range(GATES[CODE[gate]].wires or 0))),)
        for name, gate in _SINGLE.items()
    },
    "omega": (Step("id", (0,)), Step("gphase", (), (Angle.pi(1, 4),))),
    "ix": (Step("x", (0,)), Step("gphase", (), (Angle.pi(1, 2),))),
    "e": (Step("sdg", (0,)), Step("h", (0,)), Step("gphase", (), (Angle.pi(3, 4),))),
}
_HEADING = re.compile(r"^[^\S\n]*Subroutine:", re.IGNORECASE | re.MULTILINE)
_LINE = re.compile(r"\S.*")
_TITLE = re.compile(r"Subroutine:|Shape:", re.IGNORECASE)
_GENERALISED = re.compile(r"\)\s*;\s*\[")
_CLASSICAL = re.compile(r"\s*(CInit[01]|CNot|CGate|CSwap|QPrep|QUnprep)\b", re.IGNORECASE)

_Key = tuple[str, str]
"""A subroutine's name and shape."""


class _Options(NamedTuple):
    how: Modifiers
    """With the controls of the enclosing call, unless the line says `with nocontrol`."""
    labels: list[Token]
    """Those of the line's own controls."""


class QuipperReader(Reader):
    grammar = "quipper"
    comment = re.compile(r'"(?:\\.|[^"\\\n])*+"?|#.*|(?i:Comment\s*\[).*')
    word = re.compile(r'("[^"]*"(?:,[^\]]*)?|t\s*=\S*|[0-9]+)')
    repeatable = frozenset({"gate", "old_gate", "rotation", "phase"})
    keeps_trees = True
    scope: LabelledRoutine

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.scope = LabelledRoutine()
        self._code = self.without_comments()
        self._sections: dict[_Key, tuple[int, int]] = {}
        self._compiled: dict[tuple[_Key, int], LabelledRoutine] = {}
        self._active: list[_Key] = []
        self._heading = ["", ""]

    def read_all(self) -> None:
        """Subroutines follow the main circuit. Each is read when it is first called."""
        cuts = [*(match.start() for match in _HEADING.finditer(self._code)), len(self._code)]
        for start, end in pairwise(cuts):
            self._heading = ["", ""]
            first = islice(_LINE.finditer(self._code, start, end), 2)
            self.run(Batch(line.start(), [line[0]]) for line in first if _TITLE.match(line[0]))
            name, shape = self._heading
            if self._sections.setdefault((name, shape), (start, end))[0] != start:
                self.report(f"the subroutine {name} is defined twice", start)
        self.run(lines(self._code, 0, cuts[0]))

    def finish(self) -> Layout:
        scope = self.scope
        if scope.outputs is None:
            raise Mistake("the file ends before 'Outputs:'; is it cut short?")
        scope.return_inputs()
        names = scope.wire_names()
        inputs = tuple(names[wire] for wire in scope.inputs or ())
        header = ((".i", inputs), (".o", tuple(names[wire] for wire in scope.outputs)))
        made = tuple(range(len(inputs), len(names)))
        layout = Layout.plain(len(names), scope.measured)
        return replace(layout, wire_names=names, header=header, initialised=made)

    def explain(self, text: str) -> str | None:
        if _GENERALISED.search(text):
            return "phage does not read generalised controls, the wires in '; [...]'"
        match = _CLASSICAL.match(text)
        return f"'{match[1]}' is classical logic, which phage does not read" if match else None

    def apply(self, tree: Node) -> None:
        if tree.data not in ("heading", "shape", "controllable"):
            if (self.scope.inputs is None) != (tree.data == "inputs"):
                self.stop("a circuit must begin with one 'Inputs:' line")
            if self.scope.outputs is not None:
                raise Mistake("this line comes after 'Outputs:'")
        super().apply(tree)

    def on_heading(self, name: Token) -> None:
        self._heading[0] = _quoted(name)

    def on_shape(self, shape: Token) -> None:
        self._heading[1] = _quoted(shape)

    def on_controllable(self, answer: Token) -> None:
        if self.scope.controls and answer.lower() != "yes":
            raise Mistake("this subroutine is called with controls, but does not allow it", answer)

    def on_inputs(self, arity: Node) -> None:
        for typed in arity.children:
            if typed.children[1].lower() == "cbit":
                self.stop("phage does not read classical inputs, the wires of type Cbit")
        self.scope.open([typed.children[0] for typed in arity.children])

    def on_outputs(self, arity: Node) -> None:
        listed = [typed.children for typed in arity.children]
        self.scope.close([name for name, kind in listed if kind.lower() == "qbit"])

    def on_gate(self, name: Token, star: Token | None, listed: Node, options: Node) -> None:
        key, labels = name[1:-1].lower(), listed.children
        if key == "multinot":
            steps: Sequence[Step] = [Step("x", (place,)) for place in range(len(labels))]
        elif key in _GATES:
            steps = _GATES[key]
        else:
            raise unknown_gate(name, _GATES, name[1:-1])
        self._place(name, steps, bool(star), labels, options)

    def on_old_gate(self, name: Token, listed: Node, options: Node) -> None:
        """Early versions of Quipper wrote `QHad(0)` for `QGate["H"](0)`."""
        key = name[1:].lower().replace("had", "h")
        self.on_gate(name.update(value=f'"{key}"'), None, listed, options)

    def on_rotation(
        self, name: Token, number: Token, star: Token | None, listed: Node, options: Node
    ) -> None:
        value = decimal(number)
        if name.lower() == '"exp(-i%z)"':
            step = Step("rz", (0,), (Angle.of(2 * value),))
        elif name.lower() != '"r(2pi/%)"':
            raise Mistake(f'unknown rotation {name}; choose "exp(-i%Z)" or "R(2pi/%)"', name)
        elif value:
            step = Step("p", (0,), (Angle(2 / value),))
        else:
            raise Mistake("division by zero", number)
        self._place(name, [step], bool(star), listed.children, options)

    def on_phase(self, number: Token, options: Node) -> None:
        step = Step("gphase", (), (Angle(decimal(number)),))
        self._place(number, [step], False, [], options)

    def on_wire(self, operation: Token, name: Token, options: Node) -> None:
        kind, scope = operation.lower(), self.scope
        if self._options(options).labels:
            raise Mistake(f"'{operation}' takes no controls", operation)
        if kind.startswith("qinit"):
            scope.initialise(name, kind.endswith("1"))
        elif kind.startswith("qterm"):
            scope.terminate(name, kind.endswith("1"))
        elif not kind.startswith("q"):
            scope.drop_bit(name)
        elif self._active:
            raise Mistake(f"'{operation}' inside a subroutine is not read", operation)
        else:
            scope.end(name, measure=kind == "qmeas")

    def on_call(
        self,
        count: Token | None,
        callee: Node,
        star: Token | None,
        before: Node,
        after: Node,
        options: Node,
    ) -> None:
        how, control_labels = self._options(options)
        self._wires([*control_labels, *before.children])
        name, shape = callee.children
        called = self._subroutine(name, shape, len(how.controls))
        times = 1 if count is None else integer(count)
        how = how._replace(inverse=bool(star), times=times)
        self.scope.call(called, before.children, after.children, how)

    def _wires(self, labels: Sequence[Token]) -> list[int]:
        wires = [self.scope.wire(name) for name in labels]
        require_distinct(wires, labels)
        return wires

    def _options(self, options: Node) -> _Options:
        signs = [c.children for o in options.children if o.data == "controls" for c in o.children]
        tested: dict[int, bool] = {}
        controls: dict[int, bool] = {}
        if all(option.data != "nocontrol" for option in options.children):
            controls = dict.fromkeys(range(self.scope.controls), True)
        labels = []
        for sign, name, classical in signs:
            if (bit := self.scope.bits.get(label(name))) is None:
                if classical:
                    raise Mistake(f"there is no classical wire {name} here", name)
                controls[self.scope.wire(name)] = sign != "-"
                labels.append(name)
            elif tested.setdefault(bit, sign != "-") != (sign != "-"):
                raise Mistake(f"wire {name} is both a positive and a negative control", name)
        value = sum(wanted << place for place, wanted in enumerate(tested.values()))
        negated = tuple(wire for wire, positive in controls.items() if not positive)
        condition = Condition(tuple(tested), value) if tested else None
        return _Options(Modifiers(tuple(controls), negated, condition=condition), labels)

    def _place(
        self, name: Token, steps: Sequence[Step], star: bool, labels: list[Token], options: Node
    ) -> None:
        width = max((wire + 1 for step in steps for wire in step.wires), default=0)
        if len(labels) != width:
            raise Mistake(f"{name} takes {counted(width, 'wire')}, not {len(labels)}", name)
        how, control_labels = self._options(options)
        wires = self._wires([*labels, *control_labels])
        self.operands += [UNNAMED] if how.condition else wires  # a bit's label may be reused
        for step in reversed(steps) if star else steps:
            placed = step._replace(wires=tuple(wires[place] for place in step.wires))
            self.scope.routine.add(placed, how._replace(inverse=star))

    def _subroutine(self, name: Token, shape: Token | None, controls: int) -> LabelledRoutine:
        """The subroutine, read with this many controls on all but its `nocontrol` gates."""
        key = (str(name), str(shape or ""))
        if key not in self._sections:
            namesakes = [other for other in self._sections if other[0] == name]
            if len(namesakes) != 1 or (shape and namesakes[0][1]):
                raise Mistake(f"the subroutine {name} is not defined for this shape", name)
            key = namesakes[0]
        if key in self._active:
            self.stop(f"the subroutine {name} calls itself")
        if (key, controls) not in self._compiled:
            limits.require(len(self._active) + 1, limits.NESTING, "levels of subroutines")
            self._compiled[key, controls] = self._compile(key, controls)
        if self._compiled[key, controls].outputs is None:
            self.stop(f"the subroutine {name} has no 'Outputs:' line")
        return self._compiled[key, controls]

    def _compile(self, key: _Key, controls: int) -> LabelledRoutine:
        caller, offset = self.scope, self.offset
        self.scope = called = LabelledRoutine(controls=controls)
        self._active.append(key)
        try:
            self.run(lines(self._code, *self._sections[key]))
        finally:
            self._active.pop()
            self.scope, self.offset = caller, offset
        return called


def _quoted(name: Token) -> str:
    """Early versions of Quipper wrote a heading's name without quotes."""
    return str(name) if name.startswith('"') else f'"{name.rstrip()}"'
