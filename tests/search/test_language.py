import random

import pytest

from phage.errors import InputError
from phage.registry import load_plugins
from phage.registry.language import parse as parse_text
from phage.registry.options import text_of
from phage.search.strategy import Strategy


def parse(text):
    return parse_text(Strategy, text, load_plugins())


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("repeat( nests(steps=5_000),todd, )", "repeat(nests(steps=5000), todd)"),
        ("nests, todd()", "sequence(nests, todd)"),
        ("paper(2e3, 'biased')", "paper(R=2000, selection=biased)"),
        ("paper(R=20000)", "paper"),
        ("restarts(steps=[todd], times=3)", "restarts(todd, times=3)"),
        ("greedy(tactics=[spider-nest, '3 wires'])", "greedy(spider-nest, '3 wires')"),
        (
            "best(repeat(fuse, times=None), anneal(temperature=2))",
            "best(repeat(fuse), anneal(temperature=2.0))",
        ),
    ],
)
def test_text_round_trips(text, canonical):
    assert text_of(parse(text)) == canonical
    assert parse(canonical) == parse(text)


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("repeat(tod)", 8, "did you mean 'todd'"),
        ("nests(step=5)", 7, "did you mean 'steps'"),
        ("nests(steps=1.5)", 13, "steps must be a whole number"),
        ("nests(steps=-1)", 13, "at least 0"),
        ("nests(steps=1e999)", 13, "steps must be"),
        ("nests(steps=1, steps=2)", 16, "given twice"),
        ("paper(selection=fair)", 17, "uniform or biased"),
        ("fuse(3)", 6, "takes 0 option"),
        ("best(3)", 6, "expected a strategy"),
        ("best()", 1, "at least one strategy"),
        ("best", 1, "at least one strategy"),
        ("repeat(todd", 12, "unexpected end of input"),
        ("", 1, "unexpected end of input"),
        ("best(" * 2000 + "fuse" + ")" * 2000, 166, "nested"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_mistakes_are_located(text, column, message):
    with pytest.raises(InputError, match=message) as caught:
        parse(text)
    assert caught.value.problems[0].column == column


def test_damaged_text_gives_a_strategy_or_an_error():
    rng, refused = random.Random(0), 0
    for _ in range(500):
        text = list("repeat(nests(steps=50), greedy(tactics=[todd], match='wires'), times=2)")
        text[rng.randrange(len(text))] = rng.choice([*"()[]=,'1e-_ \n", ""])
        try:
            assert parse("".join(text)).name in ("repeat", "sequence")
        except InputError:
            refused += 1
    assert refused > 300
