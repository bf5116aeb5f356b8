"""AIGER, as text (`aag`) or with its gates in binary (`aig`)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phage.circuit import Circuit
from phage.circuit.rewrites import AND
from phage.errors import InputError, Problem, counted
from phage.formats.netlists.lines import Lines
from phage.formats.netlists.netlist import Definitions, Netlist, Numbers
from phage.formats.netlists.oracle import oracle
from phage.support import limits

_PROPERTIES = ("bad states", "invariants", "justice properties", "fairness constraints")
_SYMBOL = re.compile(r"[io][0-9]+")
_AFTER_GATES = re.compile(r"[io][0-9]+ |c\r?\n|c?\s*\Z")
_LONGEST_NUMBER = 5
"""In bytes, which hold 7 bits each."""


class _Header(NamedTuple):
    is_binary: bool
    variables: int
    inputs: int
    outputs: int
    gates: int


def read(text: str, source: str) -> Circuit:
    """In the text of a binary file, each character is one byte."""
    lines = Lines(text, source)
    header = _header(lines)
    netlist = _binary(text, lines, header) if header.is_binary else _ascii(lines, header)
    return oracle(netlist, source)


def _header(lines: Lines) -> _Header:
    form, *words = lines.next("the header")
    if form not in ("aag", "aig") or not 5 <= len(words) <= 5 + len(_PROPERTIES):
        wanted = "'aag' or 'aig', and the numbers of variables, inputs, latches, outputs and gates"
        raise lines.error(f"expected {wanted}", 0)
    variables, inputs, latches, outputs, gates, *properties = lines.numbers(words, 1)
    if latches:
        raise lines.error("the netlist has latches, but an oracle's logic has no state", 3)
    for place in np.flatnonzero(properties)[:1].tolist():
        raise lines.error(f"the netlist has {_PROPERTIES[place]}; make them outputs", 6 + place)
    lines.require(inputs + outputs, limits.WIRES, "inputs and outputs", 2 + 2 * (outputs > inputs))
    lines.require(gates, limits.WIRES, "gates", 5)
    if variables < inputs + gates or (form == "aig" and variables != inputs + gates):
        cause = f"the inputs and gates come to {inputs + gates:,} variables, not {variables:,}"
        raise lines.error(cause, 1)
    return _Header(form == "aig", variables, inputs, outputs, gates)


def _literals(lines: Lines, words: list[str], count: int, header: _Header) -> list[int]:
    literals, most = lines.numbers(words), 2 * header.variables + 1
    if len(literals) != count:
        what = "a gate, which is three literals" if count > 1 else "one literal"
        raise lines.error(f"expected {what}; the file is cut short, or its header is wrong", 0)
    if (largest := max(literals)) > most:
        cause = f"the literal {largest} is above {most}, the largest that the header allows"
        raise lines.error(cause, literals.index(largest))
    if lines.is_unfinished and 0 < 10 * literals[-1] <= most:
        cause = "the file ends in this number, so it may be cut short; if not, add a line break"
        raise lines.error(cause, count - 1)
    return literals


def _defined(lines: Lines, literal: int) -> int:
    if literal < 2 or literal & 1:
        raise lines.error("an input or a gate needs an even literal above 0", 0)
    return literal >> 1


def _ascii(lines: Lines, header: _Header) -> Netlist:
    found = Definitions(lines, lambda node: f"the literal {2 * node}")
    for words in lines.several(header.inputs, "input"):
        found.input(_defined(lines, *_literals(lines, words, 1, header)))
    for words in lines.several(header.outputs, "output"):
        found.output(*_literals(lines, words, 1, header))
    for words in lines.several(header.gates, "gate"):
        literal, a, b = _literals(lines, words, 3, header)
        found.gate(_defined(lines, literal), AND, a, b)
    for words in lines:
        if words == ["c"]:
            break
        if not _SYMBOL.fullmatch(words[0]):
            promised = counted(header.gates, "gate")
            raise lines.error(f"after the header's {promised}, expected a symbol or a 'c'", 0)
    return found.netlist()


def _binary(text: str, lines: Lines, header: _Header) -> Netlist:
    outputs = [_literals(lines, w, 1, header)[0] for w in lines.several(header.outputs, "output")]
    start = sum(map(len, text.split("\n", lines.number)[: lines.number])) + lines.number
    if header.gates and (not text.startswith("aig ") or max(text) > "\xff"):
        raise lines.error("this binary file was saved as text, which damages it", line=1)
    if header.gates and text[start - 2] == "\r":
        raise lines.error("this binary file's line breaks were changed, which damages it", line=1)
    data = np.frombuffer(text[start:].encode("latin-1", "replace"), np.uint8)
    gates, ends = _unpacked(data, header)
    if len(gates) < header.gates:
        cause = f"the file ends after {len(gates):,} of the header's {header.gates:,} gates"
        raise _error(cause, lines.source, len(text))
    own = 2 * (header.inputs + 1 + np.arange(header.gates))
    for gate in np.flatnonzero((gates[:, 1] >= own) | (gates[:, 2] < 0))[:1]:
        fault = "depends on itself" if gates[gate, 1] == own[gate] else "has an operand below 0"
        raise _error(f"the literal {own[gate]} {fault}", lines.source, start + ends[gate])
    if not _AFTER_GATES.match(text, end := start + ends[-1]):
        cause = f"after the header's {counted(header.gates, 'gate')}, expected a symbol or a 'c'"
        raise _error(cause, lines.source, end)
    return Netlist(header.inputs, gates, np.array(outputs, np.int64))


def _unpacked(data: np.ndarray, header: _Header) -> tuple[Numbers, Numbers]:
    """The gates that are whole, and the offset of each and of what follows.

    Each is two differences, down from its own literal. A byte below 128 is a number's last.
    """
    ends = np.flatnonzero(data < 128)[: 2 * header.gates] + 1
    ends = np.r_[0, ends[: len(ends) & ~1]]
    lengths, numbers = np.diff(ends), np.zeros(len(ends) - 1, np.int64)
    for place in range(_LONGEST_NUMBER):
        has = lengths > place
        numbers[has] += (data[ends[:-1][has] + place] & 127).astype(np.int64) << 7 * place
    numbers[lengths > _LONGEST_NUMBER] = 1 << 7 * _LONGEST_NUMBER
    larger = 2 * (header.inputs + 1 + np.arange(len(numbers) // 2)) - numbers[::2]
    return np.column_stack([np.full(len(larger), AND), larger, larger - numbers[1::2]]), ends[::2]


def _error(cause: str, source: str, offset: int) -> InputError:
    return InputError(Problem(f"at byte {offset:,}: {cause}", source))


def aiger_lines(netlist: Netlist) -> Iterator[str]:
    """In the ASCII form. The netlist has no XORs."""
    inputs, gates, outputs = netlist
    yield f"aag {inputs + len(gates)} {inputs} 0 {len(outputs)} {len(gates)}\n"
    yield from (f"{literal}\n" for literal in (*range(2, 2 * inputs + 1, 2), *outputs.tolist()))
    for node, (_, a, b) in enumerate(gates.tolist(), inputs + 1):
        yield f"{2 * node} {a} {b}\n"
