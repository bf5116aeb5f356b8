"""What to say of an unknown gate.

A near spelling is no help here: `ti` is nearest to `t`, and is its inverse. So a hint comes only
from this table of words that mean the same.
"""

from __future__ import annotations

from collections.abc import Container

from lark import Token

from phage.formats.reading.reader import Mistake

_SYNONYMS = (
    "h had hadamard",
    "x not paulix",
    "y pauliy",
    "z pauliz",
    "id identity iden",
    "cx cnot",
    "ccx tof toff toffoli ccnot",
    "cswap fredkin",
    "tdg tdag tdagger tdgr tinv tadj ti",
    "sdg sdag sdagger sdgr sinv sadj si",
    "sx sqrtx sqrtnot",
    "sxdg sqrtxdg sqrtxdag",
    "measure meas",
)


def unknown_gate(name: Token, known: Container[str], word: str | None = None) -> Mistake:
    """`word` is the name without its quotes, and `known` has the format's names in lower case."""
    key = (word or name).lower().replace("_", "")
    family = next((words for words in map(str.split, _SYNONYMS) if key in words), [])
    same = [other for other in family if other in known]
    best = max(same, key=key.startswith, default=None)
    hint = f"; did you mean '{best}'?" if best else ""
    return Mistake(f"unknown gate '{word or name}'{hint}", name)
