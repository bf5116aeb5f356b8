"""Writing a trace."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from phage.circuit import Circuit
from phage.circuit.rows import without_global_phase
from phage.kernels import Array
from phage.pipeline.options import PathLike
from phage.pipeline.result import Result
from phage.pipeline.routing.route import Route
from phage.pipeline.routing.runtime import Runtime
from phage.pipeline.traces import CIRCUITS, FORMAT, LATER_SETTINGS, MOVES, SETTINGS
from phage.pipeline.traces.circuits import circuit_digest, packed, packed_rewrites
from phage.polynomial import bits
from phage.support.files import write_atomically

Record = dict[str, Any]

_MOST_FOR_MOVES = 200_000
"""Moves repeat a run only if each block was searched once, and all were. That need not hold of a
circuit with more T gates, or under an objective that makes `gadgets` try several ways."""


def write_trace(
    path: PathLike, circuit: Circuit, route: Route, result: Result[Circuit], runtime: Runtime
) -> None:
    options = replace(runtime.options, passes=result.passes, objective=result.objective)
    is_moves = result.passes == "gadgets" and runtime.runs_of_passes == 1
    is_moves &= result.objective in ("t", "ccz") and result.t_count_before <= _MOST_FOR_MOVES
    header: Record = {"format": FORMAT, "version": MOVES if is_moves else CIRCUITS}
    header["circuit"] = circuit_digest(circuit)
    header |= {name: getattr(options, name) for name in (*SETTINGS, *LATER_SETTINGS)}
    header |= {"strategy": result.strategy, "seed": options.seed, "t_count": route.t_count}
    rest = _moves(runtime) if is_moves else _circuits(route, result)
    lines = (json.dumps(record, default=int) + "\n" for record in chain([header], rest))
    write_atomically(path, lines)


def _moves(runtime: Runtime) -> Iterator[Record]:
    for start, search in runtime.starts.items():
        moves = [
            {"tactic": move.tactic, "gain": move.gain, "parities": _hex(move.parities)}
            for move in search.moves_to_best()
        ]
        record: Record = {"start": start, "moves": moves}
        if search.objective == "ccz" and search.form is not None:
            record |= {"cczs": _hex(search.form.cczs), "rest": _hex(search.form.rest)}
        if moves or "cczs" in record:
            yield record


def _circuits(route: Route, result: Result[Circuit]) -> Iterator[Record]:
    if attempt := route.attempt:
        yield from (
            {"circuit": packed(hint.circuit), "cuts": hint.cuts}
            | ({"rewrites": [*map(packed_rewrites, hint.rewrites)]} if hint.rewrites else {})
            for hint in attempt.path[1:]
        )
        start = attempt.path[0].circuit
        is_usual = start.wires == route.core.wires and np.array_equal(
            start.rows, without_global_phase(route.core).rows
        )
        yield ({} if is_usual else {"start": packed(start)}) | {
            "ledger": [entry.as_dict() for entry in attempt.ledger],
            "error": attempt.error,
            "uses_zeros": attempt.uses_zeros,
            "control_ancillas": route.control_ancillas,
            "t_count_fused": result.t_count_fused,
        }


def _hex(rows: Array) -> list[str]:
    return [f"{mask:x}" for mask in bits.to_ints(rows)]
