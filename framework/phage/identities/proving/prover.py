"""From a definition to a judgement, over all members of its family."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from sympy import S, Symbol

from phage.identities import limits
from phage.identities.judgement import Counterexample, Judgement, assignments
from phage.identities.language.notation import angle_text, reduced
from phage.identities.language.syntax import Definition, Wire, error_at
from phage.identities.limits import Allowance, Ordered, OutOfReach
from phage.identities.meaning.expansion import gadget_budget
from phage.identities.proving.columns import ColumnProof
from phage.identities.proving.cones import Point, allowed_cones
from phage.identities.proving.correction import missing_statements
from phage.identities.proving.proof import Failure, Proof, condition_at

Choices = dict[Symbol, int]
_SIZES_SCANNED, _SIZES_TRIED = 2000, 40


class _Refutation(NamedTuple):
    failure: Failure
    choices: Choices
    proof: Proof | ColumnProof | None


def members(definition: Definition) -> list[Choices]:
    """The choices for which `where` allows some size. Without a family there is one, empty."""
    family, budget = definition.family, Allowance.for_proof()
    every = (dict(zip(family, values, strict=True)) for values in product(*family.values()))
    allowed = [choices for choices in every if _may_apply(definition, choices, budget)]
    if not allowed:
        raise error_at(definition.place("where"), "'where' never holds, so nothing is claimed")
    return allowed


def _may_apply(definition: Definition, choices: Choices, budget: Allowance) -> bool:
    try:
        return bool(allowed_cones(condition_at(definition, choices), definition.variables, budget))
    except OutOfReach:
        return True


def small_sizes(definition: Definition, choices: Choices) -> Iterator[Choices]:
    """The first sizes that `where` allows, by rising total."""
    variables, condition = definition.variables, condition_at(definition, choices)
    points = (p for total in range(limits.WIRES + 1) for p in _summing_to(total, len(variables)))
    for point in islice(points, _SIZES_SCANNED):
        sizes = dict(zip(variables, point, strict=True))
        if condition.xreplace({v: S(size) for v, size in sizes.items()}) == S.true:
            yield sizes


def _summing_to(total: int, length: int) -> Iterator[Point]:
    if length <= 1:
        yield from [(total,) * length] * (length == 1 or total == 0)
        return
    for first in range(total + 1):
        yield from ((first, *rest) for rest in _summing_to(total - first, length - 1))


def decide(definition: Definition) -> Judgement:
    place = definition.place("identity", "left")
    head = definition.name, Path(place.source), place.line
    family, refutations, obstacles = members(definition), [], []
    budget, search, gadgets = (
        Allowance.for_proof(),
        Allowance.for_proof(),
        gadget_budget(definition),
    )
    for choices in family:
        try:
            proof = proof_of(definition, choices, budget, gadgets)
            if failure := proof.smallest_failure():
                refutations.append(_Refutation(failure, choices, proof))
        except OutOfReach as obstacle:
            obstacles.append(obstacle)
            if failure := _search(definition, choices, search):
                refutations.append(_Refutation(failure, choices, None))
    if refutations:
        smallest = min(refutations, key=lambda refutation: refutation.failure.rank())
        return Judgement(*head, "refuted", *_explain(definition, smallest))
    if obstacles:
        return Judgement(*head, "undecided", f"{obstacles[0]}, and no small size refutes it")
    return Judgement(*head, "proved", _extent(definition, len(family)))


def proof_of(
    definition: Definition, choices: Choices, budget: Allowance, gadgets: Allowance | None = None
) -> Proof | ColumnProof:
    """By symmetry where that applies, and else by a bound on the size of a first failure."""
    try:
        return Proof(definition, choices, budget, gadgets)
    except Ordered:
        return ColumnProof(definition, choices, budget)


def _search(definition: Definition, choices: Choices, budget: Allowance) -> Failure | None:
    """Try small sizes one by one. This can refute a claim, but never prove it."""
    gadgets = Allowance(limits.GADGETS // 10, lambda: OutOfReach("too many gadgets"))
    try:
        for sizes in islice(small_sizes(definition, choices), _SIZES_TRIED):
            budget.spend(200)
            if failure := Proof(definition, choices | sizes, budget, gadgets).smallest_failure():
                return failure._replace(sizes=tuple(sizes.values()))
    except OutOfReach:
        pass
    return None


def _explain(
    definition: Definition, refutation: _Refutation
) -> tuple[str, Counterexample, tuple[str, ...]]:
    failure, choices, proof = refutation
    values = dict(zip(definition.variables, failure.sizes, strict=True)) | choices
    example = Counterexample(
        {str(symbol): value for symbol, value in values.items()},
        {wire.name: _bits(wire, values, failure.ones) for wire in definition.wires},
        angle_text(reduced(failure.phase)),
    )
    missing = missing_statements(definition, proof) if isinstance(proof, Proof) else ()
    subject = "This member" if choices else "It"
    key = "identity" if definition.right is None else "left"
    advice = f"\n  {subject} is off only by a Clifford. Add to '{key}':" if missing else ""
    base = {wire.name: _bits(wire, values, failure.base) for wire in definition.wires}
    relative = f", relative to {assignments(base)}" if failure.base else ""
    return f"{example}{relative}{advice}", example, missing


def _bits(wire: Wire, values: Mapping[Symbol, int], ones: Mapping[str, int]) -> str:
    """Where only their number is known, the ones of a set may stand first, by symmetry."""
    size = wire.width(values)
    if not (high := ones.get(wire.name, 0)) and size <= limits.WIRES:
        return "".join(str(ones.get(f"{wire.name}[{i + 1}]", 0)) for i in range(size)) or "(empty)"
    high += sum(name.startswith(f"{wire.name}[") for name in ones)
    if size > limits.WIRES:
        return f"1^{high} 0^{size - high}"
    return "1" * high + "0" * (size - high)


def _extent(definition: Definition, count: int) -> str:
    symbols = ", ".join(map(str, (*definition.variables, *definition.angles)))
    scopes = [f"all {symbols}"] * bool(symbols) + [f"{count} members"] * bool(definition.family)
    given = f"given {definition.written['given']}" if definition.given else ""
    if not scopes:
        return given
    condition = f" with {definition.written['where']}" if "where" in definition.written else ""
    return f"for {' and '.join(scopes)}{condition}{given and ', '}{given}"
