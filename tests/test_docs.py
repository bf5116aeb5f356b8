"""The manual's examples run, each page in a scratch folder, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted(ROOT.glob("docs/*.md"))
BLOCK = re.compile(
    r'^(?:<!-- status (\d) -->\n)?```(\w+)(?: title="([^"]+)")?\n(.*?)^```$',
    re.MULTILINE | re.DOTALL,
)


def blocks(page):
    """A block with a title is a file. Other sh and python blocks are run.

    A comment `<!-- status 1 -->` before a block gives the status that it must end with.
    """
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[2] or block[1] in ("sh", "python")]


def run(command, folder, status=0):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == status, f"{command[-1]}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    python = ""
    for status, language, title, text in blocks(page):
        if title:
            (tmp_path / title).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / title).write_text(text, encoding="utf-8")
        elif language == "sh":
            run(["bash", "-e", "-o", "pipefail", "-c", text], tmp_path, int(status or 0))
        else:
            python += text
    if python:
        run([sys.executable, "-c", python], tmp_path)


def test_the_readme_job_runs(tmp_path):
    (job,) = re.findall(
        r"&& \.venv/bin/(phage optimize .*)", (ROOT / "README.md").read_text("utf-8")
    )
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run(["bash", "-c", job], tmp_path)
    assert list(tmp_path.glob("*.qasm"))


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
