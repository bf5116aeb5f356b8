"""The functions at the top of `phage`. Each imports the heavy parts only when it is called."""

from __future__ import annotations

import inspect
import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from phage import interop
from phage.circuit import Circuit, Stats
from phage.circuit import stats as count_gates
from phage.circuit.rounding import rounded
from phage.errors import InputError, expect, suggest
from phage.pipeline.options import DECLARED, Options, PathLike, listed
from phage.pipeline.result import Result

if TYPE_CHECKING:
    from phage.drawing import Picture
    from phage.events import Observer
    from phage.identities import Identity, Library
    from phage.pipeline.context import Pass
    from phage.pipeline.frontier import Frontier
    from phage.pipeline.objective import Objective
    from phage.search.strategy import Strategy
    from phage.verification import Verdict

AnyCircuit = TypeVar("AnyCircuit")
"""A circuit of phage, Qiskit, PyZX or Cirq, or a Bloq of Qualtran."""

_PATH = (str, os.PathLike)


def load(
    path: PathLike,
    format: str | None = None,
    *,
    plugins: Sequence[object] = (),
    angle_tolerance: float | None = None,
) -> Circuit:
    """Read a circuit file. By default its content and its name tell the format."""
    from phage import formats

    expect("path", path, _PATH, "a path")
    if isinstance(path, str) and "\n" in path:
        raise InputError("load takes a path; read a circuit's text with phage.parse(text)")
    return _rounded(formats.load(path, _format(format), _plugins(plugins)), angle_tolerance)


def parse(
    text: str,
    format: str | None = None,
    *,
    plugins: Sequence[object] = (),
    angle_tolerance: float | None = None,
) -> Circuit:
    """Read a circuit from its text."""
    from phage import formats

    expect("text", text, str, "a string (phage.load reads files)")
    return _rounded(formats.parse(text, _format(format), _plugins(plugins)), angle_tolerance)


def save(
    circuit: object, path: PathLike, format: str | None = None, *, plugins: Sequence[object] = ()
) -> None:
    """Write a circuit, by default in the suffix's format. A failure leaves an old file intact."""
    from phage import formats

    expect("path", path, _PATH, "a path (the circuit comes first)")
    formats.save(interop.read_whole(circuit), path, _format(format), _plugins(plugins))


def dumps(circuit: object, format: str = "qasm", *, plugins: Sequence[object] = ()) -> str:
    """The text of a circuit."""
    from phage import formats

    return formats.dumps(interop.read_whole(circuit), _format(format) or "qasm", _plugins(plugins))


def optimize(
    circuit: AnyCircuit,
    strategy: str | Strategy = "auto",
    *,
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
    **options: Any,
) -> Result[AnyCircuit]:
    """Lower the T-count of a circuit of any library that is read. The result's is of its kind.

    The options are those of `phage optimize`. `ancillas` is None for as many as help, or with PyZX
    for none. `verify` is None for a check within a budget, True to insist on one, and False for
    none. `identities` may hold texts and objects, and `plugins` objects, as well as paths.
    `observers` are given the run's events. Setting `interrupt` ends the search.
    """
    from phage.pipeline.destination import Converter, Destination
    from phage.pipeline.run import run

    reading = interop.read(circuit, keep_custom=options.get("epsilon") is None)
    expect("trace", trace, (*_PATH, type(None)), "a path")
    expect("replay", replay, (*_PATH, type(None)), "a path")
    expect("observers", observers, Sequence, "a list")
    expect("interrupt", interrupt, threading.Event | None, "a threading.Event")
    for name in sorted(options.keys() - DECLARED.keys()):
        raise TypeError(f"optimize() has no option '{name}'{suggest(name, DECLARED)}")
    if options.get("ancillas") is None and replay is None:
        options["ancillas"] = reading.default_ancillas
    if reading.objective and replay is None:
        options.setdefault("objective", reading.objective)
    chosen = Options(strategy, **options)
    _plugins(chosen.plugins)
    if reading.pairs is not None and chosen.ancillas:
        raise InputError("ancillas cannot be added to a circuit that has a layout")
    converter = reading.read_back and Converter(reading.restore, reading.read_back)
    found, made = run(
        reading.circuit,
        chosen,
        Destination(holds_phase=reading.holds_phase, allows=reading.allows, converter=converter),
        trace=trace,
        replay=replay,
        observers=observers,
        interrupt=interrupt,
    )
    result: Result[Any] = found
    if made is None:
        made = circuit if result.circuit is reading.circuit else reading.restore(result.circuit)
    return replace(result, circuit=made)


def frontier(
    circuit: AnyCircuit,
    *,
    objectives: Sequence[str | Objective] | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
    **options: Any,
) -> Frontier[AnyCircuit]:
    """The proved results that no other beats in wires, T gates and depth at once.

    Each of the `objectives` runs under several caps on ancillas. The other options are those of
    `optimize`. With `jobs`, the runs go to new processes, which import the main module again.
    """
    from phage.pipeline import frontier as frontiers

    expect("observers", observers, Sequence, "a list")
    expect("interrupt", interrupt, threading.Event | None, "a threading.Event")
    for name in sorted(options.keys() - (known := DECLARED.keys() - {"objective"})):
        raise TypeError(f"frontier() has no option '{name}'{suggest(name, [*known, 'objectives'])}")
    chosen = frontiers.OBJECTIVES if objectives is None else listed("objectives", objectives)
    run = partial(_optimized, circuit)
    return frontiers.frontier(run, Options(**options), chosen, observers, interrupt)


def _optimized(circuit: object, options: Options, interrupt: threading.Event) -> Result[Any]:
    return optimize(circuit, **vars(options), interrupt=interrupt)


def _with_options(signature: inspect.Signature) -> inspect.Signature:
    """With `**options` spelt out, for `help` and for completion in notebooks."""
    own = list(signature.parameters.values())[:-1]
    names = [name for name in DECLARED if name not in signature.parameters]
    keywords = [
        own[-1].replace(name=n, default=DECLARED[n].default, annotation=Options.__annotations__[n])
        for n in names
    ]
    return signature.replace(parameters=[*own[:2], *keywords, *own[2:]])


optimize.__signature__ = _with_options(inspect.signature(optimize))  # type: ignore[attr-defined]


def verify(
    a: object,
    b: object,
    *,
    postselect: bool = False,
    time_limit: float | None = 60.0,
    seed: int = 0,
    data_wires: int | None = None,
    zero: str | Sequence[str | int] | None = None,
    results: str | Sequence[str | int] | None = None,
    epsilon: float | None = None,
    angle_tolerance: float | None = None,
    trace: PathLike | None = None,
    plugins: Sequence[object] = (),
) -> Verdict:
    """Whether two circuits, each of any library that is read, are equal up to a global phase.

    The answer is "equal", "different" or "undecided". The first `data_wires` are compared, by
    default the narrower circuit's; any others start in |0⟩. `zero` names wires of `a` that are
    assumed to start in |0⟩, and `epsilon` allows that distance in operator norm. `results` names
    the bits of `a` that the user reads, or is "none"; the other bits may then differ.

    `trace` is that of the run that made `b` from `a`. It gives hints, and is trusted for nothing.
    A `time_limit` of None is 60 seconds, or with a trace what the run's check had, if more.
    """
    from phage.pipeline.proving import SECONDS, qualified

    expect("trace", trace, (*_PATH, type(None)), "a path")
    expect("postselect", postselect, bool, "True or False")
    expect("seed", seed, Integral, "a whole number")
    expect("data_wires", data_wires, Integral | None, "a whole number")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}")
    Options(zero=zero, results=results, epsilon=epsilon)
    given = interop.read_pair(a, b)
    first, second = (replace(r, circuit=_rounded(r.circuit, angle_tolerance)) for r in given)
    read = first.circuit.layout.results_named(results)
    compare = partial(
        interop.compare,
        first,
        second,
        zero=() if zero is None else first.circuit.layout.wires_named(zero),
        results=read or (),
        only_results=read is not None,
        epsilon=epsilon,
        postselect=postselect,
        time_limit=SECONDS if time_limit is None else time_limit,
        seed=seed,
        data_wires=data_wires,
    )
    if trace is None:
        verdict = compare()
    else:
        from phage.pipeline.comparing import with_trace

        asked = Options(
            zero=zero,
            results=results,
            epsilon=epsilon,
            postselect=postselect,
            angle_tolerance=angle_tolerance,
            plugins=_plugins(plugins),
        )
        pair = given[0].circuit, given[1].circuit
        verdict = with_trace(compare, pair, Path(trace), asked, has_limit=time_limit is not None)
    is_same = first.circuit is given[0].circuit and second.circuit is given[1].circuit
    return qualified(verdict, is_rounded=not is_same)


def stats(circuit: object) -> Stats:
    """The size and the cost of a circuit. Operations that phage cannot read count for nothing."""
    return count_gates(interop.read(circuit).circuit)


def generate_circuit(family: str, size: int, **options: object) -> Circuit:
    """A circuit of the family "gf", "toffoli", "adder" or "random", as `phage generate` makes."""
    from phage.generate import generate

    expect("family", family, str, "a name")
    expect("size", size, Integral, "a whole number")
    return generate(family, int(size), **options)


def draw(
    subject: object,
    sizes: Mapping[str, int] | None = None,
    *,
    view: str | None = None,
    zero: str | Sequence[str | int] | None = None,
) -> Picture:
    """A picture of a circuit's gadgets, of a frontier, or of an identity or its name.

    `view` is "zx", "matrix" or "ands". The last may use that the wires `zero` start in |0⟩.
    """
    from phage.drawing import picture_of
    from phage.identities.library import AnyIdentity
    from phage.pipeline.frontier import Frontier

    expect("sizes", sizes, Mapping | None, 'a mapping such as {"n": 5}')
    for size in (sizes or {}).values():
        expect("each size", size, Integral, "a whole number")
    if isinstance(subject, str):
        if subject not in (library := load_identities().everything):
            hint = suggest(subject, library) + " (phage.load reads a circuit's file)"
            raise InputError(f"unknown identity '{subject}'{hint}")
        subject = library[subject]
    drawn = subject if isinstance(subject, AnyIdentity | Frontier) else interop.read_whole(subject)
    return picture_of(drawn, sizes, view, zero)


def load_identities(*paths: PathLike | Identity, plugins: Sequence[object] = ()) -> Library:
    """The proved identities by name: the installed ones, and those in these files and folders."""
    from phage.identities import load_library
    from phage.registry import load_plugins

    folders = load_plugins(_plugins(plugins)).identity_folders
    return load_library(folders, listed("paths", paths))


def load_passes(*, plugins: Sequence[object] = ()) -> dict[str, type[Pass]]:
    """The passes by name. Call one with its options, and give that to `optimize` as `passes`."""
    from phage.registry import load_plugins

    return dict(sorted(load_plugins(_plugins(plugins)).passes.items()))


def load_strategies(*, plugins: Sequence[object] = ()) -> dict[str, type[Strategy]]:
    """The strategies by name. Call one with its options, and pass that to `optimize`."""
    from phage.registry import load_plugins

    return dict(sorted(load_plugins(_plugins(plugins)).strategies.items()))


def _rounded(circuit: Circuit, tolerance: float | None) -> Circuit:
    tolerance = Options(angle_tolerance=tolerance).angle_tolerance
    return circuit if tolerance is None else rounded(circuit, tolerance)


def _format(format: str | None) -> str | None:
    expect("format", format, str | None, "a name such as 'qasm'")
    return format


def _plugins(paths: object) -> tuple[Any, ...]:
    """These functions print nothing, so a file that fails to load is an error."""
    from phage.registry import required_files

    return required_files(listed("plugins", paths))
