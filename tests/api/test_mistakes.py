"""First attempts at plugins and at strategy objects."""

import pytest

import phage

CIRCUIT = phage.generate_circuit("gf", 2)
PLUGIN = """from dataclasses import dataclass
from phage.plugin import Strategy, hookimpl, option
@dataclass(frozen=True)
class Mine(Strategy):
    name = "mine"
    kicks: int = option(3, "How many.")
    def run(self, search):
        pass
@hookimpl
def phage_strategies():
    return [Mine]
"""


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("@hookimpl\n", "", "phage_strategies needs the decorator @hookimpl"),
        ("@dataclass(frozen=True)\n", "", "Mine has options, so it needs @dataclass"),
        ('name = "mine"', "", "Mine needs a name"),
        ("def run", "def search", "Mine needs the method run"),
        ("[Mine]", "[Mine()]", "must list subclasses of Strategy"),
        ("[Mine]", "Mine", "must return a list"),
        ("return [Mine]", "[Mine]", "must return a list, not None"),
        ("[Mine]", "[Yours]", "my.py:11: NameError"),
    ],
)
def test_a_faulty_plugin_is_explained(cli, tmp_path, right, wrong, message):
    (plugin := tmp_path / "my.py").write_text(PLUGIN.replace(right, wrong))
    assert message in cli("strategies", "--plugin", plugin).err
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(CIRCUIT, "mine", plugins=[plugin])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda s: s["todd"](patience=-4), "patience of 'todd' must be a whole number, at least 0"),
        (lambda s: s["greedy"]("todd"), "tactics of 'greedy' must be a tuple"),
        (lambda s: s["sequence"](["todd"]), "each of steps of 'sequence' must be a strategy"),
        (lambda s: s["best"]([s["paper"](selection="bias")]), "uniform or biased, not 'bias'"),
    ],
)
def test_a_strategy_object_is_checked_like_its_text(build, message):
    with pytest.raises(phage.InputError, match=message):
        phage.optimize(CIRCUIT, build(phage.load_strategies()))


@pytest.mark.parametrize(("command", "inputs"), [("convert", 1), ("stats", 1), ("verify", 2)])
def test_no_command_hides_a_plugin_that_fails(cli, tmp_path, command, inputs):
    (plugin := tmp_path / "my.py").write_text("import nothing_of_this_name")
    phage.save(CIRCUIT, source := tmp_path / "in.qc")
    outcome = cli(command, *[source] * inputs, "--plugin", plugin)
    assert outcome.status == 2
    assert "my.py:1: ModuleNotFoundError" in outcome.err
