"""What `phage identities discover` prints and writes."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from phage import api
from phage.discovery import Discovery, Survey, whole_result
from phage.errors import InputError, Problem, counted
from phage.identities import load_library
from phage.pipeline.objective import Objective
from phage.pipeline.options import Options
from phage.registry import load_plugins
from phage.registry.language import parse
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.support.files import write_atomically


def survey_circuits(
    paths: Sequence[Path],
    output: Path | None,
    most: int,
    tactics: Sequence[str],
    after: str | None,
    options: dict[str, Any],
) -> None:
    if (options.pop("strategy"), options.pop("objective")) != (Options.strategy, Options.objective):
        raise InputError("--strategy and --objective go with --scheme; a survey takes --tactic")
    taken, plugins = _taken(output, options), options["plugins"]
    circuits = [api.load(path, plugins=plugins) for path in paths]
    first = None if after is None else parse(Strategy, after, load_plugins(plugins))
    survey = Survey(tactics, first, **options)
    for path, circuit in zip(paths, circuits, strict=True):
        survey.add(circuit, path.stem)
    ranked = survey.ranked()
    new = [each for each in ranked if not each.known_as]
    names = {id(each): _fresh(f"found-{len(each.codeword)}", taken) for each in new[:most]}
    for line in _table(ranked, names):
        print(line)
    print(
        f"{counted(survey.moves, 'gaining move')}: of their identities, "
        f"{len(ranked) - len(new)} known and {len(new)} new"
        + f"; {survey.too_wide} were too large"
        * bool(survey.too_wide)
    )
    _save({names[id(each)]: each.text(names[id(each)]) for each in new[:most]}, output)


def save_results(paths: Sequence[Path], output: Path | None, given: dict[str, Any]) -> None:
    options, taken = Options(**given), _taken(output, given)
    registry = load_plugins(options.plugins)
    objective = parse(Objective, given["objective"], registry)
    setting = Setting(
        "ccz" if objective.keeps_cczs else "t",
        tactics=registry.tactics,
        identity_folders=tuple(registry.identity_folders),
        user_identities=tuple(options.identities),
    )
    strategy, texts = parse(Strategy, given["strategy"], registry), {}
    for path in paths:
        circuit = api.load(path, plugins=options.plugins)
        name = _fresh(re.sub(r"\W+", "-", f"found-{path.stem}"), taken)
        try:
            texts[name] = whole_result(
                circuit, name, strategy, setting, options.seed, options.time_limit
            )
        except InputError as error:
            raise InputError(Problem(str(error), str(path))) from error
    if output is None:
        print("---\n".join(texts.values()), end="")
    else:
        _save(texts, output)


def _table(ranked: Sequence[Discovery], names: Mapping[int, str]) -> Iterator[str]:
    shown = [each for each in ranked if each.known_as or id(each) in names]
    if shown:
        yield " uses  circuits   gain  gadgets  wires  identity"
    for each in shown:
        name = f"{each.known_as} (known)" if each.known_as else names[id(each)]
        figures = f"{each.uses.total():5} {len(each.uses):9} {each.gain:6}"
        yield f"{figures} {len(each.codeword) - 1:8} {each.wires:6}  {name}"


def _is_file(output: Path) -> bool:
    return output.suffix.lower() in (".yaml", ".yml")


def _taken(output: Path | None, options: Mapping[str, Any]) -> set[str]:
    """The names that a new identity must not have. Nothing that exists is ever replaced."""
    names = set(api.load_identities(*options["identities"], plugins=options["plugins"]))
    if output is None or not os.path.lexists(output):
        return names
    if _is_file(output) or not output.is_dir():
        raise InputError(Problem("exists already; choose another name", str(output)))
    return names | {file.stem for file in output.rglob("*")}


def _fresh(stem: str, taken: set[str]) -> str:
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    taken.add(name := next(name for name in names if name not in taken))
    return name


def _save(texts: Mapping[str, str], output: Path | None) -> None:
    if not texts:
        return
    if output is None:
        print("nothing was written; add -o FOLDER to keep the new identities", file=sys.stderr)
        return
    load_library((), texts.values())
    if _is_file(output):
        write_atomically(output, ["---\n".join(texts.values())])
    else:
        _make_folder(output)
        for name, text in texts.items():
            write_atomically(output / f"{name}.yaml", [text])
    print(f"proved and wrote {', '.join(texts)} to {output}")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Problem(f"cannot write: {error.strerror}", str(folder))) from error
