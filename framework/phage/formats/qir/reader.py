"""Reading QIR, by running its classical part.

Calls and loops are thereby unrolled. A branch on an outcome runs both ways, each under its
condition, until the ways meet. What they leave in memory is then a function of the outcomes.
"""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import MutableMapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pyqir

from phage.circuit import Circuit
from phage.errors import InputError, Problem
from phage.formats.qir.code import (
    EXIT,
    Code,
    Instruction,
    constant,
    content,
    kind_of,
    strides,
    width_of,
)
from phage.formats.qir.runtime import Runtime
from phage.formats.qir.values import Pointer, Value, chosen, computed, known, signed, word
from phage.formats.reading.outcomes import ONE, Function, Guard
from phage.support import limits
from phage.support.gf2 import odd
from phage.support.text import BITCODE

BASE_PROFILE = ("qir", ("base_profile",))
"""In a layout's header: the profile of the file that was read."""
_SYNTAX = re.compile(r":([0-9]+):([0-9]+): (?:error: )?(.*)\n(.*)")


def read(text: str, source: str) -> Circuit:
    module = _parsed(text, source)
    entries = [f for f in module.functions if pyqir.is_entry_point(f) and f.basic_blocks]
    if len(entries) != 1:
        raise InputError(Problem(f"expected one entry point, but found {len(entries)}", source))
    attributes = {
        a.string_kind: a.string_value or "" for a in entries[0].attributes.func if _is_text(a)
    }
    machine = _Machine()
    try:
        circuit = machine.program(entries[0], attributes)
    except (InputError, ArithmeticError, ValueError) as error:
        kind = type(error) if isinstance(error, InputError) else InputError
        raise kind(_located(str(error), machine.place, text, source)) from None
    header = (BASE_PROFILE,) * (attributes.get("qir_profiles") == "base_profile")
    return replace(circuit, layout=replace(circuit.layout, header=header))


def _is_text(attribute: pyqir.Attribute) -> bool:
    return attribute.string_value is not None


def _parsed(text: str, source: str) -> pyqir.Module:
    try:
        if text.startswith(BITCODE):
            module = pyqir.Module.from_bitcode(pyqir.Context(), text.encode("latin-1"))
        else:
            module = pyqir.Module.from_ir(pyqir.Context(), text, "text")
    except ValueError as error:
        if found := _SYNTAX.search(str(error)):
            problem = Problem(found[3], source, int(found[1]), int(found[2]), found[4])
            raise InputError(problem) from None
        raise InputError(Problem(f"this is not valid QIR: {error}", source)) from None
    if fault := module.verify():
        raise InputError(Problem(f"this is not valid QIR: {fault.strip()[:300]}", source))
    return module


def _located(
    message: str, place: tuple[Code, Any, Instruction] | None, text: str, source: str
) -> Problem:
    """LLVM keeps no line numbers, so the place is that of the block's label."""
    if place is None:
        return Problem(message, source)
    code, block, instruction = place
    label = rf"(?ms)^define [^\n]*@\"?{re.escape(code.name)}\"?\(.*?^{re.escape(block.name)}:"
    found = re.search(label, text)
    line = text.count("\n", 0, found.end()) + 1 if found else 0
    return Problem(
        f"{message}\n    in @{code.name}: {str(instruction.source).strip()}", source, line
    )


@dataclass
class _Frame:
    code: Code
    values: MutableMapping[Any, Value]
    forks: list[Any] = field(default_factory=list)
    """The blocks whose branches on outcomes have not met again."""


class _Machine:
    def __init__(self) -> None:
        self.place: tuple[Code, Any, Instruction] | None = None
        self._memory: ChainMap[Any, tuple[str, Value]] = ChainMap()
        self._guard = Guard({}, ONE)
        self._code, self._constant = cache(Code), cache(constant)
        self._is_defined = cache(lambda function: bool(function.basic_blocks))
        self._seen: set[Any] = set()
        self._repeats = self._depth = 0

    def program(self, entry: pyqir.Function, attributes: dict[str, str]) -> Circuit:
        if entry.params:
            raise InputError("phage does not read an entry point that takes arguments")
        sizes = [attributes.get(f"required_num_{what}", "0") for what in ("qubits", "results")]
        if not all(size.isdecimal() for size in sizes):
            raise InputError("required_num_qubits and required_num_results must be whole numbers")
        limits.require(max(map(int, sizes)), limits.WIRES, "qubits or results")
        self._runtime = Runtime(*map(int, sizes))
        if self._called(entry, []) not in (0, None):
            raise InputError("phage does not read a program that can exit with a failure")
        return self._runtime.finish()

    def _called(self, function: pyqir.Function, arguments: list[Value]) -> Value:
        code = self._code(function)
        frame = _Frame(code, dict(zip(code.parameters, arguments, strict=True)))
        return self._run(frame, code.entry, {}, EXIT).get(EXIT, ("", None))[1]

    def _run(self, frame: _Frame, block: Any, carried: dict[Any, Any], stop: Any) -> dict[Any, Any]:
        """Up to a block. It gives what is carried there: its phis' values, or what is returned."""
        self._depth += 1
        limits.require(self._depth, limits.NESTING, "nested calls and branches on outcomes")
        while block is not EXIT and (stop is EXIT or block != stop):
            frame.values.update({phi: value for phi, (_, value) in carried.items()})
            *body, last = frame.code.blocks[block]
            self._repeats += (len(body) + 1) * (block in self._seen)
            self._seen.add(block)
            limits.require(self._repeats, limits.QIR_STEPS, "steps to unroll loops and calls")
            for instruction in body[len(carried) :]:
                self.place = frame.code, block, instruction
                frame.values[instruction.source] = self._result(frame, instruction)
            self.place = frame.code, block, last
            block, carried = self._left(frame, block, last)
        self._depth -= 1
        return carried

    def _left(self, frame: _Frame, block: Any, last: Instruction) -> tuple[Any, dict[Any, Any]]:
        name, operands = last.name, last.operands
        if name == "ret":
            return EXIT, dict(
                zip(
                    [EXIT],
                    ((kind_of(o.type), self._value(frame, o)) for o in operands),
                    strict=False,
                )
            )
        if name not in ("br", "switch"):
            raise InputError(f"phage does not read the instruction '{name}'")
        if len(operands) == 1:
            return operands[0], self._carried(frame, block, operands[0])
        test = self._value(frame, operands[0])
        if name == "br":
            ways = [(word(test, 1)[0], operands[2])]
        else:
            equal = (computed("eq", [test, c.value], last.width, 1) for c in operands[2::2])
            ways = [(word(e, 1)[0], way) for e, way in zip(equal, operands[3::2], strict=True)]
        ways.append((ONE ^ odd(term for test, _ in ways for term in test), operands[1]))
        ways = [(test, way) for test, way in ways if test and self._guard.narrowed(test).rest]
        if len(ways) == 1:
            return ways[0][1], self._carried(frame, block, ways[0][1])
        return self._forked(frame, block, ways)

    def _forked(
        self, frame: _Frame, block: Any, ways: list[tuple[Function, Any]]
    ) -> tuple[Any, dict[Any, Any]]:
        if block in frame.forks:
            raise InputError("a loop on a measurement's outcome cannot be a circuit")
        frame.forks.append(block)
        join, memory, guard = frame.code.joins.get(block, EXIT), self._memory, self._guard
        ends, values, remade = [], frame.values, list[tuple[Any, Any]]()
        for test, way in ways:
            self._memory, self._guard = memory.new_child(), guard.narrowed(test)
            frame.values = made = ChainMap({}, values)
            carried = self._run(frame, way, self._carried(frame, block, way), join)
            ends.append((test, self._memory.maps[0], carried))
            remade += made.maps[0].items()
        self._memory, self._guard, frame.values = memory, guard, values
        values.update({key: None for key, value in remade if values.get(key, value) != value})
        frame.forks.pop()
        cells = {cell for _, changed, _ in ends for cell in changed}
        memory |= {c: _merged([(t, m.get(c) or memory.get(c)) for t, m, _ in ends]) for c in cells}
        return join, {key: _merged([(t, c[key]) for t, _, c in ends]) for key in ends[0][2]}

    def _carried(self, frame: _Frame, block: Any, target: Any) -> dict[Any, Any]:
        phis = (one for one in frame.code.blocks[target] if one.name == "phi")
        return {phi.source: (phi.kind, self._value(frame, phi.operands[0][block])) for phi in phis}

    def _value(self, frame: _Frame, operand: Any) -> Value:
        return frame.values[operand] if operand in frame.values else self._constant(operand)

    def _result(self, frame: _Frame, instruction: Instruction) -> Value:
        name, operands, kind, width, _ = instruction
        given = [self._value(frame, o) for o in (operands[:-1] if name == "call" else operands)]
        if name == "call":
            return self._call(operands, given)
        if name == "alloca":
            return Pointer(
                object(), 0, strides(kind)[0] * known(given[0], int, "an array's length")
            )
        if name == "getelementptr":
            return _element(instruction, given)
        if name == "store":
            self._memory[_cell(given[1], kind)] = kind, given[0]
            return None
        if name == "load":
            return self._loaded(_cell(given[0], kind), kind)
        return computed(name, given, width, width_of(kind))

    def _call(self, operands: list[Any], given: list[Value]) -> Value:
        *arguments, callee = operands
        if not isinstance(callee, pyqir.Function):
            raise InputError("phage does not read calls through a pointer")
        if self._is_defined(callee):
            return self._called(callee, given)
        if callee.name.endswith("_record_output") and len(given) == 2:
            given[1] = _label(given[1])
        return self._runtime.call(
            callee.name, [kind_of(a.type) for a in arguments], given, self._guard
        )

    def _loaded(self, cell: tuple[Any, int], kind: str) -> Value:
        if cell not in self._memory and isinstance(cell[0], pyqir.GlobalVariable):
            self._memory.maps[-1][cell] = content(cell[0].initializer, cell[1])
        found, value = self._memory.get(cell, (kind, None))
        return value if found == kind else None


def _merged(ways: list[tuple[Function, tuple[str, Value] | None]]) -> tuple[str, Value]:
    """What ways that exclude one another have left in one place."""
    (_, (kind, value)), *others = ((test, left) for test, left in ways if left)
    for test, (other_kind, other) in others:
        try:
            value = chosen(test, other, value, width_of(kind)) if kind == other_kind else None
        except limits.LimitError:  # which matters only if the value is used
            value = None
    return kind, value


def _element(instruction: Instruction, given: list[Value]) -> Pointer:
    base, offset, size = known(given[0], Pointer, "an address")
    steps = zip(given[1:], instruction.operands[1:], strides(instruction.kind), strict=False)
    moves = (signed(known(i, int, "an index"), o.type.width) * stride for i, o, stride in steps)
    return Pointer(base, offset + sum(moves), size)


def _cell(pointer: Value, kind: str) -> tuple[Any, int]:
    base, offset, size = known(pointer, Pointer, "an address")
    if len(sizes := strides(kind)) > 1:
        raise InputError("phage does not read an array that is loaded or stored whole")
    if not 0 <= offset <= size - sizes[0]:
        raise InputError("an index lies outside its array")
    return base, offset


def _label(pointer: Value) -> bytes | None:
    if (base := known(pointer, Pointer, "a label").base) is None:
        return None
    text = base.initializer if isinstance(base, pyqir.GlobalVariable) else None
    if text is None or not kind_of(text.type).endswith(" i8]"):
        raise InputError("a label must be a constant string")
    codes = (content(base.initializer, k)[1] or 0 for k in range(pointer.offset, pointer.size))
    return bytes(codes).partition(b"\0")[0]
