"""The statements that a claim lacks when it is off only by a Clifford."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, combinations, count
from string import ascii_lowercase

from phage.identities.language.notation import angle_text, reduced
from phage.identities.language.syntax import Definition, Let
from phage.identities.limits import OutOfReach
from phage.identities.proving.proof import Obligation, Proof


def missing_statements(definition: Definition, proof: Proof) -> tuple[str, ...]:
    """Empty if what is left over is not a Clifford at every size, or cannot be written."""
    if definition.given or not definition.is_symmetric():
        return ()
    try:
        if not all(obligation.holds_for_a_clifford() for obligation in proof.obligations()):
            return ()
        lacking = [o for o in _quadratic_part(proof) if any(reduced(v) for _, v in o.values)]
    except OutOfReach:
        return ()
    if any(draw.whole is not None for o in lacking for draw in o.monomial.draws):
        return ()
    return tuple(dict.fromkeys(_statement(definition, proof, o) for o in lacking))


def _quadratic_part(proof: Proof) -> list[Obligation]:
    coefficients = proof.coefficients
    wires = range(len(coefficients.singles))
    parts = chain.from_iterable(combinations(wires, size) for size in range(3))
    monomials = [monomial for part in parts for monomial in coefficients.monomials(part, 2)]
    monomials.sort(key=lambda monomial: monomial.least_degree)
    return [proof.obligation(monomial, coefficients.of(monomial)) for monomial in monomials]


def _statement(definition: Definition, proof: Proof, obligation: Obligation) -> str:
    coefficients, monomial = proof.coefficients, obligation.monomial
    sources = [coefficients.singles[wire] for wire in monomial.singles]
    for wire_set, draw in zip(coefficients.sets, monomial.draws, strict=True):
        sources += [f"{wire_set.name}[]"] * draw.least
    fresh, operands = _fresh_names(definition), []
    bound: dict[str, list[str]] = {}
    for source in sources:  # a set of fixed size is symmetric too, so its wires share a statement
        name, in_set, _ = source.partition("[")
        operands.append(next(fresh) if in_set else name)
        if in_set:
            bound.setdefault(name, []).append(operands[-1])
    binders = ", ".join(f"{', '.join(names)} in {name}" for name, names in bound.items())
    return (f"each {binders}: " if binders else "") + _gate(operands, obligation)


def _gate(operands: list[str], obligation: Obligation) -> str:
    angles = {reduced(-value) for _, value in obligation.values}
    constant = len(angles) == 1 and obligation.coefficient.is_polynomial()
    angle = angles.pop() if constant else -obligation.coefficient
    if len(operands) == 1:
        return f"gadget({operands[0]}; {angle_text(angle)})"
    pair = ", ".join(operands)
    return f"cz({pair})" if angle == 1 else f"cphase({pair}; {angle_text(angle)})"


def _fresh_names(definition: Definition) -> Iterator[str]:
    symbols = (*definition.variables, *definition.angles, *definition.family)
    taken = {*map(str, symbols), *(wire.name for wire in definition.wires)}
    taken |= {each.name for each in definition.statements if isinstance(each, Let)}
    names = chain(ascii_lowercase, (f"w{index}" for index in count()))
    return (name for name in names if name not in taken)
