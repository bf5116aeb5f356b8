"""What there is to say about a proved identity, before it is set as text or as LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from sympy import Basic, Eq, Expr, Integer, Symbol

from phage.errors import counted
from phage.identities.judgement import assignments
from phage.identities.language.notation import angle_text, radians
from phage.identities.language.syntax import Definition
from phage.identities.limits import Allowance, OutOfReach
from phage.identities.meaning.expansion import Expansion, gadget_budget
from phage.identities.proving.coefficients import Coefficients
from phage.identities.proving.columns import ColumnProof
from phage.identities.proving.proof import Obligation, Proof, condition_at
from phage.identities.proving.prover import Choices, members, proof_of, small_sizes
from phage.identities.showing.counting import count_formula

_MOST_STEPS, _MOST_VALUES = 30, 6


class Count(NamedTuple):
    title: str
    cases: list[tuple[Expr, Basic]]
    obstacle: str = ""


class ProofLine(NamedTuple):
    factors: list[tuple[str, Expr | None]]
    """A monomial: single wires, and sets with how many wires it takes from each."""
    summands: list[Expr]
    coefficient: Expr
    """Their sum, in radians."""
    evidence: str

    def equation(self, write: Callable[[Expr], str]) -> str:
        total = " + ".join(map(write, self.summands)).replace("+ -", "- ").replace("  ", " ")
        return (f"{total} = " if len(self.summands) > 1 else "") + write(self.coefficient)


@dataclass(frozen=True)
class Explanation:
    definition: Definition
    member: str
    """Of a family, the one that the counts and the proof are for."""
    counts: list[Count]
    opening: str
    steps: list[ProofLine]
    closing: str

    @classmethod
    def of(cls, definition: Definition) -> Explanation:
        family = members(definition)
        choices = family[-1]
        member = f"the last of the {len(family)} members, {assignments(choices)}" if choices else ""
        proof = proof_of(definition, choices, Allowance.for_proof())
        if isinstance(proof, ColumnProof):
            counts = list(_first_counts(definition, choices))
            return cls(definition, member, counts, _by_columns(definition, proof), [], "")
        steps = [_step(proof, obligation) for obligation in proof.obligations()]
        counts = list(_counts(definition, choices))
        opening, closing = _frame(proof, steps)
        return cls(definition, member, counts, opening, steps[:_MOST_STEPS], closing)


def _sides(definition: Definition) -> dict[str, tuple[int, int]]:
    """What is counted: the end of its title, and the powers of left and right."""
    if definition.right is None:
        return {"": (1, -1)}
    return {" of left": (1, 0), " of right": (0, 1), " of left/right": (1, -1)}


def _product(definition: Definition, values: Choices, powers: tuple[int, int]) -> Expansion:
    expansion = Expansion(definition, values, gadget_budget(definition))
    for statements, power in zip((definition.left, definition.right), powers, strict=True):
        expansion.multiply(statements if power else (), power)
    return expansion


def _first_counts(definition: Definition, choices: Choices) -> Iterator[Count]:
    """Without symmetry there is no formula, so the first sizes are counted one by one."""
    for suffix, powers in _sides(definition).items():
        cases, title = [], "T-count"
        for sizes in islice(small_sizes(definition, choices), _MOST_VALUES):
            expansion = _product(definition, choices | sizes, powers)
            count = sum(not (2 * angle).is_Integer for angle in expansion.gadgets().values())
            cases.append((Integer(count), Eq(*sizes.popitem())))
            title = _title(expansion) if title == "T-count" else title
        yield Count(title + suffix, cases)


def _by_columns(definition: Definition, proof: ColumnProof) -> str:
    proof.smallest_failure()
    return (
        "The sets are the rows of a table, and the loops pick at most "
        f"{counted(proof.picks, 'column')} at a time. So each coefficient of the phase is a "
        f"polynomial of degree at most {proof.picks + proof.degree} in the gaps between its "
        "columns. By forward differences, a claim that fails at some size fails by "
        f"{definition.variables[0]} = {proof.largest}. It holds at every allowed size up to that."
    )


def _counts(definition: Definition, choices: Choices) -> Iterator[Count]:
    for suffix, powers in _sides(definition).items():
        try:
            expansion = _product(definition, choices, powers)
            cases = count_formula(expansion, condition_at(definition, choices))
            yield Count(_title(expansion) + suffix, cases)
        except OutOfReach as obstacle:
            yield Count("T-count" + suffix, [], f"no formula, as {obstacle}")


def _title(expansion: Expansion) -> str:
    highest = Coefficients(expansion, Allowance.for_proof()).highest_degree
    return "T-count" if highest and highest <= 3 else "Non-Clifford gadgets"


def _step(proof: Proof, obligation: Obligation) -> ProofLine:
    coefficients, monomial = proof.coefficients, obligation.monomial
    factors: list[tuple[str, Expr | None]] = [
        (coefficients.singles[wire], None) for wire in monomial.singles
    ]
    notes = []
    for wire_set, draw in zip(coefficients.sets, monomial.draws, strict=True):
        if draw.least:
            factors.append((wire_set.name, draw.number))
        if isinstance(draw.number, Symbol):
            notes.append(f"for {draw.number} >= {draw.least}")
        if draw.whole is not None:
            notes.append(f"if {wire_set.size} {'=' if draw.whole else '>'} {draw.number}")
    if obligation.coefficient.free_symbols or (obligation.coefficient and not obligation.values):
        notes.append(_values(obligation))
    summands = [radians(summand) for summand in coefficients.summands(monomial)]
    return ProofLine(factors, summands, radians(obligation.coefficient), "; ".join(notes))


def _values(obligation: Obligation) -> str:
    if not obligation.values:
        return "no allowed size has such a monomial"
    names = obligation.variables
    shown = [
        f"{angle_text(value)} at {assignments(dict(zip(names, point, strict=True)))}"
        for point, value in obligation.values[:_MOST_VALUES]
    ]
    more = len(obligation.values) - len(shown)
    return "; ".join(shown + [f"{more} more values"] * bool(more))


def _frame(proof: Proof, steps: list[ProofLine]) -> tuple[str, str]:
    if not steps:
        return "Expanded into gadgets and fused, every angle cancels.", ""
    opening = (
        "The phase is a polynomial in the wires' bits. It must have only multiples of 2 pi as "
        "coefficients. Every coefficient is an integer multiple of one of these:"
    )
    closing = [f"{more} more were checked."] if (more := len(steps[_MOST_STEPS:])) else []
    if highest := proof.coefficients.highest_degree:
        closing.append(
            f"All angles are multiples of pi/{2 ** (highest - 1)}, "
            f"so no degree above {highest} matters."
        )
    if any(step.evidence for step in steps):
        closing.append(
            "Where a coefficient depends on the sizes, forward differences make each of its "
            "values an integer combination of those listed."
        )
    return opening, " ".join(closing)
