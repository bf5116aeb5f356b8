"""An identity at given sizes."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice, product
from math import prod

from sympy import Expr, S, Symbol, pi

from phage.errors import InputError, suggest
from phage.identities import limits
from phage.identities.instance import Instance
from phage.identities.judgement import assignments
from phage.identities.language.notation import reduced
from phage.identities.language.syntax import Definition, error_at
from phage.identities.limits import Allowance, OutOfReach
from phage.identities.meaning.expansion import Expansion, gadget_budget
from phage.identities.meaning.terms import Terms
from phage.identities.proving.proof import condition_at
from phage.identities.proving.prover import Choices, members, small_sizes
from phage.identities.rule import Rule


def instances_of(definition: Definition) -> list[Instance]:
    budget = gadget_budget(definition)
    try:
        return [_instance(definition, values, budget) for values in settings(definition)]
    except OutOfReach as obstacle:
        raise error_at(definition.place("sizes"), str(obstacle)) from None


def settings(definition: Definition) -> list[Choices]:
    """The sizes and choices of each instance. Without `sizes`, the least with no empty set."""
    family, listed = members(definition), definition.sizes
    if not listed:
        return [sizes | choices for choices in family for sizes in _default(definition, choices)]
    if len(family) * prod(map(len, listed.values())) > limits.INSTANCES:
        raise error_at(definition.place("sizes"), f"more than {limits.INSTANCES:,} instances")
    points = product(*(listed[variable] for variable in definition.variables))
    every = [dict(zip(definition.variables, p, strict=True)) | c for p in points for c in family]
    allowed = [values for values in every if condition_at(definition, values) == S.true]
    unused = [
        error_at(place, f"'where' does not allow {variable} = {size}").problems[0]
        for variable, sizes in listed.items()
        for size, place in sizes.items()
        if all(values[variable] != size for values in allowed)
    ]
    if unused:
        raise InputError(*unused)
    return allowed


def _default(definition: Definition, choices: Choices) -> list[Choices]:
    for sizes in small_sizes(definition, choices):
        if all(sizes.values()):
            return [sizes] if _width(definition, sizes) <= limits.WIRES else []
    return []


def _width(definition: Definition, values: Choices) -> int:
    return sum(wire.width(values) for wire in definition.wires)


def _require_narrow(definition: Definition, values: Choices) -> None:
    if _width(definition, values) > limits.WIRES:
        message = f"more than {limits.WIRES} wires at {assignments(values)}"
        raise error_at(definition.place("sizes"), message)


def _expansion(definition: Definition, values: Choices, budget: Allowance) -> Expansion:
    _require_narrow(definition, values)
    return Expansion(definition, values, budget)


def all_settings(definition: Definition) -> list[tuple[int, dict[str, int]]]:
    """The listed sizes and choices and all others that are claimed, each with its wires, rising."""
    family = members(definition)
    share = max(1, limits.SETTINGS // len(family))
    every = [s | c for c in family for s in islice(small_sizes(definition, c), share)]
    distinct = {frozenset(values.items()): values for values in (*settings(definition), *every)}
    named = [
        (_width(definition, values), {str(symbol): value for symbol, value in values.items()})
        for values in distinct.values()
    ]
    return sorted((pair for pair in named if pair[0] <= limits.WIRES), key=lambda pair: pair[0])


def odd_sides_at(definition: Definition, given: Mapping[str, int]) -> tuple[list[int], list[int]]:
    """The T gadgets of left·right⁻¹ that come from the left, and the others.

    There are none where the identity cannot act on T gadgets.
    """
    values = {Symbol(name): value for name, value in given.items()}
    expansion = _expansion(definition, values, gadget_budget(definition))
    expansion.multiply(definition.left)
    left = {orbit.singles for orbit, a in expansion.gadgets().items() if not (2 * a).is_Integer}
    expansion.multiply(definition.right, -1)
    odd = _odd(expansion) or ()
    return [mask for mask in odd if mask in left], [mask for mask in odd if mask not in left]


def _odd(expansion: Expansion) -> tuple[int, ...] | None:
    eighths = {orbit.singles: 4 * angle for orbit, angle in expansion.gadgets().items()}
    if expansion.given or not all(number.is_Integer for number in eighths.values()):
        return None
    return tuple(sorted(mask for mask, number in eighths.items() if number.p % 2))


def rule_at(definition: Definition, given: Mapping[str, int]) -> Rule:
    values = _complete(definition, given)
    _require_narrow(definition, values)
    return Terms(definition, values, gadget_budget(definition)).rule()


def _instance(definition: Definition, values: Choices, budget: Allowance) -> Instance:
    expansion = _expansion(definition, values, budget)
    label = definition.name + (f"[{assignments(values).replace(' ', '')}]" if values else "")
    left, right = expansion.multiply_claim()
    cczs = ((), ()) if definition.given or "rule" in definition.tags else (left, right)
    return Instance(label, tuple(expansion.singles), _odd(expansion), *cczs)


def gadgets_at(
    definition: Definition, given: Mapping[str, int], side: str | None
) -> tuple[tuple[str, ...], dict[int, Expr]]:
    expansion = _expansion(definition, _complete(definition, given), gadget_budget(definition))
    if side is None:
        expansion.multiply_claim()
    elif side in ("left", "right"):
        expansion.multiply(definition.left if side == "left" else definition.right)
    else:
        raise InputError(f"unknown side '{side}'; choose from left, right")
    angles = {orbit.singles: reduced(angle) for orbit, angle in expansion.gadgets().items()}
    masks = sorted((mask for mask in angles if angles[mask]), key=lambda m: (m.bit_count(), m))
    return tuple(expansion.singles), {mask: (angles[mask] * pi).expand() for mask in masks}


def _complete(definition: Definition, given: Mapping[str, int]) -> Choices:
    """The given values, and the rest from the first instance that `where` then allows."""
    symbols = (*definition.variables, *definition.family)
    for name, value in given.items():
        if Symbol(name) not in symbols:
            hint = suggest(name, map(str, symbols))
            raise InputError(f"{definition.name} has no size or choice '{name}'{hint}")
        if value not in definition.family.get(Symbol(name), range(limits.WIRES + 1)):
            raise InputError(f"{name} = {value} is out of range for {definition.name}")
    fixed = {Symbol(name): value for name, value in given.items()}
    for defaults in (*settings(definition), {}):
        values = defaults | fixed
        if len(values) == len(symbols) and condition_at(definition, values) == S.true:
            return values
    raise InputError(
        f"{definition.name} is not claimed at {assignments(fixed) or 'any default size'}"
    )
