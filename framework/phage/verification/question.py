"""What is asked of two circuits: which wires are data, which are zeros, which bits are results."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Real

from phage.circuit import Circuit, lower
from phage.circuit.rows import DETAIL, is_gate
from phage.errors import InputError, counted
from phage.support.limits import LimitError
from phage.verification import bits, exact
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.decide import decide
from phage.verification.hints.chain import Hint
from phage.verification.idle import Narrowing
from phage.verification.inputs import Inputs
from phage.verification.program import Program, programs
from phage.verification.verdict import Verdict

_WIDEST_WITHOUT_SPARE = 10
"""A gate on all of so many wires is compared in finer angles, whose number grows as the square."""


def verify(
    a: Circuit,
    b: Circuit,
    *,
    postselect: bool = False,
    time_limit: float = 60.0,
    seed: int = 0,
    interrupt: threading.Event | None = None,
    data_wires: int | None = None,
    zero: Iterable[int] = (),
    epsilon: float | None = None,
    through: Sequence[Hint] = (),
    results: Iterable[int] = (),
    only_results: bool = False,
) -> Verdict:
    """Whether the circuits do the same to every input, for every outcome, up to a global phase.

    The first `data_wires` are compared: by default the narrower circuit's, less its
    `Layout.ancillas`. Further wires start in |0⟩, and must end measured or in |0⟩. With
    `postselect` they are projected on |0⟩ instead, and the circuits must agree up to a constant.

    `zero` narrows the claim to inputs where those wires are |0⟩, and `epsilon` allows that distance
    in operator norm. `through` are circuits on the way from `a` to `b`: hints, never trusted.
    `results` are bits of `a` that must end the same, besides those into which data is measured.
    With `only_results` no others must, and the circuits are compared as channels.

    The claim is for every value of `Layout.open_bits`, as if none were derived from others.
    """
    start = time.perf_counter()
    if not isinstance(time_limit, Real) or not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if epsilon is not None and not (isinstance(epsilon, Real) and 0 < epsilon < math.inf):
        raise InputError(f"epsilon must be a positive number, not {epsilon!r}")
    is_swapped = not a.layout.is_oracle and (b.layout.is_oracle or b.wires < a.wires)
    narrow, given = (b, a) if is_swapped else (a, b)
    if narrow.layout.is_oracle:
        given = _beside_oracle(narrow, given)
    wide = bits.aligned(narrow, given)
    if data_wires is not None and not 0 <= data_wires <= narrow.wires:
        raise InputError(f"there cannot be {data_wires} data wires: one circuit has {narrow.wires}")
    data = narrow.wires - narrow.layout.ancillas if data_wires is None else data_wires
    results = frozenset(bits.renumbered(narrow, given, results) if is_swapped else results)
    through = () if is_swapped else through
    inputs = Inputs(narrow, wide)
    shifted = [wire + len(inputs.bits) for wire in _zeros(zero, narrow, given, data)]
    narrow, wide, through = (
        inputs.circuit(narrow),
        inputs.circuit(wide),
        [*map(inputs.hint, through)],
    )
    busy, results = (
        Narrowing(data + len(inputs.bits), [narrow, wide, *through]),
        results | inputs.kept,
    )
    zeros = busy.wires(shifted)
    narrow, wide = busy.circuit(narrow), busy.circuit(wide)
    cores = _core(narrow, has_spare=wide.wires > narrow.wires), _core(wide, has_spare=False)
    pair = programs(*cores, busy.data, postselect, zeros, results)
    deadline = Deadline(start + time_limit, interrupt)
    ask = partial(decide, narrow, hints=[*map(busy.hint, through)], epsilon=epsilon, seed=seed)
    if only_results and not pair[0].shared <= results:
        verdict = _as_channels(ask, pair, pair[0].shared & results, deadline)
    else:
        verdict = ask(pair, deadline=deadline)
    verdict = replace(verdict, witness=verdict.witness and busy.widened(verdict.witness))
    phase = -verdict.phase if is_swapped and verdict.phase is not None else verdict.phase
    notice = bits.matched_in_order(
        narrow, given, pair[0].shared & results if only_results else pair[0].shared
    )
    notices = ((notice,) if notice else ()) + inputs.notices() * bool(verdict.witness)
    seconds = time.perf_counter() - start
    return replace(verdict, phase=phase, seconds=seconds, notices=notices)


def _as_channels(
    ask: Callable[..., Verdict],
    pair: tuple[Program, Program],
    results: frozenset[int],
    deadline: Deadline,
) -> Verdict:
    """A measurement that both make is most easily proved as a result, so that is tried first."""

    def on(shared: frozenset[int], within: Deadline) -> Verdict:
        return ask(tuple(replace(program, shared=shared) for program in pair), deadline=within)

    both = results | pair[0].shared & pair[0].written & pair[1].written
    verdict = on(both, deadline if both == results else deadline.share(0.5))
    if both != results and (verdict.answer != "equal" or verdict.evidence == "sampled"):
        verdict = on(results, deadline)
    channel = f" as a channel on the wires and {counted(len(results), 'result bit')}"
    reason = verdict.reason.replace(" and for every outcome", "")
    if verdict.answer == "equal":
        reason = reason.replace(", up to a global phase", "") + f",{channel}"
    return replace(verdict, reason=reason)


def has_same_gates(a: Circuit, b: Circuit) -> bool:
    """Whether each wire and each bit meets the same gates in the same order, but for `gphase`."""
    if a.wires != b.wires or a.layout.bits > b.layout.bits:
        return False
    inputs = Inputs(a, b := bits.aligned(a, b))
    a, b = inputs.circuit(a), inputs.circuit(b)
    try:
        exact.by_order(*programs(a, b, a.wires, postselect=False), Deadline())
    except UndecidedError:
        return False
    return True


def _beside_oracle(oracle: Circuit, other: Circuit) -> Circuit:
    """With idle ancillas, if it is narrower. It must have the oracle's inputs and outputs."""
    ours, theirs = oracle.layout.kept_wires, other.layout.kept_wires
    if theirs < ours or (other.layout.is_oracle and theirs > ours):
        raise InputError(f"a netlist has {ours:,} inputs and outputs, but the other has {theirs:,}")
    return replace(other, layout=other.layout.extended(max(0, oracle.wires - other.wires)))


def _core(circuit: Circuit, has_spare: bool) -> Circuit:
    """In core gates on its own wires or, for a gate that is too wide for that, with clean ones."""
    rows = circuit.rows[is_gate(circuit.rows, "mcx", "mcz", "mcp")]
    widest = max((3 + len(circuit.details[i].more_wires) for i in set(rows[:, DETAIL])), default=0)
    try:
        is_wide = has_spare and circuit.wires == widest > _WIDEST_WITHOUT_SPARE
        return lower(circuit, None if is_wide else 0)
    except LimitError:
        return lower(circuit)


def _zeros(zero: Iterable[int], a: Circuit, b: Circuit, data: int) -> frozenset[int]:
    """Those that are asked for, and those on which either circuit takes no input."""
    wires, asked = min(a.wires, b.wires), list(zero)
    for wire in asked:
        if not isinstance(wire, Integral) or not 0 <= wire < wires:
            raise InputError(f"{wire!r} cannot be a zero wire: they are numbered 0 to {wires - 1}")
    known = (*map(int, asked), *a.layout.initialised, *b.layout.initialised)
    return frozenset(wire for wire in known if wire < data)
