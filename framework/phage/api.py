"""The functions at the top of `phage`. Each imports the heavy parts only when it is called."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeVar

from phage import interop
from phage.circuit import Angle, Circuit, CircuitBuilder, Stats
from phage.circuit import stats as count_gates
from phage.errors import InputError, suggest
from phage.pipeline.check import checked
from phage.pipeline.options import Options, PathLike
from phage.pipeline.result import Result

if TYPE_CHECKING:
    from phage.drawing import Picture
    from phage.events import Observer
    from phage.identities import Library
    from phage.search.strategy import Strategy
    from phage.verification import Verdict

AnyCircuit = TypeVar("AnyCircuit")
"""A circuit of phage, Qiskit or PyZX."""

_PATH = (str, os.PathLike)


def load(path: PathLike, format: str | None = None, *, plugins: Sequence[PathLike] = ()) -> Circuit:
    """Read a circuit file. By default its content and its name tell the format."""
    from phage import formats

    _expect("path", path, _PATH, "a path")
    if isinstance(path, str) and "\n" in path:
        raise InputError("load takes a path; read a circuit's text with phage.parse(text)")
    return formats.load(path, _format(format), _plugins(plugins))


def parse(text: str, format: str | None = None, *, plugins: Sequence[PathLike] = ()) -> Circuit:
    """Read a circuit from its text."""
    from phage import formats

    _expect("text", text, str, "a string (phage.load reads files)")
    return formats.parse(text, _format(format), _plugins(plugins))


def save(
    circuit: object, path: PathLike, format: str | None = None, *, plugins: Sequence[PathLike] = ()
) -> None:
    """Write a circuit, by default in the suffix's format. A failure leaves an old file intact."""
    from phage import formats

    _expect("path", path, _PATH, "a path (the circuit comes first)")
    formats.save(interop.read_whole(circuit), path, _format(format), _plugins(plugins))


def dumps(circuit: object, format: str = "qasm", *, plugins: Sequence[PathLike] = ()) -> str:
    """The text of a circuit."""
    from phage import formats

    return formats.dumps(interop.read_whole(circuit), _format(format) or "qasm", _plugins(plugins))


def optimize(
    circuit: AnyCircuit,
    strategy: str | Strategy = "auto",
    *,
    identities: Sequence[PathLike] = (),
    translation: str = "pauli",
    ancillas: int | None = None,
    objective: str = "t",
    postselect: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int = 1,
    verify: bool | None = None,
    plugins: Sequence[PathLike] = (),
    trace: PathLike | None = None,
    replay: PathLike | None = None,
    observers: Sequence[Observer] = (),
    interrupt: threading.Event | None = None,
) -> Result[AnyCircuit]:
    """Lower the T-count of a circuit of phage, Qiskit or PyZX. The result's is of the same kind.

    The arguments are the options of `phage optimize`. `ancillas` is None for as many as help, or
    with PyZX for none. `verify` is None for a check within a budget, True to insist on one, and
    False for none. `observers` are given the run's events. Setting `interrupt` ends the search.
    """
    from phage.pipeline.run import run
    from phage.search.strategy import Strategy

    reading = interop.read(circuit)
    _expect("strategy", strategy, (str, Strategy), "a string or an instance of a strategy")
    if isinstance(strategy, Strategy):
        _check_options(strategy)
    _expect("translation", translation, str, "a name")
    _expect("postselect", postselect, bool, "True or False")
    _expect("verify", verify, bool | None, "True, False or None")
    _expect("trace", trace, (*_PATH, type(None)), "a path")
    _expect("replay", replay, (*_PATH, type(None)), "a path")
    _expect("observers", observers, Sequence, "a list")
    _expect("interrupt", interrupt, threading.Event | None, "a threading.Event")
    options = Options(
        strategy=strategy,
        identities=_paths("identities", identities),
        translation=translation,
        ancillas=reading.default_ancillas if ancillas is None and replay is None else ancillas,
        objective=objective,
        postselect=postselect,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        verify=verify,
        plugins=_plugins(plugins),
    )
    given = reading.circuit
    result = run(
        given, options, trace=trace, replay=replay, observers=observers, interrupt=interrupt
    )
    if verify is not False:
        result = checked(result, given, result.circuit, options)
    return _restored(result, reading, circuit)


def _check_options(strategy: Strategy) -> None:
    """Hold an object to the rules of a strategy's text."""
    from phage.search.options import options_of
    from phage.search.strategy import Strategy

    for option in options_of(type(strategy)).values():
        given, name = getattr(strategy, option.name), f"{option.name} of '{strategy.name}'"
        if given is None and (option.optional or option.default is None):
            continue
        if option.many:
            _expect(name, given, tuple | list, "a tuple")
        for value in given if option.many else [given]:
            if not option.allows(value):
                each = "each of " * option.many
                raise InputError(f"{each}{name} must be {option.expected}, not {value!r}")
            if isinstance(value, Strategy):
                _check_options(value)


def _restored(result: Result[Any], reading: interop.Reading[Any], given: object) -> Result[Any]:
    """In the library's own kind and, if that records one, with the input's global phase."""
    if result.circuit is reading.circuit:
        return replace(result, circuit=given)
    circuit, verdict = result.circuit, result.verdict
    if reading.holds_phase and verdict is not None and verdict.phase is not None:
        builder = CircuitBuilder()
        builder.extend(circuit.rows, circuit.details)
        builder.append("gphase", (), [-verdict.phase])
        circuit, verdict = builder.build(circuit.layout), replace(verdict, phase=Angle())
    return replace(result, circuit=reading.restore(circuit), verdict=verdict)


def verify(
    a: object,
    b: object,
    *,
    postselect: bool = False,
    time_limit: float = 60.0,
    seed: int = 0,
    data_wires: int | None = None,
) -> Verdict:
    """Whether two circuits, each of phage, Qiskit or PyZX, are equal up to a global phase.

    The answer is "equal", "different" or "undecided". The first `data_wires` are compared, by
    default the narrower circuit's; any others start in |0⟩.
    """
    from phage import verification

    _expect("postselect", postselect, bool, "True or False")
    _expect("seed", seed, Integral, "a whole number")
    _expect("data_wires", data_wires, Integral | None, "a whole number")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}")
    labels = interop.Labels()
    first, second = interop.read(a, labels), interop.read(b, labels)
    verdict = verification.verify(
        first.circuit,
        second.circuit,
        postselect=postselect,
        time_limit=time_limit,
        seed=seed,
        data_wires=data_wires,
    )
    return second.qualify(first.qualify(verdict))


def stats(circuit: object) -> Stats:
    """The size and the cost of a circuit. Operations that phage cannot read count for nothing."""
    return count_gates(interop.read(circuit).circuit)


def generate_circuit(family: str, size: int, **options: object) -> Circuit:
    """A circuit of the family "gf", "toffoli", "adder" or "random", as `phage generate` makes."""
    from phage.generate import generate

    _expect("family", family, str, "a name")
    _expect("size", size, Integral, "a whole number")
    return generate(family, int(size), **options)


def draw(subject: object, sizes: Mapping[str, int] | None = None) -> Picture:
    """A picture of a circuit's gadgets, or of an identity, which may be given by its name."""
    from phage.drawing import picture_of
    from phage.identities import Identity

    _expect("sizes", sizes, Mapping | None, 'a mapping such as {"n": 5}')
    for size in (sizes or {}).values():
        _expect("each size", size, Integral, "a whole number")
    if isinstance(subject, str):
        if subject not in (library := load_identities()):
            hint = suggest(subject, library) + " (phage.load reads a circuit's file)"
            raise InputError(f"unknown identity '{subject}'{hint}")
        subject = library[subject]
    drawn = subject if isinstance(subject, Identity) else interop.read_whole(subject)
    return picture_of(drawn, sizes)


def load_identities(*paths: PathLike, plugins: Sequence[PathLike] = ()) -> Library:
    """The proved identities by name: the installed ones, and those in these files and folders."""
    from phage.identities import load_library
    from phage.registry import load_plugins

    folders = load_plugins(_plugins(plugins)).identity_folders
    return load_library(folders, _paths("paths", paths))


def load_strategies(*, plugins: Sequence[PathLike] = ()) -> dict[str, type[Strategy]]:
    """The strategies by name. Call one with its options, and pass that to `optimize`."""
    from phage.registry import load_plugins

    return dict(sorted(load_plugins(_plugins(plugins)).strategies.items()))


def _expect(name: str, value: object, kind: Any, wanted: str) -> None:
    if not isinstance(value, kind):
        found = f"the class {value.__name__}" if isinstance(value, type) else type(value).__name__
        raise InputError(f"{name} must be {wanted}, not {found}")


def _format(format: str | None) -> str | None:
    _expect("format", format, str | None, "a name such as 'qasm'")
    return format


def _plugins(paths: PathLike | Iterable[PathLike]) -> tuple[PathLike, ...]:
    """These functions print nothing, so a file that fails to load is an error."""
    from phage.registry import required_files

    return required_files(_paths("plugins", paths))


def _paths(name: str, paths: PathLike | Iterable[PathLike]) -> tuple[PathLike, ...]:
    """One path stands for a list of one."""
    _expect(name, paths, (*_PATH, Iterable), "a list of paths")
    listed = (paths,) if isinstance(paths, str | os.PathLike) else tuple(paths)
    for path in listed:
        _expect(f"each of {name}", path, _PATH, "a path")
    return listed
