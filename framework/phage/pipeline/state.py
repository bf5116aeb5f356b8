"""What all the passes of one run share: its plugins, its clock, and the searches made so far."""

from __future__ import annotations

import copy
import threading
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace

from phage.pipeline.accounts.clock import Clock
from phage.pipeline.budget import Budget
from phage.pipeline.objective import Objective
from phage.registry import Registry
from phage.search.search import Search
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.tactics.moves import Tally


class RunState:
    def __init__(
        self, registry: Registry, clock: Clock, objective: Objective, setting: Setting
    ) -> None:
        self.registry, self.clock = registry, clock
        self.objective, self.setting = objective, setting
        self.searches: dict[Hashable, Search] = {}
        self.used: dict[int, Search] = {}
        """Those that a pass asked for, and that were not only made in case."""
        self.starts: dict[str, Search] = {}
        """The latest search from each polynomial, by its digest."""
        self.charges: list[Mapping[str, Tally]] = []
        self.fused: list[int] = []
        self.control_ancillas = 0
        self._out_of_time = threading.Event()

    def setting_for(self, objective: str) -> Setting:
        """A copy for one search to keep. It has the library, if that was loaded before."""
        setting = copy.copy(self.setting)
        setting.objective = objective
        return setting

    def without(self, identities: Collection[str]) -> RunState:
        """The same run with fewer of the user's identities, and so with searches of its own."""
        state, library = copy.copy(self), self.setting.library.without(identities)
        own = tuple(library.everything[name] for name in library.own)
        state.setting, state.searches = replace(self.setting, user_identities=own), {}
        state.setting.library = library
        return state

    def stand_in(self, strategy: Strategy) -> Strategy | None:
        """What searches a view on which this strategy cannot act. None if that is an error."""
        return None

    def share_library(self, setting: Setting) -> None:
        if "library" in vars(setting):
            self.setting.library = setting.library

    def has_stopped(self, budget: Budget) -> bool:
        if is_late := budget.seconds_left == 0:
            self._out_of_time.set()
        return is_late or self.setting.interrupt.is_set()

    @property
    def stop_reason(self) -> str:
        if self.setting.interrupt.is_set():
            return "interrupted"
        return "time limit" if self._out_of_time.is_set() else "finished"

    @property
    def tallies(self) -> dict[str, Tally]:
        """Of all searches, kept or not."""
        totals: defaultdict[str, Tally] = defaultdict(Tally)
        for tallies in [*self.charges, *(search.tallies for search in self.used.values())]:
            for name, tally in tallies.items():
                totals[name].add(tally)
        return dict(sorted(totals.items()))
