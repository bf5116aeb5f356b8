"""The networks that are worth a try for one stretch of a circuit, whatever the cap on ancillas."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import cycle

from phage.plugin import logic
from phage_strategies.ands.derivation import Deriver
from phage_strategies.ands.growth import Settings, Style
from phage_strategies.ands.joining import joined
from phage_strategies.ands.relations import related

_NEAR, _FAR = 48, 1 << 30
"""Products are first joined within so many ANDs, which takes few ancillas, and then anywhere."""
_MOST_JOINED_FAR = 2000
"""The atoms of the largest network in which that second step is taken."""
_WORK_PER_NODE = 12_000
"""Of making a network anew. All work is counted in units of about a nanosecond."""
_WORK_PER_ENTRY, _WORK_TO_GUIDE = 10_000, 40_000
"""Of a derivation, at the least: for each pair of its atoms, and for each node of its guide."""
_SOME_ANDS = 32
"""What a derivation is taken to need, where there is no lower bound to go by."""
_ROUND = (
    (Style.GUIDED, 300),
    (Style.CHAINS, 100),
    (Style.MONOMIALS, 100),
    (Style.RANDOM, 300),
    (Style.GUIDED, 3000),
    (Style.RANDOM, 3000),
    (Style.CHAINS, 1000),
)
"""The style of one derivation after another, and how many sums it tries for a factor."""
_FOR_TABLES = (Style.MONOMIALS, Style.RANDOM)


@dataclass(frozen=True)
class Effort:
    """What may be spent on one stretch."""

    rewriting: float
    proving: float
    deriving: float
    """Since the last gain."""
    most_deriving: float
    largest: int
    """The most atoms in a derived network."""
    seed: int
    jobs: int
    deadline: float | None
    """With one, derivations go on until then, whatever their work."""
    stopped: Callable[[], bool]


def candidates(plain: logic.Network, bound: int, effort: Effort) -> list[logic.Network]:
    """Each has fewer ANDs than the one before, or was derived. Some cannot be erased."""
    found = [plain, *_rewritten(plain, effort)]
    least = len(plain.free_atoms) + min(len(found[-1].ands), bound or _SOME_ANDS)
    work = _WORK_PER_ENTRY * least**2 + _WORK_TO_GUIDE * len(plain.nodes)
    fits = least < effort.largest and work < effort.most_deriving
    if not fits or len(found[-1].ands) <= 1 or effort.stopped():
        return found
    seeds = range(effort.seed, effort.seed + (1 if effort.deadline is None else effort.jobs))
    searches = [_Search(found, bound, effort, random.Random(seed)) for seed in seeds]
    if len(searches) == 1:
        return found + searches[0].run()
    with ThreadPoolExecutor(len(searches)) as pool:
        return found + [network for new in pool.map(_Search.run, searches) for network in new]


def _rewritten(network: logic.Network, effort: Effort) -> Iterator[logic.Network]:
    """Join and relate in turn, while either gains. There is always work for one round."""
    rounds = max(1, int(effort.rewriting // (_WORK_PER_NODE * (1 + len(network.nodes)))))
    relate = partial(related, work=effort.proving, rng=random.Random(effort.seed))
    for reach in (_NEAR, _FAR)[: 1 + (_NEAR < network.atoms < _MOST_JOINED_FAR)]:
        is_related = reach == _FAR
        while rounds > 0 and not effort.stopped():
            rounds -= 1
            if (new := joined(network, reach)) is not None:
                is_related = False
            elif is_related or (new := relate(network)) is None:
                break
            else:
                is_related = True
            yield (network := new)


class _Search:
    """Derivations, one after another, each guided by the best before it."""

    def __init__(
        self, known: list[logic.Network], bound: int, effort: Effort, rng: random.Random
    ) -> None:
        self._guide, self._bound, self._effort = known[-1], bound, effort
        self._deriver = Deriver(known[-1], known[:1], rng)
        self._fewest = next(len(n.ands) for n in reversed(known) if logic.schedule(n))
        self._found: list[logic.Network] = []
        self._gained_at = 0
        most_ands = 3 * self._fewest // 2 + 8
        self._size = min(effort.largest, len(known[0].free_atoms) + 1 + most_ands)

    def run(self) -> list[logic.Network]:
        for number, (style, pairs) in enumerate(cycle(_ROUND)):
            if self._fewest <= self._bound or self._work_left <= 0 or self._is_late():
                break
            if style in _FOR_TABLES and not self._deriver.variables:
                continue
            pairs *= 1 + number // 32
            settings = Settings(style, pairs, self._size, self._work_left, self._is_late)
            if (derived := self._deriver.derived(self._guide, settings)) is not None:
                self._consider(derived, settings)
        return self._found

    def _is_late(self) -> bool:
        deadline = self._effort.deadline
        return self._effort.stopped() or (deadline is not None and time.monotonic() > deadline)

    @property
    def _work_left(self) -> float:
        effort = self._effort
        if effort.deadline is not None:
            return 1e9 * (effort.deadline - time.monotonic())
        most = min(self._gained_at + effort.deriving, effort.most_deriving)
        return most - self._deriver.simulation.work

    def _consider(self, derived: logic.Network, settings: Settings) -> None:
        network = logic.Rebuilder(derived).copy_all()
        while new := joined(network, _FAR):
            network = new
        self._deriver.simulation.work += 5 * _WORK_PER_NODE * len(derived.nodes)
        if len(network.ands) < self._fewest:
            if not self._deriver.proves(derived):
                return
            self._offer(network, settings)
        if len(network.ands) <= len(self._guide.ands):
            self._guide = network

    def _offer(self, network: logic.Network, settings: Settings) -> None:
        if logic.schedule(network) is None:
            completed = self._deriver.erasable(network, settings._replace(style=Style.CHAINS))
            if completed is None or logic.schedule(completed) is None:
                return
            network = completed
        if len(network.ands) < self._fewest:
            self._fewest, self._gained_at = len(network.ands), self._deriver.simulation.work
            self._found.append(network)
