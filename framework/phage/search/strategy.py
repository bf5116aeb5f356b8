"""The base of strategies: a frozen dataclass whose fields are its options."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from phage.errors import blame
from phage.registry.component import Component
from phage.registry.options import parts_of

if TYPE_CHECKING:
    from phage.search.search import Search


class Strategy(Component):
    """A search inside one block. Subclass it as a frozen dataclass, with a `name`."""

    noun: ClassVar[str] = "strategy"
    plural: ClassVar[str] = "strategies"
    searches: ClassVar[bool] = True
    """False for one that never makes a move, so that no block need be made for it."""

    def check_files(self) -> None:
        """Raise `InputError` if a file that an option names is wrong. No pass has run."""

    @abstractmethod
    def run(self, search: Search) -> None:
        """Make moves, and return soon after `search.stopped` turns true."""


def check_strategies(component: Component) -> None:
    """All that it holds, however deep."""
    for part in parts_of(component):
        if isinstance(part, Strategy):
            with blame(f"the strategy '{part.name}'"):
                part.check_files()
