"""The manual's examples run and print what the pages show, and its links lead somewhere."""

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
    r'^(?:<!-- status (\d) -->\n)?```(\w+)(?: title="([^"]+)")?\n(.*?)^```$'
    r"(?:\n\n```text\n(.*?)^```$)?",
    re.MULTILINE | re.DOTALL,
)


def blocks(page):
    """A block with a title is a file. Other sh and python blocks are run.

    A comment `<!-- status 1 -->` before a block gives the status that it must end with.
    A text block straight after an sh block shows lines that it prints.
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
    return done.stdout + done.stderr


def unprinted(shown, printed):
    """The lines that were not printed. Times and spacing may differ, and … stands for anything."""

    def lines(text):
        timeless = re.sub(r"\b[\d.,]+ s\b", "s", text)
        return [" ".join(line.split()) for line in timeless.splitlines() if line.strip()]

    patterns = {line: ".*".join(map(re.escape, line.split("…"))) for line in lines(shown)}
    found = lines(printed)
    return [line for line, p in patterns.items() if not any(re.fullmatch(p, f) for f in found)]


def test_a_wrong_count_is_noticed():
    printed = "T-count   56 → 16\ntime 0.31 s\nverified proved (path sums)"
    shown = "T-count 56 → 1\ntime   2.5 s\nverified proved …"
    assert unprinted(shown, printed) == ["T-count 56 → 1"]


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_summary_on_a_page_follows_its_command(page):
    for _, language, _, text, after in BLOCK.findall(page.read_text(encoding="utf-8")):
        loose = after * (language != "sh") + text * (language == "text")
        assert not re.search(r"T(-count +| )[\d,]+ → \d", loose), loose


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *filter(blocks, PAGES)], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    python = ""
    for status, language, title, text, shown in blocks(page):
        if title:
            (tmp_path / title).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / title).write_text(text, encoding="utf-8")
        elif text.startswith("python3 -m venv"):
            continue  # `.ci/run` runs these
        elif language == "sh":
            printed = run(["bash", "-e", "-o", "pipefail", "-c", text], tmp_path, int(status or 0))
            assert not unprinted(shown, printed), printed
        else:
            python += text
    if python:
        run([sys.executable, "-c", python], tmp_path)


def test_the_readme_job_runs(tmp_path):
    ((job, shown),) = [
        (found[1], shown)
        for *_, text, shown in blocks(ROOT / "README.md")
        if (found := re.search(r"&& \.venv/bin/(phage optimize .*)", text))
    ]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    printed = run(["bash", "-c", job], tmp_path)
    assert shown and not unprinted(shown, printed), printed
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
