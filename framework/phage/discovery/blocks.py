"""Finding the functions that circuits meet often, and cheaper networks for them."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np

from phage import api
from phage.circuit import Circuit
from phage.discovery import exact
from phage.discovery.networks import boolean_text
from phage.discovery.survey import visiting
from phage.errors import InputError, counted
from phage.pipeline.context import Pass
from phage.registry import load_plugins
from phage.registry.language import parse
from phage.search.logic import LogicSearch
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.support.gf2 import LinearMap
from phage.tactics.boolean.blocks import BlockRewriting
from phage.tactics.boolean.bottlenecks import Bottlenecks
from phage.tactics.boolean.patterns import Pattern
from phage.tactics.boolean.placing import Block
from phage.tactics.boolean.spectra import spectra
from phage.tactics.boolean.windows import Window
from phage.views.xag import Xag, cone, references, truth_tables

_LEAVES, _GATES, _MOST_OUTPUTS = range(4, 11), 1500, 10
_WINDOWS = 2000
"""Of one size in one circuit. Beyond that they are sampled."""
_TRIED_PER_KEPT, _CONFLICTS = 3, 20_000
_STRATEGY = "sweeps(progress=0, work=3)"


class BlockDiscovery(NamedTuple):
    pattern: Pattern
    method: str
    uses: Counter[str]
    """By circuit."""
    gain: int
    """In ANDs, over all the circuits, beyond what the library's identities save."""

    def text(self, name: str) -> str:
        before, after = self.pattern.function, self.pattern.network
        doc = (
            f"A block of {', '.join(self.uses)} in {counted(after.ands, 'AND')}, not {before.ands}."
        )
        source = f"Found by `phage identities discover`, {self.method}."
        return boolean_text(name, doc, source, before, after)


class BlockSurvey:
    def __init__(self, strategy: str | None = None, **options: Any) -> None:
        """The options are those of `phage.optimize`. The time limit is for each search."""
        self._options, self._registry = options, load_plugins(options.get("plugins", ()))
        self._strategy = parse(Strategy, strategy or _STRATEGY, self._registry)
        self._seed = options.get("seed", 0)
        self._networks: list[tuple[str, Xag]] = []
        self._blocks: dict[bytes, list[Xag]] = {}
        self._setting = Setting(
            tactics=self._registry.tactics,
            identity_folders=tuple(self._registry.identity_folders),
            user_identities=tuple(options.get("identities", ())),
        )

    @property
    def functions(self) -> int:
        """How many different ones were met."""
        return len(self._blocks)

    def add(self, circuit: Circuit, name: str) -> None:
        """Its blocks are taken from what the known identities leave of it."""
        before = len(self._networks)
        visit = visiting(lambda search: self._networks.append((name, _descended(search))))
        logic: Any = parse(Pass, "logic", self._registry)
        api.optimize(circuit, passes=replace(logic, strategy=visit), verify=False, **self._options)
        if len(self._networks) == before:
            raise InputError("the pass 'logic' finds no network of ANDs in it; --zero may help")
        for _, network in self._networks[before:]:
            for block in _blocks_of(network, np.random.default_rng(self._seed)):
                self._blocks.setdefault(_key(block), []).append(block)

    def ranked(self, most: int) -> list[BlockDiscovery]:
        """Those that save the most come first. Each counts only what those before it leave."""
        groups = sorted(self._blocks.values(), key=lambda group: -sum(map(_slack, group)))
        spelt = (min(group, key=len) for group in groups[: _TRIED_PER_KEPT * most])
        waiting = [found for block in spelt if (found := self._cheaper(block))]
        kept: list[BlockDiscovery] = []
        searches = [(name, LogicSearch(network)) for name, network in self._networks]
        while waiting and len(kept) < most:
            best = max((_used(found, searches) for found in waiting), key=lambda found: found.gain)
            if not best.gain:
                break
            kept.append(_used(best, searches, is_kept=True))
            waiting = [found for found in waiting if found.pattern is not best.pattern]
        return kept

    def _cheaper(self, block: Xag) -> BlockDiscovery | None:
        limit = self._options.get("time_limit")
        deadline = None if limit is None else time.monotonic() + limit
        search = LogicSearch(block, self._setting, seed=self._seed, deadline=deadline)
        self._strategy.run(search)  # type: ignore[arg-type]
        best, method = search.best, "by search"
        while (
            best.inputs <= exact.MOST_INPUTS
            and len(best.outputs) < best.ands <= exact.MOST_ANDS + 1
        ):
            if (smaller := exact.network_with(block, best.ands - 1, _CONFLICTS)) is None:
                break
            best, method = smaller, "by SAT"
        found = BlockDiscovery(Pattern("found", block, best), method, Counter(), 0)
        return found if best.ands < block.ands else None


def _descended(search: Any) -> Xag:
    own = sorted(search.own_tactics())
    for tactic in search.tactics([*own, "blocks", "cuts"]):
        while not search.stopped and (moves := search.propose(tactic)):
            search.apply(moves[0])
    return search.state  # type: ignore[no-any-return]


def _used(
    found: BlockDiscovery, searches: Iterable[tuple[str, LogicSearch]], is_kept: bool = False
) -> BlockDiscovery:
    tactic, uses, gain = BlockRewriting("found", lambda: [found.pattern], True), Counter[str](), 0
    for name, search in searches:
        for move in search.propose(tactic):
            uses[name], gain = uses[name] + len(move.rewrites), gain + move.gain
            if is_kept:
                search.apply(move)
    return found._replace(uses=uses, gain=gain)


def _blocks_of(network: Xag, rng: np.random.Generator) -> Iterator[Xag]:
    counts, gates = references(network), np.arange(1 + network.inputs, network.nodes)
    for size in _LEAVES:
        cuts = Bottlenecks(network, size, _GATES).below(gates)
        window = Window.of(network, size, _GATES)
        for root, *leaves in rng.permutation(cuts)[:_WINDOWS].tolist():
            block = Block.of(window, leaves, root, counts)
            if 0 < len(outputs := _outputs(block)) <= _MOST_OUTPUTS:
                rows = network.rows[block.nodes[size:]]
                rows[:, 1:] = 2 * window.places[rows[:, 1:] >> 1] + (rows[:, 1:] & 1)
                found = cone(Xag.of(size, rows, []), [2 * place + 2 for place in outputs])
                if _slack(found) > 0 and (size > 5 or len(outputs) > 1):
                    yield found


def _outputs(block: Block) -> Sequence[int]:
    """The places that are read from outside, less those that are sums of others."""
    span = LinearMap((table, 0) for table in (block.ones, *block.tables[: block.leaves]))
    return [p for p, table in enumerate(block.tables) if block.exposed[p] and span.add(table)]


def _slack(block: Xag) -> int:
    """Each output takes an AND of its own."""
    return block.ands - len(block.outputs)


def _key(block: Xag) -> bytes:
    """The same for blocks that differ by affine changes of their inputs and outputs."""
    sums = np.zeros_like((tables := truth_tables(block))[:1])
    for table in tables:
        sums = np.concatenate([sums, sums ^ table])
    magnitudes = np.sort(abs(spectra(sums, block.inputs)))
    return sha256(b"".join(sorted(map(bytes, magnitudes)))).digest()
