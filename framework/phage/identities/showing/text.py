"""An identity's explanation as plain text."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import dedent, fill, indent

from sympy import And, Basic, Mod

from phage.identities.language.notation import formula
from phage.identities.showing.explanation import Count, Explanation, ProofLine

_WIDTH = 100


def as_text(explanation: Explanation, tactic: str) -> str:
    sections = (
        _heading(explanation),
        _terms(explanation),
        _counts(explanation, tactic),
        _proof(explanation),
    )
    return "\n\n".join("\n".join(filter(None, section)) for section in sections)


def _heading(explanation: Explanation) -> Iterator[str]:
    definition = explanation.definition
    yield definition.name
    yield _paragraph(definition.doc)
    yield definition.source and _paragraph(f"Source: {definition.source}")


def _terms(explanation: Explanation) -> Iterator[str]:
    for key, text in explanation.definition.written.items():
        block = key in ("identity", "left", "right")
        yield f"{key}:\n{indent(dedent(text), '  ')}".rstrip() if block else f"{key}: {text}"


def _counts(explanation: Explanation, tactic: str) -> Iterator[str]:
    yield f"Compiled: {tactic}"
    yield explanation.member and f"What follows is for {explanation.member}."
    yield from map(_count, explanation.counts)


def _count(count: Count) -> str:
    cases = [(formula(value), _condition(condition)) for value, condition in count.cases]
    if len(cases) <= 1:
        return f"{count.title}: {' '.join(cases[0]).rstrip() if cases else count.obstacle}"
    width = max(len(value) for value, _ in cases)
    return "\n".join([f"{count.title}:", *(f"  {v:<{width}}  {c}" for v, c in cases)])


def _condition(condition: Basic) -> str:
    parts = [
        f"{part.lhs.args[0]} % {part.lhs.args[1]} == {part.rhs}"
        if part.has(Mod)
        else f"{part.lhs} {part.rel_op} {part.rhs}"
        for part in And.make_args(condition)
        if part.free_symbols
    ]
    return "if " + " and ".join(sorted(parts)) if parts else ""


def _proof(explanation: Explanation) -> Iterator[str]:
    yield "Proof:"
    yield _paragraph(explanation.opening)
    width = max((len(_monomial(step)) for step in explanation.steps), default=0)
    for step in explanation.steps:
        evidence = f"  ({step.evidence})" if step.evidence else ""
        yield f"    {_monomial(step):<{width}}  {step.equation(formula)}{evidence}"
    yield _paragraph(explanation.closing)


def _monomial(step: ProofLine) -> str:
    return ", ".join(name if n is None else f"{n} of {name}" for name, n in step.factors)


def _paragraph(text: str) -> str:
    return fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")
