from textwrap import dedent

import pytest

from phage.identities import check_files


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="claim.yaml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def verdict(write):
    def check(text):
        (only,) = check_files([write(text)])
        return only

    return check


@pytest.fixture(scope="session")
def _cache(tmp_path_factory):
    return tmp_path_factory.mktemp("proofs")


@pytest.fixture(autouse=True)
def _private_cache(_cache, monkeypatch):
    monkeypatch.setenv("PHAGE_CACHE", str(_cache))
