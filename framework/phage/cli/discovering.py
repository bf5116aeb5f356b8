"""What `phage identities discover` prints and writes."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from phage import api
from phage.circuit import Circuit
from phage.discovery import BlockSurvey, Discovery, Survey, whole_result
from phage.discovery.classes import class_identities
from phage.errors import InputError, Problem, counted
from phage.identities import load_library
from phage.pipeline.objective import Objective
from phage.pipeline.options import Options
from phage.registry import load_plugins
from phage.registry.language import parse
from phage.search.setting import Setting
from phage.search.strategy import Strategy
from phage.support.files import write_atomically


def survey(
    paths: Sequence[Path],
    output: Path | None,
    most: int,
    logic: bool,
    tactics: Sequence[str] | None,
    after: str | None,
    options: dict[str, Any],
) -> None:
    taken = _taken(output, options)
    circuits = [(path, api.load(path, plugins=options["plugins"])) for path in paths]
    are_netlists = all(circuit.layout.is_oracle for _, circuit in circuits)
    if logic or (are_netlists and not tactics and not after):
        _save(_survey_blocks(circuits, most, taken, options), output)
    else:
        _save(_survey_moves(circuits, most, taken, tactics or ["todd"], after, options), output)


def _survey_blocks(
    circuits: Sequence[tuple[Path, Circuit]], most: int, taken: set[str], options: dict[str, Any]
) -> dict[str, str]:
    if options.pop("objective") != Options.objective:
        raise InputError("--objective goes with --scheme; Boolean identities lower the ANDs")
    strategy = options.pop("strategy")
    survey = BlockSurvey(None if strategy == Options.strategy else strategy, **options)
    for path, circuit in circuits:
        try:
            survey.add(circuit, path.stem)
        except InputError as error:
            problems = (replace(p, source=p.source or str(path)) for p in error.problems)
            raise InputError(*problems) from error
    found = {
        _fresh(f"block-{each.pattern.network.inputs}", taken): each for each in survey.ranked(most)
    }
    if found:
        print(" uses  circuits   gain  inputs  outputs       ANDs  identity")
    for name, (pattern, _, uses, gain) in found.items():
        before, after = pattern.function, pattern.network
        figures = f"{uses.total():5} {len(uses):9} {gain:6} {after.inputs:7} {len(after.outputs):8}"
        print(f"{figures} {before.ands:4} → {after.ands:3}  {name}")
    print(f"{counted(survey.functions, 'function')} met, and {len(found)} new identities that gain")
    return {name: each.text(name) for name, each in found.items()}


def _survey_moves(
    circuits: Sequence[tuple[Path, Circuit]],
    most: int,
    taken: set[str],
    tactics: Sequence[str],
    after: str | None,
    options: dict[str, Any],
) -> dict[str, str]:
    if (options.pop("strategy"), options.pop("objective")) != (Options.strategy, Options.objective):
        raise InputError("--strategy and --objective go with --scheme; a survey takes --tactic")
    plugins = options["plugins"]
    first = None if after is None else parse(Strategy, after, load_plugins(plugins))
    survey = Survey(tactics, first, **options)
    for path, circuit in circuits:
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
    return {names[id(each)]: each.text(names[id(each)]) for each in new[:most]}


def save_classes(inputs: int, output: Path | None, options: dict[str, Any]) -> None:
    """They have the library's names, and so replace its own when they are loaded."""
    _taken(output, options)
    texts = class_identities(inputs, options["seed"])
    if output and (clash := next((n for n in texts if (output / f"{n}.yaml").exists()), None)):
        raise InputError(Problem("exists already; choose another folder", f"{output / clash}.yaml"))
    _save_or_print(texts, output)


def save_results(paths: Sequence[Path], output: Path | None, given: dict[str, Any]) -> None:
    if given["zero"] != Options.zero:
        raise InputError("--zero is for a survey, and not for --scheme")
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
    _save_or_print(texts, output)


def _save_or_print(texts: Mapping[str, str], output: Path | None) -> None:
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
    names = set(api.load_identities(*options["identities"], plugins=options["plugins"]).everything)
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
