"""How large an identity may be, and the two ways in which work on one can stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

SETS = 6
"""Of symbolic size, in one identity."""
WIRES = 64
"""Of one instance."""
PICKS = 8
"""Wires that nested `each` statements draw from one set."""
INSTANCES = 1024
SETTINGS = 2048
"""Of sizes and choices that are not listed, and are tried where they fit."""
GADGETS = 100_000
"""Before fusion, over all the instances of one identity. Each pass of an `each` counts as one."""
NESTING = 16
"""Of `each` statements, and of identities that reuse one another."""
LINE = 2000
DEGREE = 12
"""Of an angle, as a polynomial in the sizes."""
EXPONENT = 256
NUMBER = 10**100
PROOF_STEPS = 400_000
BOOLEAN_LINE = 100_000
BOOLEAN_WIRES = 4096
"""Of one instance, and the bits of a number."""
BOOLEAN_STEPS = 2_000_000
"""Gates and statements to build one instance, and terms to prove it. They take a few seconds."""
RECURSION = 48
CONFLICTS = 200_000
"""Of the SAT solver, for one instance."""


class OutOfReach(Exception):
    """The decision procedure does not cover this claim. The message says why."""


class Ordered(OutOfReach):
    """The claim tells the wires of a set of symbolic size apart, so symmetry cannot decide it."""


@dataclass
class Allowance:
    """A count of work, so that giving up does not depend on the machine."""

    left: int
    exhausted: Callable[[], Exception]

    @classmethod
    def for_proof(cls) -> Allowance:
        return cls(PROOF_STEPS, lambda: OutOfReach(f"the proof needs over {PROOF_STEPS:,} steps"))

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0:
            raise self.exhausted()
