"""docs/python.md lists the whole public API, and only what exists."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import phage

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/python.md").read_text(encoding="utf-8")
SECTIONS = {
    module: section
    for section in re.split(r"^(?=## |### `)", PAGE, flags=re.MULTILINE)
    for module in re.findall(r"`(phage[\w.]*)`", section.partition("\n")[0])
}


def named(text):
    return set(re.findall(r"`(\w+)[`(]", text))


def imports_in_the_manual():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    texts = (page.read_text(encoding="utf-8") for page in pages)
    blocks = [
        b for text in texts for b in re.findall(r"^```python.*?\n(.*?)^```", text, re.M | re.S)
    ]
    for code in (*blocks, *(p.read_text(encoding="utf-8") for p in ROOT.glob("examples/**/*.py"))):
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "phage":
                yield from ((node.module, alias.name) for alias in node.names)


@pytest.mark.parametrize("module", SECTIONS)
def test_every_exported_name_is_listed(module):
    exported = pytest.importorskip(module, exc_type=ImportError).__all__
    assert set(exported) - named(SECTIONS[module]) == set()


def test_every_name_listed_for_plugins_exists():
    table = SECTIONS["phage.plugin"].partition("###")[0]
    assert named(table) - set(import_module("phage.plugin").__all__) == set()


def test_what_other_pages_import_is_listed():
    imported = set(imports_in_the_manual())
    assert len(imported) > 5
    assert {(m, name) for m, name in imported if name not in named(SECTIONS.get(m, ""))} == set()


@pytest.mark.parametrize("function", [phage.optimize, phage.verify, phage.draw, phage.load])
def test_every_keyword_is_listed(function):
    parameters = inspect.signature(function).parameters.values()
    assert {p.name for p in parameters if p.kind is p.KEYWORD_ONLY} - named(
        SECTIONS["phage"]
    ) == set()
