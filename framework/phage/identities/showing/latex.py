"""An identity's explanation as a LaTeX fragment, which needs only amsmath."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from sympy import And, Basic, Symbol, latex

from phage.identities.language.syntax import (
    Definition,
    Each,
    Gate,
    Let,
    Parity,
    Part,
    Product,
    Statement,
    Use,
    Zip,
)
from phage.identities.showing.explanation import Count, Explanation, ProofLine

_GATES = {"gadget": "G", "cz": r"\mathrm{CZ}", "cs": r"\mathrm{CS}", "ccz": r"\mathrm{CCZ}"}
_SPECIAL = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    ">=": r"$\geq$",
    "π": r"$\pi$",
    "pi": r"$\pi$",
}
_FACTORS_A_LINE = 4


def as_latex(explanation: Explanation) -> str:
    return "\n".join(filter(None, _lines(explanation)))


def _lines(explanation: Explanation) -> Iterator[str]:
    definition = explanation.definition
    yield rf"\paragraph{{{_text(definition.name)}.}} {_text(definition.doc)}"
    yield definition.source and f"Source: {_text(definition.source)}."
    yield r"Let $G_p(\theta)$ multiply by $e^{i\theta}$ where the parity $p$ is 1."
    yield _scope(definition)
    yield from _display("gather*", list(_claim(definition)))
    yield explanation.member and f"What follows is for {_text(explanation.member)}."
    yield from map(_count, explanation.counts)
    yield rf"\paragraph{{Proof.}} {_text(explanation.opening)}"
    yield from _display("align*", [_step(step) for step in explanation.steps])
    yield _text(explanation.closing)


def _display(environment: str, rows: Sequence[str]) -> list[str]:
    body = " \\\\\n".join(f"  {row}" for row in rows)
    return [rf"\begin{{{environment}}}", body, rf"\end{{{environment}}}"] if rows else []


def _scope(definition: Definition) -> str:
    facts = [f"|{_name(w.name)}| = {latex(w.size)}" for w in definition.wires if w.size is not None]
    for choice, values in definition.family.items():
        facts.append(rf"{latex(choice)} \in \{{{', '.join(map(str, values))}\}}")
    if definition.where.free_symbols:
        facts.append(latex(definition.where))
    facts += [f"{_parity(a)} = {_parity(b)}" for a, b in definition.given]
    for statement in definition.statements:
        if isinstance(statement, Let):
            facts.append(f"{_name(statement.name)} = {_parity(statement.parity)}")
    return f"With {', '.join(f'${fact}$' for fact in facts)}:" if facts else "Then:"


def _claim(definition: Definition) -> Iterator[str]:
    for opening, statements in (("", definition.left), (r"\propto ", definition.right or ())):
        factors = _factors(statements) or ["I"]
        for start in range(0, len(factors), _FACTORS_A_LINE):
            row = r" \; ".join(factors[start : start + _FACTORS_A_LINE])
            yield (r"\cdot " if start else opening) + row


def _factors(statements: Sequence[Statement]) -> list[str]:
    return [_factor(statement) for statement in statements if not isinstance(statement, Let)]


def _factor(statement: Gate | Use | Each | Zip) -> str:
    if isinstance(statement, Each | Zip):
        body = r" \; ".join(_factors(statement.body))
        return rf"\Bigl(\prod_{{{_range(statement)}}} {body}\Bigr)"
    power = "" if statement.power == 1 else f"^{{{latex(statement.power)}}}"
    operands = [_parity(operand) for operand in statement.operands]
    if isinstance(statement, Use):
        symbol = rf"\textsf{{{_text(statement.name)}}}"
        arguments = [latex(value) for value in statement.values]
    else:
        symbol = _GATES.get(statement.name, r"\mathrm{CPhase}")
        operands += [rf"\text{{all }} {_parity(operand)}" for operand in statement.every]
        shown = statement.name in ("gadget", "cphase")
        arguments = [latex(statement.angle)] * shown
    angles = rf"\left({', '.join(arguments)}\right)" if arguments else ""
    return f"{symbol}_{{{', '.join(operands)}}}{power}{angles}"


def _range(each: Each | Zip) -> str:
    names = ", ".join(map(_name, each.names))
    if isinstance(each, Zip):
        return rf"({names}) \in \mathrm{{zip}}({', '.join(map(_parity, each.sets))})"
    over = _parity(each.over)
    if each.picks != len(each.names):
        return rf"{names} \subseteq {over},\, {latex(each.size or each.picks)} = |{names}|"
    return rf"\{{{names}\}} \subseteq {over}" if each.names[1:] else rf"{names} \in {over}"


def _parity(parity: Parity) -> str:
    text = ""
    for taken_away, part in parity.parts:
        sign = r" \setminus " if taken_away else r" \oplus " * bool(text)
        text += sign + _part(part)
    return text or "0"


def _part(part: Part) -> str:
    if isinstance(part, Product):
        return r" \, ".join(map(_part, part.factors)) or "1"
    return _name(part) if isinstance(part, str) else f"({_parity(part)})" if part.parts else "0"


def _count(count: Count) -> str:
    if not count.cases:
        return f"{count.title}: {_text(count.obstacle)}."
    if len(count.cases) == 1 and not count.cases[0][1].free_symbols:
        return f"{count.title}: ${latex(count.cases[0][0])}$."
    rows = [f"{latex(value)} & {_condition(condition)}" for value, condition in count.cases]
    return "\n".join([f"{count.title}:", r"\[", *_display("cases", rows), r"\]"])


def _condition(condition: Basic) -> str:
    return r",\ ".join(sorted(map(latex, And.make_args(condition))))


def _step(step: ProofLine) -> str:
    factors = [
        _name(name) if number is None else rf"{latex(number)} \text{{ of }} {_name(name)}"
        for name, number in step.factors
    ]
    evidence = rf" && \text{{{_text(step.evidence)}}}" if step.evidence else ""
    return rf"{', '.join(factors)} &: \quad {step.equation(latex)}{evidence}"


def _name(name: str) -> str:
    if name.startswith("before("):
        return rf"\mathrm{{before}}({_name(name[7:-1])})"
    stem, _, index = name.removesuffix("]").partition("[")
    return f"{{{latex(Symbol(stem))}}}_{{{index}}}" if index else str(latex(Symbol(stem)))


def _text(text: str) -> str:
    flat = " ".join(text.split())
    return re.sub(r"\bpi\b|>=|.", lambda match: _SPECIAL.get(match[0], match[0]), flat)
