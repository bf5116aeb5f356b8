"""Another library's circuit in phage's terms, and the way back."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from phage.circuit import Circuit, Condition, Layout, Operation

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
    prepared: frozenset[int] = frozenset()
    """The wires that take no input, because the circuit itself starts them in |0⟩."""
    pairs: frozenset[tuple[int, ...]] | None = None
    """If the circuit is laid out on a device, the only pairs of wires that a gate may couple."""
    read_back: Callable[[Foreign, Layout], Circuit] | None = None
    """From what `restore` made of a circuit with this layout to our terms again, so that it can be
    checked as it is handed over. Bits and opaque gates are named as in `circuit`."""
    objective: str | None = None
    """The default, if the library counts other things than T gates."""

    def allows(self, circuit: Circuit) -> bool:
        """Whether a rewriting of `circuit` still fits its device."""
        if self.pairs is None:
            return True
        gates = (o for o in circuit if len(o.wires) > 1 and o.gate not in ("barrier", "opaque"))
        return circuit.wires == self.circuit.wires and all(o.wires in self.pairs for o in gates)

    def qualify(self, verdict: Verdict) -> Verdict:
        """Take back what a verdict on `circuit` does not show of the library's own circuit.

        An opaque gate may be anything, but what it stands for may be just what makes two equal.
        """
        if self.unread and verdict.answer == "different":
            reason = f"they differ, unless by virtue of {self.unread[0]}, which phage cannot read"
            return undecided(verdict, reason)
        return verdict if self.knows_phase else replace(verdict, phase=None)


def undecided(verdict: Verdict, reason: str) -> Verdict:
    return replace(
        verdict, answer="undecided", evidence="none", reason=reason, witness=None, phase=None
    )


class Labels:
    """What circuits that will be compared must name alike: their opaque gates, and their bits."""

    def __init__(self) -> None:
        self._labels: dict[Hashable, str] = {}
        self.bits: dict[Hashable, int] = {}
        """Numbers for the bits of a library that knows them only by name."""

    def of(self, name: str, description: Hashable) -> str:
        return self._labels.setdefault((name, description), f"{name}#{len(self._labels) + 1}")


class HiddenBits:
    """The bits that an opaque gate may have written. Our opaque gates know nothing of bits.

    One that stands for a classical operation is therefore put on every wire, where no measurement
    can pass it. For a comparison, more gates make its use of bits plain to the verifier.
    """

    def __init__(self, labels: Labels, wires: int, for_comparison: bool) -> None:
        self.bits: set[int] = set()
        self._labels, self._wires = labels, tuple(range(wires))
        self._for_comparison = for_comparison

    def afresh(self) -> HiddenBits:
        """For a rewriting of the same circuit, whose opaque gates keep their names and wires."""
        return HiddenBits(self._labels, len(self._wires), self._for_comparison)

    def opaque(self, name: str, description: Hashable) -> Operation:
        label = self._labels.of(name, (description, frozenset(self.bits)))
        return Operation("opaque", self._wires, label=label)

    def uses(self, bits: Iterable[int]) -> Iterator[Operation]:
        """Gates that depend on these bits, as the next opaque gate may."""
        for bit in sorted(set(bits) - self.bits) if self._for_comparison else ():
            yield Operation("opaque", self._wires[:1], (), Condition((bit,), 1), label=f"bit {bit}")

    def ending(self) -> Iterator[Operation]:
        """A gate that says which results are not those of their last measurements."""
        if self.bits and self._for_comparison:
            yield self.opaque("end", None)._replace(wires=self._wires[:1])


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
