import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import phage

ADDER = Path(__file__).parents[2] / "examples/circuits/adder.qc"
TWO_CCZS = ".v a b c d\nBEGIN\nZ a b c\nZ a b d\nEND\n"


def fresh(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_import_and_the_help_load_nothing_heavy():
    heavy = "{'numpy', 'numba', 'sympy', 'lark', 'qiskit', 'pyzx'} & set(sys.modules)"
    assert fresh(f"import sys, phage.cli; phage.cli.build_app(); print({heavy})") == "set()\n"


def test_reading_and_counting_load_no_compiler():
    code = f"import sys, phage; phage.stats(phage.load({str(ADDER)!r}))"
    assert fresh(f"{code}; print({{'numba', 'sympy', 'qiskit'}} & set(sys.modules))") == "set()\n"


def test_no_submodule_can_hide_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(phage.__path__)} & {*phage.__all__}
    for name in ("generate", "identities", "drawing", "verification"):
        import_module(f"phage.{name}")
    for name in dir(phage):
        assert getattr(phage, name).__name__ == name


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(phage, "optimise_everything")
    assert phage.__version__[0].isdigit()


def test_from_file_to_file_in_silence(tmp_path, capsys):
    circuit = phage.load(ADDER)
    result = phage.optimize(circuit, "nests")
    phage.save(result.circuit, tmp_path / "out.qasm")
    written = phage.load(tmp_path / "out.qasm")
    assert phage.stats(written).t_count == result.t_count < phage.stats(circuit).t_count
    assert phage.verify(circuit, written).answer == "equal"
    assert phage.dumps(result.circuit) == (tmp_path / "out.qasm").read_text()
    assert capsys.readouterr() == ("", "")


def test_verify_finds_a_difference():
    other = phage.parse(TWO_CCZS.replace("a b d", "a c d"))
    assert phage.verify(phage.parse(TWO_CCZS), other).answer == "different"


def test_strategies_and_identities_are_objects():
    strategy = phage.load_strategies()["nests"]()
    assert isinstance(strategy, phage.Strategy)
    assert phage.optimize(phage.parse(TWO_CCZS), strategy).t_count == 7
    assert isinstance(phage.load_identities()["spider-nest"], phage.Identity)


def test_a_users_identities_join_the_library(tmp_path):
    (tmp_path / "mine.yaml").write_text("name: mine\nwires: S[4]\nidentity: use spider-nest(S)\n")
    assert {"mine", "spider-nest"} <= set(phage.load_identities(tmp_path / "mine.yaml"))


def test_generate_circuit():
    assert phage.stats(phage.generate_circuit("gf", 4)).cczs == 16


MISUSES = {
    r"phage\.load\(path\)": lambda c: phage.optimize(str(ADDER)),
    r"not \w*Path; read a file": lambda c: phage.verify(c, ADDER),
    r"result\.circuit": lambda c: phage.dumps(phage.optimize(c, "fuse")),
    "not NoneType": lambda c: phage.stats(None),
    r"phage\.parse\(text\)": lambda c: phage.load(TWO_CCZS),
    "path must be a path, not int": lambda c: phage.load(3),
    "text must be a string": lambda c: phage.parse(ADDER),
    "the circuit comes first": lambda c: phage.save("out.qasm", c),
    "format must be a name": lambda c: phage.dumps(c, 2),
    "not the class": lambda c: phage.optimize(c, phage.load_strategies()["nests"]),
    "identities must be a list of paths": lambda c: phage.optimize(c, identities=None),
    "cannot load the plugin print": lambda c: phage.optimize(c, plugins=[print]),
    "ancillas must be a whole number": lambda c: phage.optimize(c, ancillas="2"),
    "verify must be True, False or None": lambda c: phage.optimize(c, verify="no"),
    "trace must be a path": lambda c: phage.optimize(c, trace=True),
    "observers must be a list": lambda c: phage.optimize(c, observers=print),
    "interrupt must be": lambda c: phage.optimize(c, interrupt=True),
    "time limit must be": lambda c: phage.verify(c, c, time_limit="1"),
    "seed must be at least 0": lambda c: phage.verify(c, c, seed=-1),
    "size must be a whole number": lambda c: phage.generate_circuit("gf", "4"),
    "sizes must be a mapping": lambda c: phage.draw("spider-nest", 5),
    "each size must be a whole number": lambda c: phage.draw("spider-nest", {"n": 5.0}),
    "did you mean 'spider-nest'": lambda c: phage.draw("spider-nets"),
}


@pytest.mark.parametrize("message", MISUSES)
def test_a_wrong_argument_is_explained(message):
    with pytest.raises(phage.InputError, match=message):
        MISUSES[message](phage.parse(TWO_CCZS))


@pytest.mark.parametrize("extra", ["qiskit", "pyzx"])
def test_a_missing_extra_comes_with_its_command(extra, monkeypatch):
    monkeypatch.setitem(sys.modules, extra, None)
    monkeypatch.delitem(sys.modules, f"phage.{extra}", raising=False)
    with pytest.raises(
        phage.MissingExtraError, match=rf"-m pip install '{extra}>=[\d.]+'$"
    ) as error:
        import_module(f"phage.{extra}")
    assert isinstance(error.value, ImportError) and isinstance(error.value, phage.PhageError)
