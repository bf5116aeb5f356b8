"""Quipper's wire labels, which come and go, placed on wires that last.

A new label takes a wire in |0⟩, and a terminated label leaves its wire in |0⟩.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from lark import Token

from phage.errors import counted
from phage.formats.reading.memo import Scope
from phage.formats.reading.reader import Mistake
from phage.formats.reading.routine import Modifiers, Routine
from phage.support import limits


def label(name: Token) -> str:
    return name.lstrip("0") or "0"


@dataclass
class LabelledRoutine(Scope):
    """A circuit or subroutine. `wires` holds the quantum labels that are alive."""

    controls: int = 0
    """The first wires are the controls of the call."""
    inputs: list[int] | None = None
    outputs: list[int] | None = None
    measured: int = 0
    _added: int = 0
    _homes: dict[str, int] = field(default_factory=dict)
    """The first wire that each label had."""
    _clean: dict[int, None] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return self.controls + self._added

    def wire(self, name: Token) -> int:
        if label(name) not in self.wires:
            state = "is classical" if label(name) in self.bits else "does not exist here"
            raise Mistake(f"wire {name} {state}", name)
        return self.wires[label(name)]

    def open(self, names: Sequence[Token]) -> None:
        self.inputs = []
        for name in names:
            self.inputs.append(self._bind(name, self._new_wire()))

    def close(self, names: Sequence[Token]) -> None:
        self.forget()
        self.outputs = []
        self.outputs = [self.wire(name) for name in names]
        if sorted(self.outputs) != sorted(self.wires.values()):
            raise Mistake("'Outputs:' must list each wire that is alive here, once")

    def initialise(self, name: Token, one: bool) -> None:
        home = self._homes.get(label(name), -1)
        wire = self._bind(name, home if home in self._clean else self._new_wire())
        self._clean.pop(wire, None)
        if one:
            self.routine.append("x", (wire,))

    def terminate(self, name: Token, one: bool) -> None:
        """The file asserts the wire's state, so nothing is measured."""
        self._clean[wire := self._unbind(name)] = None
        if one:
            self.routine.append("x", (wire,))

    def end(self, name: Token, measure: bool) -> None:
        """Measure or discard. The wire's state is then unknown, so it is not used again."""
        wire = self._unbind(name)
        if measure:
            self.bits[label(name)] = self.measured
            self.routine.append("measure", (wire,), bit=self.measured)
            self.measured += 1

    def drop_bit(self, name: Token) -> None:
        if self.bits.pop(label(name), None) is None:
            raise Mistake(f"there is no classical wire {name} here", name)
        self.by_text.clear()

    def call(
        self,
        callee: LabelledRoutine,
        before: Sequence[Token],
        after: Sequence[Token],
        how: Modifiers,
    ) -> None:
        """Hand the labels `before` to a subroutine, and take the labels `after` from it."""
        taken, given = callee.inputs or [], callee.outputs or []
        taken, given = (given, taken) if how.inverse else (taken, given)
        if (len(before), len(after)) != (len(taken), len(given)):
            raise Mistake(
                f"this subroutine takes {counted(len(taken), 'wire')} and gives {len(given)}"
            )
        routine = callee.routine
        if how.times != 1 or how.condition:
            routine = callee._in_place()
            taken = given = callee.inputs or []
        places = dict(enumerate(how.controls)) | dict(
            zip(taken, map(self._unbind, before), strict=True)
        )
        wires = [places[k] if k in places else self._clean_wire() for k in range(callee.width)]
        self.routine.call(routine, wires, how._replace(controls=()))
        kept = {self._bind(name, wires[place]) for name, place in zip(after, given, strict=True)}
        self._clean |= dict.fromkeys(w for w in wires[callee.controls :] if w not in kept)

    def return_inputs(self) -> None:
        """Swap labels that subroutines have moved back to the wires where they came in."""
        names = self._first_labels()
        moves = {self.wires[names[w]]: w for w in self.inputs or () if names[w] in self.wires}
        ends = _swap_into_place(self.routine, moves)
        self.outputs = [ends.get(wire, wire) for wire in self.outputs or ()]

    def wire_names(self) -> tuple[str, ...]:
        """Each wire goes by its first label."""
        names = self._first_labels()
        return tuple(names.get(wire, f"w{wire}") for wire in range(self.width))

    def _first_labels(self) -> dict[int, str]:
        return {wire: name for name, wire in reversed(self._homes.items())}

    def _in_place(self) -> Routine:
        """The subroutine, followed by swaps that put each output where its input was."""
        inputs, outputs = self.inputs or [], self.outputs or []
        if len(inputs) != len(outputs):
            raise Mistake(
                "to be repeated or conditioned, a subroutine must give as many wires as it takes"
            )
        routine = Routine()
        routine.call(self.routine, range(self.width))
        _swap_into_place(routine, dict(zip(outputs, inputs, strict=True)))
        return routine

    def _new_wire(self) -> int:
        self._added += 1
        limits.require(self.width, limits.WIRES, "wires")
        return self.width - 1

    def _clean_wire(self) -> int:
        return self._clean.popitem()[0] if self._clean else self._new_wire()

    def _bind(self, name: Token, wire: int) -> int:
        if label(name) in self.wires or label(name) in self.bits:
            raise Mistake(f"wire {name} already exists", name)
        self.wires[label(name)] = wire
        self._homes.setdefault(label(name), wire)
        return wire

    def _unbind(self, name: Token) -> int:
        wire = self.wire(name)
        del self.wires[label(name)]
        self.by_text.clear()
        return wire


def _swap_into_place(routine: Routine, moves: dict[int, int]) -> dict[int, int]:
    """Bring the state on each key to its value. Returns where each moved state ends up."""
    place: dict[int, int] = {}
    holder: dict[int, int] = {}
    for state, goal in moves.items():
        if (here := place.get(state, state)) != goal:
            routine.append("swap", (here, goal))
            other = holder.get(goal, goal)
            place[state], place[other] = goal, here
            holder[goal], holder[here] = state, other
    return place
