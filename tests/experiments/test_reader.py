from pathlib import Path

import pytest

from phage import formats
from phage.errors import InputError
from phage.experiments.results.reference import Reference
from phage.experiments.studies.reader import read_study
from phage.generate import generate

ROOT = Path(__file__).parents[2]
SMALL = "circuits: gf:2\nstrategies: fuse\n"


def problems(lab, text):
    with pytest.raises(InputError) as caught:
        read_study(lab.write(text))
    return caught.value.problems


def test_the_grid_is_the_product_of_its_axes(lab):
    study = read_study(
        lab.write("""
circuits: [{generate: gf, size: [2, 3]}, "random:4,seed=2"]
strategies:
  - {strategy: paper, options: {R: [10, 20_000]}}
  - {name: walk, strategy: "budget(nests(steps=$n), work=$w)", options: {n: [1, 2], w: 5}}
identities: {library: [], mine: mine.yaml}
translations: [pauli, moveh]
ancillas: [0, any]
seeds: [3, 5]
""")
    )
    assert [i.name for i in study.inputs] == ["gf2_2_mult", "gf2_3_mult", "random_4,seed=2"]
    assert len({run.key for run in study.runs}) == len(study.runs) == 3 * 4 * 2 * 2 * 2 * 2
    assert next(iter(study.methods)) == "paper(R=10) / library / pauli / ancillas 0"
    last = study.methods["walk n=2 / mine / moveh / ancillas any"]
    assert last.options["strategy"] == "budget(nests(steps=2), work=5.0)"
    assert (last.options["translation"], last.options["ancillas"]) == ("moveh", None)
    assert last.user_files.identities == (str(lab.folder / "mine.yaml"),)


def test_passes_are_an_axis_and_may_stand_alone(lab):
    text = """
circuits: qft:3
passes:
  - merge
  - {name: both, passes: "merge, $second", options: {second: [gadgets, merge]}}
zero: [0, "q[1]"]
epsilon: 1e-3
"""
    study = read_study(lab.write(text))
    assert list(study.methods) == ["merge", "both second=gadgets", "both second=merge"]
    expected = {"passes": "sequence(merge, gadgets)", "zero": [0, "q[1]"], "epsilon": 0.001}
    assert study.methods["both second=gadgets"].options.items() >= expected.items()
    crossed = read_study(lab.write(text + "strategies: [fuse, todd]"))
    assert list(crossed.methods)[2:4] == ["fuse / both second=merge", "todd / merge"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("passes: [merge, gadgtes]", "did you mean 'gadgets'"),
        ("passes: todd", "one of the strategies"),
        ("epsilon: 0", "a number above 0"),
        ("epsilon: [0.1, 0.2]", "not a list"),
        ("zero: nowhere", "nowhere"),
        ("zero: marked", "marks no wire"),
        ("objective: cheap", "unknown objective"),
    ],
)
def test_mistakes_in_the_options_of_optimize(lab, line, cause):
    (problem,) = problems(lab, f"circuits: qft:3\nstrategies: fuse\n{line}")
    assert cause in problem.message


def test_files_are_found_from_the_study_and_named_apart(lab):
    for name in ("a/t_10.qc", "a/t_9.qc", "b/t_9.qasm"):
        Path("sub", name).parent.mkdir(parents=True, exist_ok=True)
        formats.save(generate("toffoli", 2), Path("sub", name))
    Path("sub/a/notes.txt").write_text("no circuit")
    Path("sub/s.yaml").write_text("circuits: [a, '**/t_9.*']\nstrategies: fuse")
    names = [input.name for input in read_study(Path("sub/s.yaml")).inputs]
    assert names == ["sub/a/t_9.qc", "t_10", "sub/b/t_9.qasm"]
    assert [i.name for i in read_study(Path("sub/s.yaml"), ["sub/b"]).inputs] == ["t_9"]


def test_a_key_follows_content_and_not_spelling(lab):
    def keys(strategy):
        text = f"circuits: [a.qc, b.qc]\nstrategies: ['{strategy}']\nplugins: plugin.py\n"
        study = read_study(lab.write(text + "identities: {plain: [], own: mine.yaml}"))
        return [run.key for run in study.runs]

    def changed(before):
        return [a != b for a, b in zip(before, keys("paper"), strict=True)]

    for name, size in (("a.qc", 2), ("b.qc", 3)):
        formats.save(generate("gf", size), name)
    before = keys("paper( R = 20000 )")
    Path("a.qc").write_text("# a remark\n" + Path("a.qc").read_text())
    assert changed(before) == [False] * 4
    Path("mine.yaml").write_text(Path("mine.yaml").read_text().replace("S[4]", "S[5]"))
    assert changed(before) == [False, True, False, True]
    before = keys("paper")
    formats.save(generate("gf", 4), "b.qc")
    assert changed(before) == [False, False, True, True]
    Path("plugin.py").write_text(Path("plugin.py").read_text() + "\nLIMIT = 2\n")
    assert changed(before) == [True] * 4


def test_all_mistakes_are_told_at_once_with_their_places(lab):
    Path("bad.qc").write_text(".v a\nBEGIN\nH b\nEND\n")
    found = problems(
        lab,
        """\
circuits: [missing.qc, bad.qc, {generate: gff, size: 2}]
strategies:
  - repeat(papr)
  - greedy(tactics=[four-wire-nets])
seed: 3
ancillas: [-1]
translations: paul
""",
    )
    assert [(p.source, p.line, p.column) for p in found] == [
        ("bad.qc", 3, 3),
        *(("study.yaml", *place) for place in [(1, 12), (1, 43), (3, 12), (4, 5), (5, 1)]),
        *(("study.yaml", *place) for place in [(6, 12), (7, 15)]),
    ]
    assert "did you mean 'four-wire-nest'" in found[4].message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("- a", "expected keys with values"),
        (SMALL + "---\nname: x", "one YAML document"),
        (SMALL + "version: 2", "version 1"),
        ("strategies: fuse", "--circuits"),
        ("circuits: gf:2\nstrategies: []", "needs `strategies`"),
        ("circuits: gf:2\nstrategies: [paper, paper(R=20000)]", "twice"),
        ("circuits: gf:2\nstrategies: [paper(R=5, selection=biased)]", "in quotes"),
        ("circuits: gf:2\nstrategies: {strategy: paper(R=$r)}", "$r is not among"),
        ("circuits: gf:2\nstrategies: {strategy: paper(R=1), options: {R: 2}}", "no $R"),
        ("circuits: gf:2\nstrategies: {strategy: paper, options: {R: []}}", "no value"),
        ("circuits: gf:2\nstrategies: {strategy: paper, options: {R: -1}}", "in paper(R=-1)"),
        ("circuits: {generate: random, size: 3, gates: many}\nstrategies: fuse", "whole number"),
        ("circuits: {generate: adder, size: 3, seed: 1}\nstrategies: fuse", "no option 'seed'"),
        (SMALL + "seeds: '2'", "not '2' in quotes"),
        (SMALL + "seeds: 0", "number of seeds"),
        (SMALL + f"seeds: [{2**63}]", "from 0 to 2^63 - 1"),
        (SMALL + "seeds: 10000000000000", "number of seeds"),
        (SMALL + "seeds: 600000\nancillas: [0, 1]", "too many runs"),
        (SMALL + "time_limit: 5\ntimeout: 5", "longer than the time limit"),
        (SMALL + "memory: 4 GB", "a number above 0"),
        (SMALL + "verify: no", "true or false"),
        (SMALL + "objective: width", "unknown objective"),
        (SMALL + "baseline: fuze", "did you mean 'fuse'"),
        (SMALL + "identities: absent.yaml", "there is no"),
        (SMALL + "plugins: mine.yaml", "cannot load the plugin"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(lab, text, cause):
    assert cause in problems(lab, text)[0].message


def test_a_false_identity_stops_the_study(lab):
    Path("mine.yaml").write_text("name: no\nwires: a\nidentity: gadget(a; pi/4)\n")
    assert problems(lab, SMALL + "identities: mine.yaml")[0].source == "mine.yaml"


@pytest.mark.parametrize(
    "text",
    [
        "circuit,t,s\nadder,12,0.5\nother,,1\n",
        "\ufeffPublished figures\r\n\r\ncircuit;t;s\r\nadder; 12 ;0,5\r\n;;\r\n",
        "t\tCircuit\n12\tadder\n",
        "Details,Values\ncircuit,t,s\n,gates,s\nadder,12.0,1\n,12,1\n",
    ],
)
def test_a_reference_is_read_as_spreadsheets_write_it(tmp_path, text):
    (path := tmp_path / "r.csv").write_text(text, encoding="utf-8")
    assert Reference.read(path, ["t"]).counts("t") == {"adder": 12}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("circuit,t\na,1\na,2", "r.csv:3: 'a' is already on line 2"),
        ("circuit,t\na,1,234", "r.csv:2: this row has 3 cells"),
        ("circuit,T\na,1", "no column 't'"),
        ("circuit,t,t\na,1,2", "several columns"),
        ("circuit,t\na,1.234", "plain digits"),
        ("circuit,t", "a row for each circuit"),
        ("circuit,t\na,\x1b[32m1", "r.csv:2: this text holds the control character U.001B"),
    ],
)
def test_a_doubtful_reference_is_refused(tmp_path, text, cause):
    (path := tmp_path / "r.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        Reference.read(path, ["t"]).counts("t")


def test_a_reference_may_group_digits_and_needs_utf8_only_where_it_is_shown(tmp_path):
    text = 'circuit,t,note\na,"3,936",café\nb,1 046 964,\n'
    (path := tmp_path / "r.csv").write_text(text, encoding="cp1252")
    assert Reference.read(path, ["t"]).counts("t") == {"a": 3936, "b": 1046964}
    with pytest.raises(InputError, match=r"r\.csv:2: this text is not in UTF-8"):
        Reference.read(path)


def test_any_writing_is_a_name_but_a_legacy_code_page_is_refused(lab):
    assert read_study(lab.write(SMALL + "name: می\u200cشود")).name == "می\u200cشود"
    lab.file.write_text(SMALL + "doc: café", encoding="cp1252")
    with pytest.raises(InputError, match="3:6: this text is not in UTF-8"):
        read_study(lab.file)


def test_the_shipped_studies_are_sound():
    selection = read_study(ROOT / "examples/experiments/tactic-selection.yaml")
    assert (
        len({m.options["strategy"].rpartition("work=")[2] for m in selection.methods.values()}) == 1
    )
    table = read_study(ROOT / "examples/experiments/paper-table.yaml", ["gf:4"])
    assert table.reference.counts("paper_t")[table.inputs[0].name] == 53
