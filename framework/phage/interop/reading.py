"""Another library's circuit in phage's terms, and the way back."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from phage.circuit import Circuit, Operation

if TYPE_CHECKING:
    from phage.verification import Verdict

Foreign = TypeVar("Foreign")


@dataclass(frozen=True)
class Reading(Generic[Foreign]):
    circuit: Circuit
    restore: Callable[[Circuit], Foreign]
    """From a rewriting of `circuit`, which may add wires and bits, to the library's own kind."""
    unread: tuple[str, ...] = ()
    """The names of the operations that `circuit` holds only as opaque gates."""
    holds_phase: bool = False
    """Whether the library records a global phase beside the gates."""
    knows_phase: bool = True
    """False if `circuit` leaves out a symbolic global phase."""
    default_ancillas: int | None = None

    def qualify(self, verdict: Verdict) -> Verdict:
        """Take back what a verdict on `circuit` does not show of the library's own circuit.

        An opaque gate may be anything, but what it stands for may be just what makes two equal.
        """
        if self.unread and verdict.answer == "different":
            reason = f"they differ, unless by virtue of {self.unread[0]}, which phage cannot read"
            return replace(
                verdict, answer="undecided", evidence="none", reason=reason, witness=None
            )
        return verdict if self.knows_phase else replace(verdict, phase=None)


class Labels:
    """Names for opaque gates: the same for two operations exactly if those are equal."""

    def __init__(self) -> None:
        self._seen: defaultdict[Hashable, list[tuple[Any, str]]] = defaultdict(list)
        self._count = 0

    def of(self, name: str, key: Hashable, operation: object) -> str:
        """Operations are compared only if their names and keys agree."""
        similar = self._seen[name, key]
        for other, label in similar:
            if other is operation or other == operation:
                return label
        self._count += 1
        similar.append((operation, label := f"{name}#{self._count}"))
        return label


class Originals:
    """The objects behind the operations that no rewriting changes, to be put back as they were."""

    def __init__(self) -> None:
        self._queues: defaultdict[Operation, deque[Any]] = defaultdict(deque)

    def keep(self, operation: Operation, original: object) -> Operation:
        self._queues[operation].append(original)
        return operation

    def take(self, operation: Operation) -> Any | None:
        """Equal operations share their wires, so they come back in their first order."""
        queue = self._queues.get(operation)
        return queue.popleft() if queue else None

    def opaque_names(self) -> tuple[str, ...]:
        names = (
            operation.label.rpartition("#")[0] for operation in self._queues if operation.label
        )
        return tuple(f"'{name}'" for name in dict.fromkeys(names))
