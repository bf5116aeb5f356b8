"""A component's options, read from its dataclass fields, and its text."""

from __future__ import annotations

import dataclasses
import re
import types
from collections.abc import Iterator
from dataclasses import MISSING, dataclass
from enum import Enum
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from phage.errors import InputError, PluginError
from phage.registry.component import Component, Kind

_KINDS = {int: "a whole number", float: "a number", bool: "true or false", str: "a name"}
_NOTES = ("doc", "minimum", "choices", "is_file")
_NUMBERS: dict[type, Any] = {int: Integral, float: Real}


@dataclass(frozen=True)
class Option:
    name: str
    kind: type
    many: bool
    optional: bool
    default: Any
    """`dataclasses.MISSING` if it must be given."""
    doc: str = ""
    minimum: float | None = None
    choices: tuple[Any, ...] = ()
    is_file: bool = False

    @property
    def expected(self) -> str:
        """What it takes, in words."""
        if self.choices:
            return " or ".join(map(value_text, self.choices))
        if self.is_file:
            return "a path in quotes"
        bound = "" if self.minimum is None else f", at least {self.minimum:g}"
        return (_KINDS.get(self.kind) or named_kind(self.kind)) + bound

    def allows(self, value: Any) -> bool:
        """Whether one value is of its kind, and within its choices and its bound."""
        kinds = {self.kind, *map(type, self.choices)}
        return (
            any(isinstance(value, _NUMBERS.get(kind, kind)) for kind in kinds)
            and (not self.choices or value in self.choices)
            and (self.minimum is None or value >= self.minimum)
        )


def named_kind(kind: Any) -> str:
    """Such as "a pass" or "an objective"."""
    return f"{'an' if kind.noun[0] in 'aeiou' else 'a'} {kind.noun}"


def options_of(component: type[Component]) -> dict[str, Option]:
    if not dataclasses.is_dataclass(component):
        return {}
    try:
        hints = get_type_hints(component)
    except NameError as error:
        raise PluginError(f"cannot read the options of '{component.name}': {error}") from error
    return {
        field.name: _option(component, field, hints[field.name])
        for field in dataclasses.fields(component)
        if field.init and field.name != "name"
    }


def _option(component: type[Component], field: dataclasses.Field[Any], hint: Any) -> Option:
    optional = get_origin(hint) in (Union, types.UnionType) and type(None) in get_args(hint)
    if optional:
        hint = next(part for part in get_args(hint) if part is not type(None))
    many = get_origin(hint) is tuple
    kind = get_args(hint)[0] if many else hint
    notes = {key: field.metadata[key] for key in _NOTES if key in field.metadata}
    if get_origin(kind) is Literal:
        choices = tuple(each for each in get_args(kind) if each is not None)
        optional |= None in get_args(kind)
        kind, notes["choices"] = type(next(iter(choices), None)), notes.get("choices") or choices
    elif isinstance(kind, type) and issubclass(kind, Enum):
        notes["choices"] = notes.get("choices") or tuple(kind)
    if kind not in _KINDS and not (isinstance(kind, type) and issubclass(kind, Component | Enum)):
        raise PluginError(
            f"the option {field.name} of '{component.name}' has an unsupported type; it may be an "
            "int, float, bool, str, Literal, enum or component, a tuple of one, or one or None"
        )
    default = field.default if field.default_factory is MISSING else field.default_factory()
    return Option(field.name, kind, many, optional, default, **notes)


def check_options(component: Component) -> None:
    """Hold an object to the rules of its text."""
    for option in options_of(type(component)).values():
        given, name = getattr(component, option.name), f"{option.name} of '{component.name}'"
        if given is None and (option.optional or option.default is None):
            continue
        if option.many and not isinstance(given, tuple | list):
            raise InputError(f"{name} must be a tuple, not {type(given).__name__}")
        for value in given if option.many else [given]:
            if not option.allows(value):
                each = "each of " * option.many
                raise InputError(f"{each}{name} must be {option.expected}, not {value!r}")
            if isinstance(value, Component):
                check_options(value)


def parts_of(component: Component) -> Iterator[Component]:
    """It, and all the components among its options, however deep."""
    yield component
    for given in getattr(component, "__dict__", {}).values():
        for value in given if isinstance(given, tuple | list) else [given]:
            if isinstance(value, Component):
                yield from parts_of(value)


def files_of(component: Component) -> list[str]:
    """Those that its options name, however deep."""
    return [
        path
        for part in parts_of(component)
        for field in getattr(part, "__dataclass_fields__", {}).values()
        if field.metadata.get("is_file") and (path := getattr(part, field.name))
    ]


def with_files_in(component: Kind, folder: Path) -> Kind:
    """With each of its files taken from that folder."""

    def changed(value: Any, is_file: bool) -> Any:
        if isinstance(value, tuple):
            return tuple(changed(each, is_file) for each in value)
        if isinstance(value, Component):
            return with_files_in(value, folder)
        return str(folder / value) if is_file and value else value

    if not files_of(component):
        return component
    options = options_of(type(component)).values()
    new = {each.name: changed(getattr(component, each.name), each.is_file) for each in options}
    return type(component)(**new)


def text_of(component: Component) -> str:
    """The text that gives this component again. Options at their defaults are left out."""
    parts: list[str] = []
    for place, option in enumerate(options_of(type(component)).values()):
        if (value := getattr(component, option.name)) == option.default:
            continue
        if place == 0 and option.many and value:
            parts += map(value_text, value)
        else:
            parts.append(f"{option.name}={value_text(value)}")
    return f"{component.name}({', '.join(parts)})" if parts else component.name


def value_text(value: Any) -> str:
    if isinstance(value, Component):
        return text_of(value)
    if isinstance(value, Enum):
        return value_text(value.value if isinstance(value.value, str) else value.name.lower())
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, str):
        bare = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_-]*", value) and value.lower() != "none"
        return value if bare else f'"{value}"' if "'" in value else f"'{value}'"
    return str(value).lower()
