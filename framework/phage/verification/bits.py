"""Which classical bit of one circuit stands for which of the other's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, count, islice

from phage.circuit import Circuit, Layout, Register
from phage.verification.program import with_bits

_MOST_NAMED = 4
_Spans = dict[Register, range]


def aligned(first: Circuit, second: Circuit) -> Circuit:
    """The second, with its bits numbered as the first's are.

    A register that both have, with one name and size, is matched with its namesake. The other
    bits are matched in their order.
    """
    ours, theirs = _spans(first.layout), _spans(second.layout)
    if all(ours.get(register, span) == span for register, span in theirs.items()):
        return second
    numbers = renumbered(first, second, range(second.layout.bits))
    layout = replace(second.layout, bit_registers=Layout.plain(0, max(numbers) + 1).bit_registers)
    derived = tuple(
        (numbers[bit], frozenset(frozenset(numbers[b] for b in term) for term in function))
        for bit, function in layout.derived
    )
    layout = replace(layout, inputs=tuple(numbers[bit] for bit in layout.inputs), derived=derived)
    return Circuit(layout, second.rows, tuple(with_bits(d, numbers) for d in second.details))


def renumbered(first: Circuit, second: Circuit, chosen: Iterable[int]) -> list[int]:
    """The numbers that `aligned` gives to these bits of the second."""
    ours, registers = _spans(first.layout), second.layout.bit_registers
    taken = {bit for register in registers for bit in ours.get(register, ())}
    free = (bit for bit in count() if bit not in taken)
    numbers = [bit for r in registers for bit in (ours[r] if r in ours else islice(free, r.size))]
    return [numbers[bit] for bit in chosen]


def matched_in_order(first: Circuit, second: Circuit, results: frozenset[int]) -> str | None:
    """A notice, if some of the results were matched with bits of another name."""
    ours, theirs = _spans(first.layout), _spans(second.layout)
    left, right = _unmatched(ours, theirs), _unmatched(theirs, ours)
    pairs = zip(left, right, strict=False)
    named = [f"{a} with {b}" for (a, bit), (b, _) in pairs if a != b and bit in results]
    if not named:
        return None
    shown = ", ".join(named[:_MOST_NAMED]) + ", …" * (len(named) > _MOST_NAMED)
    return f"bits without a namesake in the other circuit are matched in their order: {shown}"


def _unmatched(own: _Spans, other: _Spans) -> Iterator[tuple[str, int]]:
    for register, span in own.items():
        if register not in other:
            yield from ((f"{register.name}[{index}]", bit) for index, bit in enumerate(span))


def _spans(layout: Layout) -> _Spans:
    ends = accumulate(register.size for register in layout.bit_registers)
    pairs = zip(layout.bit_registers, ends, strict=True)
    return {register: range(end - register.size, end) for register, end in pairs}
