"""Bristol's netlists: the old format, and the newer Bristol Fashion."""

from __future__ import annotations

from itertools import chain

from phage.circuit import Circuit
from phage.circuit.rewrites import AND, XOR
from phage.errors import counted, suggest
from phage.formats.netlists.lines import Lines
from phage.formats.netlists.netlist import Definitions
from phage.formats.netlists.oracle import oracle
from phage.support import limits

_OPERANDS = {"XOR": 2, "AND": 2, "INV": 1, "NOT": 1, "EQ": 1, "EQW": 1, "MAND": 2}
"""For each of a gate's results. Only MAND has more than one."""


def read(text: str, source: str) -> Circuit:
    """The first wires are the inputs, and the last are the outputs. Wire w is node w + 1."""
    lines = Lines(text, source)
    if len(words := lines.next("the header")) != 2:
        raise lines.error("expected the numbers of gates and wires", 0)
    gates, wires = lines.numbers(words)
    lines.require(gates, limits.GATES, "gates")
    found = Definitions(lines, lambda node: f"wire {node - 1}")
    first = _interface(lines, found, wires)
    count = 0
    for count, words in enumerate(chain(first, lines), 1):
        if count > gates:
            raise lines.error(f"this is more than the header's {counted(gates, 'gate')}", 0)
        _gate(lines, found, words, wires)
    if count < gates:
        promised = f"the header promises {counted(gates, 'gate')}"
        raise lines.error(f"the file ends here, after {count:,}, but {promised}")
    return oracle(found.netlist(), source)


def _interface(lines: Lines, found: Definitions, wires: int) -> list[list[str]]:
    """Define the inputs and outputs. Returns the first gate's line, if that had to be read.

    The old format has one line, with the widths of two inputs and an output. The new one has a
    line for each side, with the number of its values and then their widths.
    """
    inputs, line = lines.numbers(lines.next("the widths of the inputs")), lines.number
    following = next(iter(lines), None)
    if following and not following[-1][-1].isalpha():
        outputs, first = lines.numbers(following), []
        for (count, *widths), place in ((inputs, line), (outputs, lines.number)):
            if count != len(widths):
                raise lines.error(f"expected {counted(count, 'width')} after this", 0, place)
        sizes = sum(inputs[1:]), sum(outputs[1:])
    elif len(inputs) == 3:
        sizes, first = (inputs[0] + inputs[1], inputs[2]), [following] if following else []
    else:
        cause = "expected the widths of two inputs and an output, or a line of outputs to follow"
        raise lines.error(cause, 0, line)
    reached, lines.number = lines.number, line
    lines.require(sum(sizes), limits.WIRES, "inputs and outputs")
    if max(sizes) > wires:
        raise lines.error(f"there are more inputs or outputs than the {counted(wires, 'wire')}")
    for wire in range(sizes[0]):
        found.input(wire + 1)
    for wire in range(wires - sizes[1], wires):
        found.output(2 * wire + 2)
    lines.number = reached
    return first


def _gate(lines: Lines, found: Definitions, words: list[str], wires: int) -> None:
    if (name := words[-1].upper()) not in _OPERANDS:
        if name.isdigit():
            raise lines.error("this gate has no name at its end; is it cut short?", len(words))
        hint = suggest(name, _OPERANDS)
        raise lines.error(f"unknown gate '{words[-1][:40]}'{hint}", len(words))
    numbers = lines.numbers(words[:-1])
    results = max(1, numbers[1]) if name == "MAND" and numbers[1:] else 1
    operands = results * _OPERANDS[name]
    if numbers[:2] != [operands, results] or len(numbers) != 2 + operands + results:
        shape = f"'{operands} {results}' and {operands + results} wires"
        raise lines.error(f"expected {shape} before '{words[-1]}'", 0)
    named = numbers[2 + (name == "EQ") :]
    if (last := max(named)) >= wires:
        cause = f"there is no wire {last} among the header's {wires:,}"
        raise lines.error(cause, numbers.index(last, 2))
    if name == "EQ":
        if numbers[2] > 1 or lines.is_unfinished:
            raise lines.error("expected the constant 0 or 1, and a line break after 'EQ'", 2)
        found.gate(named[0] + 1, XOR, 0, numbers[2])
    elif operands == 1:
        found.gate(named[1] + 1, XOR, 2 * named[0] + 2, name != "EQW")
    else:
        kind = XOR if name == "XOR" else AND
        for k in range(results):
            a, b, result = named[k::results]
            found.gate(result + 1, kind, 2 * a + 2, 2 * b + 2)
