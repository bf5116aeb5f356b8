"""Choosing a format, and using it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from phage.circuit import Circuit
from phage.circuit.rounding import rounded
from phage.errors import InputError, PhageError, PluginError, Problem, suggest
from phage.formats.builtin import BUILT_IN
from phage.formats.format import Format
from phage.support.files import write_text
from phage.support.text import normalised, read_text, source_name

if TYPE_CHECKING:
    from phage.registry.loading import Plugin

PathLike = str | os.PathLike[str]


def load(
    path: PathLike,
    format: str | None = None,
    plugins: Iterable[Plugin] = (),
    *,
    angle_tolerance: float | None = None,
) -> Circuit:
    """Read a file, or standard input for `-`. By default its content and name tell the format.

    An angle within `angle_tolerance` radians of a multiple of π/4 is read as that multiple.
    """
    text, source = read_text(path), source_name(path)
    return parse(text, format, plugins, source=source, angle_tolerance=angle_tolerance)


def parse(
    text: str,
    format: str | None = None,
    plugins: Iterable[Plugin] = (),
    *,
    source: str = "<text>",
    angle_tolerance: float | None = None,
) -> Circuit:
    """Read a text. `source` names it in messages and, if it is a file, locates its includes."""
    text, catalogue = normalised(text), _Catalogue(plugins)
    if not text or text.isspace():
        raise InputError(Problem("the file is empty", source))
    chosen = catalogue.named(format) if format else catalogue.detect(text, source)
    if chosen.read is None:
        raise InputError(f"the format '{chosen.name}' can be written but not read")
    with _blaming(chosen):
        circuit = chosen.read(text, source)
    return rounded(circuit, angle_tolerance)


def as_written(circuit: Circuit, format: Format, like: Circuit | None = None) -> Circuit:
    """The gates that a file of this format would hold, or an error if it cannot hold the circuit.

    Counting the result counts the file, and writing the result gives the same file. `like` is an
    equal circuit, whose global phase the result takes if the format needs it and can tell.
    """
    format.require_inputs_of(circuit)
    with _blaming(format):
        written = format.as_written(circuit) if format.as_written else circuit
        if like is None or format.with_phase_of is None:
            return written
        return format.with_phase_of(written, like)


def dumps(circuit: Circuit, format: str = "qasm", plugins: Iterable[Plugin] = ()) -> str:
    """The text of the circuit in a format."""
    return "".join(_pieces(circuit, output_format("-", format, plugins)))


def save(
    circuit: Circuit, path: PathLike, format: str | None = None, plugins: Iterable[Plugin] = ()
) -> None:
    """Write a file, or standard output for `-`. A failure leaves an existing file as it was."""
    write_text(path, _pieces(circuit, output_format(path, format, plugins)))


def output_format(
    path: PathLike, format: str | None = None, plugins: Iterable[Plugin] = ()
) -> Format:
    """The format that `save` would use: the named one, the suffix's, or else OpenQASM 2."""
    catalogue, suffix = _Catalogue(plugins), Path(path).suffix.lower()
    if format or not suffix:
        chosen: Format | None = catalogue.named(format or "qasm")
    else:
        chosen = catalogue.find(lambda candidate: suffix in candidate.suffixes)
    if chosen is None or chosen.write is None:
        cause = f"the format '{chosen.name}' is only read" if chosen else f"'{suffix}' is unknown"
        choices = ", ".join(s for f in catalogue.formats if f.write for s in f.suffixes[:1])
        raise InputError(Problem(f"cannot write: {cause}; use one of {choices}", os.fspath(path)))
    return chosen


class _Catalogue:
    """The formats on offer. Plugins are slow to load, so they wait until they are needed."""

    def __init__(self, plugins: Iterable[Plugin]) -> None:
        self.formats = list(BUILT_IN)
        self._plugins, self._complete = tuple(plugins), False
        if self._plugins:
            self._load_plugins()

    def find(self, test: Callable[[Format], bool]) -> Format | None:
        if not any(map(test, self.formats)):
            self._load_plugins()
        return next(filter(test, self.formats), None)

    def named(self, name: str) -> Format:
        key = name.lower().removeprefix(".")
        found = self.find(lambda f: f.name.lower() == key or f".{key}" in f.suffixes)
        if found is None:
            raise InputError(f"unknown format '{name}'{suggest(name, self._names())}")
        return found

    def detect(self, text: str, source: str) -> Format:
        """The suffix's format, unless that one does not know the text and another does."""
        suffix = Path(source).suffix.lower()
        if not any(suffix in f.suffixes or _recognises(f, text) for f in self.formats):
            self._load_plugins()
        by_name = [f for f in self.formats if suffix in f.suffixes]
        agreed = (f for f in by_name if not f.recognises or _recognises(f, text))
        by_content = (f for f in self.formats if _recognises(f, text))
        if found := next(agreed, None) or next(by_content, None) or next(iter(by_name), None):
            return found
        message = "cannot tell the format from the name or the content; phage reads "
        readable = (format.name for format in self.formats if format.read)
        raise InputError(Problem(message + ", ".join(readable), source))

    def _names(self) -> list[str]:
        return [format.name for format in self.formats]

    def _load_plugins(self) -> None:
        from phage.registry import load_plugins

        if not self._complete:
            self.formats += load_plugins(self._plugins).formats.values()
            self._complete = True


def _recognises(format: Format, text: str) -> bool:
    with _blaming(format):
        return format.recognises is not None and format.recognises(text)


def _pieces(circuit: Circuit, format: Format) -> Iterator[str]:
    assert format.write is not None
    format.require_inputs_of(circuit)
    with _blaming(format):
        yield from format.write(circuit)


@contextmanager
def _blaming(format: Format) -> Iterator[None]:
    """Name the plugin whose format crashes."""
    try:
        yield
    except Exception as error:
        if isinstance(error, PhageError) or format in BUILT_IN:
            raise
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"the format '{format.name}' crashed: {cause}") from error
