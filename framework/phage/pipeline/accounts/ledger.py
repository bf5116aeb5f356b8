"""The ledger: what each pass on the path that was kept did to the counts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from phage.circuit import Counts

_ADDITIVE = ("t_count", "rotations", "cczs", "two_qubit_gates", "measurements")
COLUMNS = (*_ADDITIVE, "ancillas")


class Figure(StrEnum):
    """The figures that mean something to phage, if a pass notes them. The values are JSON keys."""

    ANDS = "ANDs"
    """The products that it computed on ancillas."""
    AND_BOUND = "fewest ANDs"
    """No network of ANDs and XORs for the same outputs has fewer."""
    LAYERED_TOFFOLIS = "Toffolis in layers"
    """Those in the dense layers that it searched."""


@dataclass(frozen=True)
class Entry:
    """One pass's own work. The counts are those of the whole circuit."""

    name: str
    before: Mapping[str, int]
    after: Mapping[str, int]
    figures: Mapping[str, float] = field(default_factory=dict)
    """What the pass noted, such as its number of ANDs."""
    hits: Mapping[str, int] = field(default_factory=dict)
    gains: Mapping[str, int] = field(default_factory=dict)
    """By tactic or identity: how often it acted, and how many T gates that saved."""

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Entry:
        before, after = (
            {key: int(data[end][key]) for key in COLUMNS} for end in ("before", "after")
        )
        hits, gains = (
            {key: int(data[of][key]) for key in data["hits"]} for of in ("hits", "gains")
        )
        figures = {name: value + 0 for name, value in data["figures"].items()}
        return cls(str(data["name"]), before, after, figures, hits, gains)

    def as_dict(self) -> dict[str, Any]:
        return {
            name: value if name == "name" else dict(value) for name, value in vars(self).items()
        }


def columns(counts: Counts) -> dict[str, int]:
    return {name: getattr(counts, name) for name in COLUMNS}


def summed(tables: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    totals: dict[str, Any] = {}
    for table in tables:
        for name, value in table.items():
            totals[name] = totals.get(name, 0) + value
    return totals


def chained(start: Mapping[str, int], entries: Iterable[Entry]) -> list[Entry]:
    """The entries' changes, made one after another from `start`. Parts share their ancillas."""
    chain = []
    for entry in entries:
        after = {name: start[name] + entry.after[name] - entry.before[name] for name in _ADDITIVE}
        after["ancillas"] = max(start["ancillas"], entry.after["ancillas"])
        chain.append(replace(entry, before=start, after=after))
        start = after
    return chain


def pooled(entries: Iterable[Entry]) -> list[Entry]:
    """One entry for each pass, from its entries on many parts of a circuit."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.name, []).append(entry)
    return [
        Entry(
            name,
            summed(entry.before for entry in group),
            summed(entry.after for entry in group)
            | {"ancillas": max(entry.after["ancillas"] for entry in group)},
            summed(entry.figures for entry in group),
            summed(entry.hits for entry in group),
            summed(entry.gains for entry in group),
        )
        for name, group in groups.items()
    ]
