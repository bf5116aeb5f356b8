"""No module imports itself by way of others. Imports for types, and those in functions, count."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports(*folders):
    """For each module of the packages in these folders, those that it imports."""
    files = {
        ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__"): path
        for folder in folders
        for path in folder.rglob("*.py")
    }
    return {n: set(imported(n, p, files)) & files.keys() for n, p in files.items()}


def imported(module, path, modules):
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = (f"{source}.{alias.name}" for alias in node.names)
            yield from (name if name in modules else source for name in names)


def test_there_is_no_circle():
    graph = imports(ROOT / "framework", ROOT / "strategies")
    assert "phage.circuit" in graph["phage.plugin"]
    TopologicalSorter(graph).prepare()


def test_a_circle_through_a_type_a_function_and_a_package_is_found(tmp_path):
    (package := tmp_path / "p").mkdir()
    (package / "__init__.py").write_text("from . import a")
    (package / "a.py").write_text("if TYPE_CHECKING:\n    import p.b")
    (package / "b.py").write_text("def f():\n    from p import name")
    with pytest.raises(CycleError):
        TopologicalSorter(imports(tmp_path)).prepare()
