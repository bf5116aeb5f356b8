"""The base of strategies: a frozen dataclass whose fields are its options."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from phage.registry.component import Component

if TYPE_CHECKING:
    from phage.search.search import Search


class Strategy(Component):
    """A search inside one block. Subclass it as a frozen dataclass, with a `name`."""

    noun: ClassVar[str] = "strategy"
    plural: ClassVar[str] = "strategies"
    searches: ClassVar[bool] = True
    """False for one that never makes a move, so that no block need be made for it."""

    @abstractmethod
    def run(self, search: Search) -> None:
        """Make moves, and return soon after `search.stopped` turns true."""
