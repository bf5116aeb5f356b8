"""The options of `phage benchmark`, as a study whose every run is a process of its own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from phage.errors import InputError, suggest
from phage.experiments.jobs.job import Method, Setup
from phage.experiments.jobs.peers import checked_peer
from phage.experiments.jobs.user_files import UserFiles
from phage.experiments.studies import inputs
from phage.experiments.studies.study import canonical, checked_translation
from phage.pipeline.options import Options
from phage.registry import require_plugins

_SETTINGS = ("ancillas", "objective", "time_limit", "verify")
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
    strategies: Sequence[str], options: Options, peers: Sequence[str], patterns: Sequence[str]
) -> dict[str, Method]:
    methods = [*_setups(strategies, options), *_peers(peers, patterns)]
    labels = [label for label, _ in methods]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"'{label}' is given twice; name one otherwise, as in NAME=…")
    return dict(methods)


def _setups(strategies: Sequence[str], options: Options) -> Iterator[tuple[str, Method]]:
    plugins = [Path(path) for path in options.plugins]
    registry = require_plugins(plugins)
    user_files = UserFiles.pack([Path(path) for path in options.identities], plugins)
    settings = {name: getattr(options, name) for name in _SETTINGS}
    settings["translation"] = checked_translation(options.translation, registry)
    for given in strategies:
        named = _NAMED.fullmatch(given)
        text = canonical(named[2] if named else given, registry, [user_files])
        setup = Setup(settings | {"strategy": text}, user_files, own_process=True)
        yield named[1] if named else text, setup


def _peers(peers: Sequence[str], patterns: Sequence[str]) -> Iterator[tuple[str, Method]]:
    commands = [_split(peer, "--peer", "NAME=COMMAND") for peer in peers]
    regexes = dict(_split(pattern, "--pattern", "NAME=REGEX") for pattern in patterns)
    for name in sorted(regexes.keys() - dict(commands).keys()):
        raise InputError(f"--pattern: there is no peer '{name}'{suggest(name, dict(commands))}")
    for name, command in commands:
        try:
            yield name, checked_peer(command.strip(), regexes.get(name))
        except InputError as error:
            raise InputError(f"the peer '{name}': {error}") from None


def _split(text: str, flag: str, shape: str) -> tuple[str, str]:
    if (named := _NAMED.fullmatch(text)) is None:
        raise InputError(f"{flag} takes {shape}, not '{text}'")
    return named[1], named[2]
