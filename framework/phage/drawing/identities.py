"""Both sides of an identity, at given sizes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from sympy import Expr, pi
from sympy.printing.pretty.pretty_symbology import greek_unicode

from phage.drawing.diagram import Diagram, Gadget, require_drawable
from phage.identities import Identity


def identity_diagram(identity: Identity, sizes: Mapping[str, int]) -> Diagram:
    left, right = identity.gadgets(sizes, "left"), identity.gadgets(sizes, "right")
    require_drawable(len(left.wires), len(left.angles) + len(right.angles))
    sides = [[_gadget(*item) for item in side.angles.items()] for side in (left, right)]
    at = ", ".join(f"{name} = {value}" for name, value in sizes.items())
    return Diagram(left.wires, sides, identity.name + (f" at {at}" if at else ""))


def _gadget(mask: int, angle: Expr) -> Gadget:
    wires = tuple(wire for wire in range(mask.bit_length()) if mask >> wire & 1)
    if (pis := angle / pi).is_Rational:
        return Gadget.of(wires, Fraction(pis.p, pis.q))
    text = re.sub(r"[^\W\d]\w*", lambda name: greek_unicode.get(name[0], name[0]), str(angle))
    return Gadget(wires, text.replace("*", "·").replace("-", "−"))
