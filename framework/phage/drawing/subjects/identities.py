"""Both sides of an identity at given sizes, statement by statement as its author wrote them."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from phage.drawing.subjects.diagram import Diagram, Gadget, Part, multiple
from phage.errors import InputError
from phage.support.gf2 import ones

if TYPE_CHECKING:
    from phage.identities import Identity
    from phage.identities.rule import Polynomial, Term

_TELLING = 3


def identity_diagram(identity: Identity, sizes: Mapping[str, int]) -> Diagram:
    """A term that touches no wire is a global phase, and is left out."""
    sizes = sizes or _telling_sizes(identity)
    rule = identity.rule(sizes)
    sides = [[g for g in map(_gadget, side) if g.wires] for side in (rule.left, rule.right)]
    at = ", ".join(f"{name} = {value}" for name, value in sizes.items())
    given = ", ".join(" = ".join(_text(p, rule.wires) for p in pair) for pair in rule.given)
    return Diagram(rule.wires, sides, identity.name + (f" at {at}" if at else ""), given=given)


def _telling_sizes(identity: Identity) -> Mapping[str, int]:
    """The first instance, unless it has so few wires that its two sides may look alike."""
    if len(identity.rule().wires) < _TELLING:
        with suppress(InputError):
            identity.rule(sizes := dict.fromkeys(identity.sizes, _TELLING))
            return sizes
    return {}


def _gadget(term: Term) -> Gadget:
    angle, clifford = _angle(term), _is_clifford(term)
    sums = [_sum(operand) for operand in term.operands]
    if len(sums) > 1 and all(part and part.wires for part in sums):
        return Gadget(tuple(filter(None, sums)), angle, clifford, is_product=True)
    parts = sorted(Part(_wires(monomial)) for monomial in term.polynomial if monomial)
    if len(term.polynomial) == 1 and parts and len(parts[0].wires) > 1:
        return Gadget(tuple(Part((w,)) for w in parts[0].wires), angle, clifford, is_product=True)
    return Gadget(tuple(parts), angle, clifford, negated=0 in term.polynomial)


def _is_clifford(term: Term) -> bool:
    """A quarter turn on a parity, a half turn on a quadratic, or no turn at all."""
    degree = max(map(int.bit_count, term.polynomial), default=0)
    step = {0: 2, 1: 2, 2: 4}.get(degree, 8)
    return not term.symbols and term.angle.eighths is not None and term.angle.eighths % step == 0


def _sum(polynomial: Polynomial) -> Part | None:
    """None if it has a product."""
    if any(monomial.bit_count() > 1 for monomial in polynomial):
        return None
    return Part(_wires(sum(polynomial)), negated=0 in polynomial)


def _wires(mask: int) -> tuple[int, ...]:
    return tuple(ones(mask))


def _angle(term: Term) -> str:
    parts = [multiple(times, _symbol(name, times)) for name, times in term.symbols if times]
    parts += [multiple(term.angle.pis, "π")] if term.angle.pis else []
    parts += [f"{float(term.angle.radians):g}".replace("-", "−")] if term.angle.radians else []
    return " + ".join(parts).replace("+ −", "− ") or "0"


def _symbol(name: str, times: Fraction) -> str:
    """A Greek letter for its name, and a dot after a factor."""
    dot = "·" if abs(times.numerator) > 1 else ""
    try:
        letter = unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
    except KeyError:
        letter = name
    return dot + (letter if name.islower() else name)


def _text(polynomial: Polynomial, names: Sequence[str]) -> str:
    monomials = sorted(map(_wires, polynomial), key=lambda wires: (not wires, wires))
    return " + ".join("·".join(names[w] for w in wires) or "1" for wires in monomials) or "0"
