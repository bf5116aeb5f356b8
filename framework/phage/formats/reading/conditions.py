"""Boolean tests on bits, as lists of cases that exclude one another.

A circuit's `Condition` is one such case. A gate under a test is applied once for each case.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from phage.circuit import Condition

Case = dict[int, int]
"""The values that some bits must have."""

TRUE: list[Case] = [{}]
FALSE: list[Case] = []


def condition_of(case: Case) -> Condition | None:
    if len(case) == 1:
        return Condition(tuple(case), *case.values())
    bits = tuple(sorted(case))
    return Condition(bits, sum(case[bit] << k for k, bit in enumerate(bits))) if case else None


@dataclass(frozen=True)
class Logic:
    spend: Callable[[int], None]
    """Told of work before it is done, since the number of cases can grow exponentially."""

    def both(self, first: list[Case], second: list[Case]) -> list[Case]:
        self.spend(max(len(first) * len(second) - 1, 0))
        return [a | b for a in first for b in second if all(a.get(k, b[k]) == b[k] for k in b)]

    def every(self, tests: Sequence[list[Case]]) -> list[Case]:
        """Where all the tests hold. Those of one case are merged first, in linear time."""
        merged: Case = {}
        for case in (test[0] for test in tests if len(test) == 1):
            if any(merged.setdefault(bit, value) != value for bit, value in case.items()):
                return FALSE
        return reduce(self.both, (test for test in tests if len(test) != 1), [merged])

    def either(self, first: list[Case], second: list[Case]) -> list[Case]:
        return first + self.both(self.negation(first), second)

    def differ(self, first: list[Case], second: list[Case]) -> list[Case]:
        return self.both(first, self.negation(second)) + self.both(self.negation(first), second)

    def negation(self, cases: list[Case]) -> list[Case]:
        """A case fails at its first bit, or holds there and fails at its second, and so on."""
        result: list[Case] = [{}]
        for case in cases:
            self.spend(len(case) ** 2 // 16)
            items = list(case.items())
            failures = [dict(items[:k]) | {bit: 1 - value} for k, (bit, value) in enumerate(items)]
            result = self.both(result, failures)
        return result

    def merged(self, cases: list[Case]) -> list[Case]:
        """With the last two cases made into one, for as long as they differ in just one bit."""
        cases = list(cases)
        while len(cases) > 1 and cases[-1].keys() == cases[-2].keys():
            common = dict(cases[-1].items() & cases[-2].items())
            if len(common) != len(cases[-1]) - 1:
                break
            cases[-2:] = [common]
        return cases
