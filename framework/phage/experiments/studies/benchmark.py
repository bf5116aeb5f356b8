"""The options of `phage benchmark`, as a study whose every run is a process of its own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path

from phage.errors import InputError, suggest
from phage.experiments.jobs.job import Method
from phage.experiments.jobs.peers import checked_peer
from phage.experiments.jobs.user_files import UserFiles
from phage.experiments.studies import inputs
from phage.experiments.studies.settings import SETTINGS, checked, setup_of
from phage.pipeline.options import Options
from phage.registry import require_plugins

_NAMED = re.compile(r"\s*([\w][\w .+-]*?)\s*=(.*)", re.DOTALL)


def chosen_inputs(
    texts: Sequence[str], only: Sequence[str], skip: Sequence[str], plugins: Sequence[Path]
) -> list[inputs.Input]:
    """`only` and `skip` are globs for the circuits' names."""
    sources = inputs.distinct(s for text in texts for s in inputs.find(text, Path(), plugins))
    names = [source.name for source in sources]

    def matching(globs: Sequence[str]) -> Iterator[str]:
        for glob in globs:
            if not (found := [name for name in names if fnmatchcase(name, glob)]):
                raise InputError(f"no circuit's name matches '{glob}'{suggest(glob, names)}")
            yield from found

    if not (wanted := set(matching(only or ["*"])) - set(matching(skip))):
        raise InputError("--skip leaves no circuit")
    return inputs.load_all((source for source in sources if source.name in wanted), plugins)


def chosen_methods(
    texts: Mapping[str, Sequence[str]],
    options: Options,
    peers: Sequence[str],
    patterns: Sequence[str],
) -> dict[str, Method]:
    """`texts` has what was given for "strategy" and for "passes". Each pair is a method."""
    methods = [*_setups(texts, options), *_peers(peers, patterns, options.epsilon)]
    labels = [label for label, _ in methods]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"'{label}' is given twice; name one otherwise, as in NAME=…")
    return dict(methods)


def _setups(texts: Mapping[str, Sequence[str]], options: Options) -> Iterator[tuple[str, Method]]:
    plugins = [Path(path) for path in options.plugins]
    registry = require_plugins(plugins)
    files = UserFiles.pack([Path(path) for path in options.identities], plugins)
    shared = ("strategy", "translation", "ancillas", *SETTINGS)
    settings = {name: checked(name, getattr(options, name), registry) for name in shared}

    def labelled(option: str, given: str) -> tuple[str, dict[str, str]]:
        named = _NAMED.fullmatch(given)
        text = checked(option, named[2] if named else given, registry, [files])
        return named[1] if named else text, {option: text}

    axes = [[labelled(name, text) for text in given] for name, given in texts.items() if given]
    for choice in product(*axes):
        chosen = settings | {name: text for _, option in choice for name, text in option.items()}
        label = " / ".join(label for label, _ in choice) or "auto"
        yield label, replace(setup_of(chosen, files, Path()), own_process=True)


def _peers(
    peers: Sequence[str], patterns: Sequence[str], epsilon: float | None
) -> Iterator[tuple[str, Method]]:
    commands = [_split(peer, "--peer", "NAME=COMMAND") for peer in peers]
    regexes = dict(_split(pattern, "--pattern", "NAME=REGEX") for pattern in patterns)
    for name in sorted(regexes.keys() - dict(commands).keys()):
        raise InputError(f"--pattern: there is no peer '{name}'{suggest(name, dict(commands))}")
    for name, command in commands:
        try:
            yield name, checked_peer(command.strip(), regexes.get(name), epsilon)
        except InputError as error:
            raise InputError(f"the peer '{name}': {error}") from None


def _split(text: str, flag: str, shape: str) -> tuple[str, str]:
    if (named := _NAMED.fullmatch(text)) is None:
        raise InputError(f"{flag} takes {shape}, not '{text}'")
    return named[1], named[2]
