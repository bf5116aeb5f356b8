"""A Boolean identity at one size, as networks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from phage.errors import InputError
from phage.identities import limits
from phage.identities.boolean.arithmetic import Gates, Polynomial
from phage.identities.boolean.evaluation import Side
from phage.identities.boolean.expressions import Bit, Value
from phage.identities.judgement import assignments
from phage.identities.language.programs import Program
from phage.identities.limits import OutOfReach
from phage.views.xag import Xag


@dataclass(frozen=True)
class Instance:
    sizes: Mapping[str, int]
    inputs: dict[str, int]
    """The width of each wire and set."""
    network: Xag
    """The gates of both sides, without outputs."""
    left: dict[str, list[int]]
    right: dict[str, list[int]]
    """The literals of each output."""
    given: int
    sums: Mapping[tuple[int, ...], Polynomial]
    """For some lists of literals, the number whose lowest bits they are."""
    has_arithmetic: bool


def widths(program: Program, sizes: Mapping[str, int]) -> dict[str, int]:
    return {
        name: sizes[size] if isinstance(size, str) else 1 if size is None else size
        for name, size in program.wires.items()
    }


def instance_of(program: Program, sizes: Mapping[str, int]) -> Instance:
    """Raises `InputError` for a mistake that shows at this size."""
    try:
        return _built(program, sizes)
    except InputError as error:
        at = f" (at {assignments(sizes)})" * bool(sizes)
        raise InputError(*(replace(p, message=p.message + at) for p in error.problems)) from None


def _built(program: Program, sizes: Mapping[str, int]) -> Instance:
    inputs = widths(program, sizes)
    if (count := sum(inputs.values())) > limits.BOOLEAN_WIRES:
        raise OutOfReach(f"it has over {limits.BOOLEAN_WIRES:,} wires")
    gates, names = Gates(count), dict[str, Value](sizes)
    fresh = map(Bit, gates.inputs)
    for name, size in program.wires.items():
        names[name] = next(fresh) if size is None else list(islice(fresh, inputs[name]))
    first, left, right = Side(program, "right", gates, names), {}, {}
    values = first.outputs(), Side(program, "left", gates, names).outputs()
    for name, *pair in zip(program.outputs, *values, strict=True):
        are_sets = all(isinstance(value, list) for value in pair)
        right[name], left[name] = (
            [wire.literal for wire in value] if are_sets else [first.parity(None, value)]
            for value in pair
        )
        if len(left[name]) != len(right[name]):
            sides = f"{len(left[name])} wires on the left and {len(right[name])} on the right"
            raise InputError(replace(program.places["right"], message=f"'{name}' has {sides}"))
    has_arithmetic = gates.has_arithmetic
    given = Side(program, "left", gates, names).given()
    return Instance(sizes, inputs, gates.build([]), left, right, given, gates.sums, has_arithmetic)
