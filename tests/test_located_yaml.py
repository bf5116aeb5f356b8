import pytest

from phage.errors import InputError
from phage.support.located_yaml import load_documents


def load(text):
    (document,) = load_documents(text, "x.yaml")
    return document


def test_scalars_follow_yaml_1_2():
    document = load("{on: no, n: [010, -1.5, 1e3, 1:30, '7', True, ~], 4: 2020-01-01}")
    expected = {"on": "no", "n": [10, -1.5, 1000.0, "1:30", "7", True, None], "4": "2020-01-01"}
    assert document.plain() == expected


def test_nodes_and_keys_know_their_place():
    entry = load("# title\na:\n  bb: [1,  22]\n").value["a"].value["bb"]
    assert (entry.key.line, entry.key.column) == (3, 3)
    assert str(entry.value[1].problem("bad")).startswith("x.yaml:3:12: bad\n      bb: [1,  22]\n")


@pytest.mark.parametrize(
    "text",
    [
        "k: one X two",
        "k: 'it''s\n   X'",
        'k: "a \\"b\\" X"',
        "k: |  # a comment\n  one\n\n     two X\n",
        "k: &name >-\n    one\n    two\n\n    é X\n",
        "k:\n  one\n  X",
    ],
)
def test_characters_inside_text_know_their_place(text):
    node = load(text).value["k"]
    problem = node.problem("", node.text.index("X"))
    assert text.split("\n")[problem.line - 1][problem.column - 1] == "X"


def test_aliases_and_several_documents():
    documents = load_documents("a: &x [1]\nb: *x\n---\n---\nc: 2\n", "x.yaml")
    assert [document.plain() for document in documents] == [{"a": [1], "b": [1]}, {"c": 2}]


BOMB = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3\nb: 4", r"(?s)3:1: the key 'a' is already on line 1.*4:1: the key 'b'"),
        ("a: !!python/name:os.getcwd ''", "1:4: YAML tags"),
        ("[a]: 1", "1:1: a key must be text"),
        ("a: &x [*x]", "1:8: the alias"),
        (BOMB, "more than 100,000 values"),
        ("[" * 100, "nested more than 40 deep"),
        ("a:\n\tb: 1", "2:1: not valid YAML: a tab"),
        ("a:\xa0x\nb: 1", r"1:3: not valid YAML: the space U\+00A0"),
        ("a: [1, 2\nb: 3", "2:2: not valid YAML.*line 1"),
        ("a: 'open\n", "2:1: not valid YAML.*line 1"),
        ("a: b\x07", r"1:5: the character U\+0007"),
        ('a: "\\UFFFFFFFF"', "not valid YAML"),
        ('a: "\\ud800"', "not valid YAML"),
        ("#" * 1_000_001, "longer than"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_unknown_keys():
    (problem,) = load("name: x\nsize: 3").unknown_keys(["name", "sizes"])
    assert (problem.line, problem.message) == (2, "unknown key 'size'; did you mean 'sizes'?")
