"""What a release offers, as plain data. Run as a script, it prints that of the installed phage."""

import dataclasses
import inspect
import json
from importlib import import_module

import typer

import phage
from phage import hooks
from phage.cli import build_app

PACKAGES = ["", ".plugin", ".circuit", ".cubic", ".formats", ".polynomial", ".translate"]
PACKAGES += [".drawing", ".experiments", ".generate", ".identities", ".interop", ".tactics"]
PACKAGES += [".verification"]


def names():
    modules = {f"phage{name}": import_module(f"phage{name}") for name in PACKAGES}
    return {name: sorted(getattr(module, "__all__", ())) for name, module in modules.items()}


def arguments():
    """Of each function at the top of phage: the name, the kind and the default of each."""
    functions = {name: getattr(phage, name) for name in phage.__all__}
    return {
        name: [str(p.replace(annotation=p.empty)) for p in parameters]
        for name, function in functions.items()
        if inspect.isfunction(function)
        for parameters in [inspect.signature(function).parameters.values()]
    }


def flags(command=None, name="phage"):
    command = command or typer.main.get_command(build_app())
    found = {name: sorted(o for p in command.params for o in p.opts + p.secondary_opts if "-" in o)}
    for word, child in getattr(command, "commands", {}).items():
        found |= flags(child, f"{name} {word}")
    return found


def members():
    kinds = phage.Result, phage.Stats, phage.Verdict, phage.Circuit, phage.plugin.Search
    found = {kind.__name__: {name for name in dir(kind) if name[0] != "_"} for kind in kinds}
    for kind in filter(dataclasses.is_dataclass, kinds):
        found[kind.__name__] |= {field.name for field in dataclasses.fields(kind)}
    return {name: sorted(members) for name, members in found.items()}


def others():
    result = phage.optimize(phage.generate_circuit("gf", 2), "fuse", verify=False)
    return {
        "hooks": sorted(name for name in vars(hooks) if name.startswith("phage_")),
        "summary keys": sorted(result.as_dict()),
        "strategies": sorted(phage.load_strategies()),
    }


PARTS = {part.__name__: part for part in (names, arguments, flags, members, others)}

if __name__ == "__main__":
    print(json.dumps({name: part() for name, part in PARTS.items()}, indent=1))
