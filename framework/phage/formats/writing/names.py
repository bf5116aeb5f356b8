"""Names that a format accepts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count


def unique_names(
    wanted: Sequence[str],
    repair: Callable[[str], str],
    reserved: Iterable[str] = (),
    joint: str = "_",
) -> list[str]:
    """Distinct names. Those that `repair` leaves alone and that are not reserved stay."""
    taken = set(reserved)
    names: list[str | None] = []
    for name in wanted:
        names.append(name if repair(name) == name and name not in taken else None)
        taken.add(name)
    numbers: dict[str, Iterator[int]] = defaultdict(count)
    return [
        kept or _fresh(repair(name), joint, taken, numbers)
        for kept, name in zip(names, wanted, strict=True)
    ]


def _fresh(stem: str, joint: str, taken: set[str], numbers: dict[str, Iterator[int]]) -> str:
    endings = (f"{joint}{number}" if number > 1 else joint * number for number in numbers[stem])
    name = next(stem + ending for ending in endings if stem + ending not in taken)
    taken.add(name)
    return name
