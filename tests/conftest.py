from pathlib import Path
from typing import NamedTuple

import pytest

from phage.cli import main

SHARED = Path(__file__).parents[2] / "shared"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def shared():
    """Other people's circuit files, which are not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("the folder of outside circuits is absent")
    return SHARED
