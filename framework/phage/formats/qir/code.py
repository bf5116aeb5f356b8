"""PyQIR's functions and constants as plain data, and where their branches meet again."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import pyqir

from phage.errors import InputError
from phage.formats.qir.values import Pointer, Value

_ADDRESS = re.compile(r"ptr inttoptr \(i64 ([0-9]+) to ptr\)")
_INDEXED = re.compile(r"= getelementptr (?:(?:inbounds|nusw|nuw) )*([^,]+),")
_ARRAY = re.compile(r"((?:\[[0-9]+ x )*)(ptr|double|i[0-9]+)\]*")
_LENGTHS = re.compile(r"[0-9]+")
EXIT = None
"""The block after a `ret`."""


class Instruction(NamedTuple):
    name: str
    """The opcode as LLVM spells it, or a comparison's predicate."""
    operands: list[Any]
    kind: str
    """The type of its result, or what it allocates, indexes or stores."""
    width: int
    """Of its first operand."""
    source: Any


class Code:
    """One function."""

    def __init__(self, function: pyqir.Function) -> None:
        self.name, self.parameters = function.name, function.params
        self.entry = function.basic_blocks[0]
        indexed = iter(_INDEXED.findall(str(function)))  # which PyQIR has no other way to tell
        self.blocks: dict[Any, list[Instruction]] = {
            block: [_decoded(one, indexed) for one in block.instructions]
            for block in function.basic_blocks
        }
        self.joins = _post_dominators(self.blocks)


def kind_of(kind: pyqir.Type) -> str:
    """A type as LLVM spells it."""
    if isinstance(kind, pyqir.ArrayType):
        return f"[{kind.count} x {kind_of(kind.element)}]"
    if isinstance(kind, pyqir.IntType):
        return f"i{kind.width}"
    is_pointer = isinstance(kind, pyqir.PointerType)
    return "ptr" if is_pointer else "double" if kind.is_double else "of this value"


def width_of(kind: str) -> int:
    return int(kind[1:]) if kind[0] == "i" else 64


def strides(kind: str) -> list[int]:
    """The bytes of a type, of its elements, of theirs, and so on."""
    match = _ARRAY.fullmatch(kind)
    if not match or width_of(match[2]) > 64:
        raise InputError(f"phage does not read the type {kind}")
    lengths = [
        *map(int, _LENGTHS.findall(match[1])),
        1 << (max(8, width_of(match[2])) - 1).bit_length() - 3,
    ]
    return [math.prod(lengths[depth:]) for depth in range(len(lengths))]


def constant(value: Any) -> Value:
    """`pyqir.ptr_id` is not used, since it crashes on what is no address."""
    if isinstance(value, pyqir.IntConstant | pyqir.FloatConstant):
        strides(kind_of(value.type))
        return value.value
    if isinstance(value, pyqir.GlobalVariable) and value.initializer is not None:
        return Pointer(value, 0, strides(kind_of(value.initializer.type))[0])
    if not isinstance(value, pyqir.Constant):
        raise InputError("a value is used before it is made")
    if address := _ADDRESS.fullmatch(text := str(value)):
        return Pointer(None, int(address[1]))
    if text != "ptr null" and not text.endswith((" undef", " poison")):
        raise InputError(f"phage does not read the constant {text.strip().splitlines()[0][:80]}")
    return Pointer(None, 0) if value.is_null else None


def content(value: Any, offset: int) -> tuple[str, Value]:
    """The type and the value at so many bytes into a constant."""
    sizes = strides(kind := kind_of(value.type))
    if isinstance(value, pyqir.ArrayConstant):
        return content(value.elements[offset // sizes[1]], offset % sizes[1])
    if offset % sizes[-1]:
        return kind, None
    if len(sizes) == 1:
        return kind, constant(value)
    kind = kind.rpartition(" ")[2].rstrip("]")
    return kind, {"ptr": Pointer(None, 0), "double": 0.0}.get(kind, 0) if value.is_null else None


def _decoded(source: Any, indexed: Iterator[str]) -> Instruction:
    name, operands = _spelt(source.opcode), source.operands
    kind = next(indexed) if name == "getelementptr" else kind_of(source.type)
    if name in ("icmp", "fcmp"):
        name = "f" * (name == "fcmp") + _spelt(source.predicate)
    elif name in ("alloca", "store"):
        kind = kind_of(source.allocated_type if name == "alloca" else operands[0].type)
    elif name == "phi":
        return Instruction(name, [{block: v for v, block in source.incoming}], kind, 0, source)
    first = operands[0].type if operands and name != "call" else None
    width = first.width if isinstance(first, pyqir.IntType) else 64
    return Instruction(name, operands, kind, width, source)


def _spelt(member: object) -> str:
    return str(member).partition(".")[2].replace("_", "").lower()


def _post_dominators(blocks: dict[Any, list[Instruction]]) -> dict[Any, Any]:
    """For each block, the first that every way from it to the exit must pass.

    This is the iteration of Cooper, Harvey and Kennedy, with the edges reversed.
    """
    after: dict[Any, list[Any]] = {}
    before: dict[Any, list[Any]] = {block: [] for block in (*blocks, EXIT)}
    for block, body in blocks.items():
        after[block] = [o for o in body[-1].operands if isinstance(o, pyqir.BasicBlock)] or [EXIT]
        for target in after[block]:
            before[target].append(block)
    rank: dict[Any, int] = {}
    path = [(EXIT, before.pop(EXIT))]
    while path:
        if not path[-1][1]:
            rank[path.pop()[0]] = len(rank)
        elif (block := path[-1][1].pop()) in before:
            path.append((block, before.pop(block)))
    joins: dict[Any, Any] = {EXIT: EXIT}
    old = None
    while old != joins:
        old = dict(joins)
        for block in [*rank][-2::-1]:
            join, *others = (target for target in after[block] if target in joins)
            for other in others:
                while rank[join] != rank[other]:
                    lower, other = sorted((join, other), key=rank.__getitem__)
                    join = joins[lower]
            joins[block] = join
    return joins
