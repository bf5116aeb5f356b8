"""A strategy's handle on one network of ANDs and XORs. Only a checked move can change it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from phage.circuit.rewrites import Rewrites
from phage.errors import InputError
from phage.kernels import Array
from phage.search.base import BaseSearch, WrongViewError
from phage.search.checking import check
from phage.search.depth import depth, no_deeper
from phage.search.history import history
from phage.search.search import Search
from phage.tactics.moves import Credit, Proposal, Tactic, Tally, apportioned
from phage.views.xag import AND, Move, Xag, levels, rebuilt, references, swept
from phage.views.xag.parts import Part, distances

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORK_PER_MOVE, _WORK_PER_GATE = 1_000_000, 150
"""Of making a move: for each gate of the network and of the move."""
_ITEMS_PER_JOB = 16
_FARTHEST = 12


class LogicSearch(BaseSearch[Xag, Move]):
    """The search on logic. Its states have no repeated, trivial or unused gates."""

    view = "logic"

    def __init__(self, network: Xag, *arguments: Any, **options: Any) -> None:
        super().__init__(swept(network), *arguments, **options)
        self._first = network
        self._compiled: dict[tuple[str, ...], list[Tactic]] = {}

    def __getattr__(self, name: str) -> Any:
        if hasattr(Search, name) and not name.startswith("_"):
            raise WrongViewError(f"cannot act on logic: it needs the parities' `{name}`")
        raise AttributeError(name)

    def tactics(self, names: Sequence[str] = (), match: str = "parities") -> list[Tactic]:
        """The named tactics, or all: those of the identities, and then those written in Python."""
        plugged = self._plugged()
        known = {} if names and plugged.keys() >= set(names) else self._of_identities(())
        if clash := known.keys() & plugged.keys():
            raise InputError(f"the identity '{min(clash)}' has a tactic's name; rename it")
        known |= plugged
        if single := tuple(n for n in names if n not in known and n in self.identities.everything):
            known |= self._of_identities(single)
        return self._chosen(names, known)

    def places(self) -> dict[str, Array]:
        """An AND's depth is its level. Its distance is in gates, and at most 12."""
        network, gained = self.state, self._state.gained
        near = distances(network, np.zeros(0, int) if gained is None else gained, _FARTHEST)
        found = {"depth": levels(network), "fanout": references(network), "distance": near}
        return {name: values[network.rows[:, 0] == AND] for name, values in found.items()}

    def own_tactics(self) -> set[str]:
        tactics = self._of_identities(()) if self.has_user_identities else {}
        return {name for name, tactic in tactics.items() if getattr(tactic, "users", False)}

    def apply(self, move: Move) -> None:
        check(self.state, move)
        after, literals, _ = rebuilt(self.state, move)
        shares = _shares(move, saved := len(self.state) - len(after))
        for name, (hits, gain) in shares.items():
            self.tallies[name].add(Tally(hits=hits, gain=gain))
        work = _WORK_PER_MOVE + _WORK_PER_GATE * (after.nodes + len(move.gates))
        self.charge(move.tactic, Tally(work=work))
        if offer := self._offers.get(id(move)):
            offer[1].gain, offer[1].work = saved, offer[1].work + work
        number, _, new = move.equalities.T
        gained = new[move.rewrites[number, 1] > 0] >> 1 if saved > 0 else self._state.gained
        if gained is not None:
            gained = literals[gained][literals[gained] >= 0] >> 1
        self._step(after, move, move.tactic, shares, gained)

    def key(self, move: Move | None = None) -> Hashable:
        if move is not None:
            check(self.state, move)
        network = self.state if move is None else rebuilt(self.state, move).network
        return network.digest

    def rewrites(self, sources: Array, added_to: Sequence[int] = ()) -> Rewrites:
        """The way to `best`, for the verifier.

        `sources` says where the circuit has each input, and then any further values. The outputs
        at the places `added_to` are added to those, in turn.
        """
        return history(self._first, self.moves_to_best(), sources, added_to)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """In order, on as many threads as there are jobs. It ends early if the search is stopped.

        A tactic with the attribute `maps = True` is given this, as `propose`'s fourth argument.
        """
        waiting = iter(items)
        with ThreadPoolExecutor(self._jobs) as pool:
            mapped, size = (pool.map, self._jobs * _ITEMS_PER_JOB) if self._jobs > 1 else (map, 1)
            while not self.stopped and (some := list(islice(waiting, size))):
                yield from mapped(function, some)

    def _rank(self, state: Xag) -> tuple[int, ...]:
        return depth(state) if self.objective == "depth" else 0, state.ands, state.xors

    def _of_state(self) -> dict[str, float]:
        network = self.state
        uses = references(network)[network.rows[:, 0] == AND]
        fanout = int(uses.sum()) / max(1, len(uses))
        return {"depth": depth(network), "fanout": fanout, "gates": len(network.gates)}

    def _of_move(self, move: Move) -> dict[str, float]:
        check(network := self.state, move)
        roots = move.equalities[:, 1] >> 1
        roots = roots[roots < network.nodes]
        level, uses = (int(of(network)[roots].max(initial=0)) for of in (levels, references))
        return {"gain": move.gain, "size": len(move.gates), "depth": level, "fanout": uses}

    def _ask(
        self, tactic: Any, rng: np.random.Generator, limit: int, places: Array | None
    ) -> Proposal:
        more, network = (self.map,) if getattr(tactic, "maps", False) else (), self.state
        if places is None:
            proposal: Proposal = tactic.propose(network, rng, limit, *more)
        elif not len(places):
            return Proposal([], 0, 0)
        else:
            part = Part.of(network, np.flatnonzero(network.rows[:, 0] == AND)[places])
            proposal = tactic.propose(part.network, rng, limit, *more)
            for move in proposal.moves:
                check(part.network, move)
            work = proposal.work + _WORK_PER_GATE * network.nodes
            proposal = Proposal([*map(part.lifted, proposal.moves)], proposal.tries, work)
        if self.objective != "depth":
            return proposal
        moves = (no_deeper(self.state, move) for move in proposal.moves)
        return replace(proposal, moves=[move for move in moves if len(move.rewrites)])

    def _of_identities(self, names: tuple[str, ...]) -> dict[str, Tactic]:
        if names not in self._compiled:
            from phage.tactics import boolean, words

            kinds = (kind.logic_tactics(self.identities, names) for kind in (boolean, words))
            self._compiled[names] = [tactic for tactics in kinds for tactic in tactics]
        return {tactic.name: tactic for tactic in self._compiled[names]}


def _shares(move: Move, gain: int) -> dict[str, Credit]:
    """The real gain, by the gains that the rewrites expected."""
    places, size = move.rewrites[:, 0], len(move.names)
    hits, gains = np.bincount(places, None, size), np.bincount(places, move.rewrites[:, 1], size)
    expected = {n: Credit(int(h), int(g)) for n, h, g in zip(move.names, hits, gains, strict=True)}
    return apportioned(gain, {name: each for name, each in expected.items() if each.hits}, 0)
