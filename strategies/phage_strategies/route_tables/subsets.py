"""Running with subsets of the user's identities, so that more of them give no worse a result.

A gain by one identity can spoil a greater one, by another identity or by a later pass. But one that
never fires has no effect. So a run stands for every subset that has all those that fired in it, and
any other subset lacks one of those. Leaving them out in turn therefore reaches every result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from phage.plugin import Context

Names = frozenset[str]
Result = TypeVar("Result")


class _Run(NamedTuple, Generic[Result]):
    given: Names
    fired: Names
    cost: Any
    result: Result


class Subsets(Generic[Result]):
    def __init__(self, context: Context, run: Callable[[Context], tuple[Any, Result]]) -> None:
        """`run` gives a cost that can be compared, and a result."""
        self._context, self._make = context, run
        self._all = context.identities.optional
        self._runs: list[_Run[Result]] = []

    def cheapest(self, most: int) -> tuple[Names, Result]:
        """With those that it left out. None, and each alone, are run even beyond `most` runs."""
        left = self._all
        while fired := self._run(left).fired:
            left -= fired
        alone = [self._run(Names([name])) for name in sorted(self._all - left)]
        for names in self._mixtures(alone):
            if len(self._runs) >= most:
                break
            self._run(names)
        best = min(self._runs, key=lambda run: run.cost)
        return self._all - best.given, best.result

    def _mixtures(self, alone: list[_Run[Result]]) -> Iterator[Names]:
        """First the best alone, with each of the others that helps. Then all the rest."""
        chosen = self._run(Names())
        for other in sorted(alone, key=lambda run: run.cost):
            yield (names := chosen.given | other.given)
            chosen = min(chosen, self._run(names), key=lambda run: run.cost)
        for run in self._runs:  # which grows
            yield from (run.given - {name} for name in sorted(run.fired))

    def _run(self, names: Names) -> _Run[Result]:
        for run in self._runs:
            if run.fired <= names <= run.given:
                return run._replace(given=names)
        if self._runs and self._context.stopped:
            return self._runs[0]._replace(given=names, fired=Names())
        before = self._hits()
        cost, result = self._make(self._context.without(self._all - names))
        fired = Names(name for name, hits in self._hits().items() if hits > before[name])
        self._runs.append(_Run(names, fired, cost, result))
        return self._runs[-1]

    def _hits(self) -> dict[str, int]:
        tallies = self._context.tallies
        return {name: tallies[name].hits if name in tallies else 0 for name in self._all}
