import json
import re
from pathlib import Path

import jsonschema
import pytest
from sympy import pi

from phage.identities import load_library
from phage.identities.language.reader import KEYS
from phage.support.located_yaml import load_documents

ROOT = Path(__file__).parents[2]
BAD = Path(__file__).parent / "bad"
EXAMPLES = ROOT / "examples" / "identities"


@pytest.mark.parametrize(
    ("names", "status"),
    [
        ([], 0),
        (["undecided"], 3),
        (["undecided", "refuted-late"], 1),
        (["refuted-late", "many-mistakes"], 2),
    ],
)
def test_exit_status(names, status, cli):
    outcome = cli("identities", "check", EXAMPLES, *(BAD / f"{name}.yaml" for name in names))
    assert outcome.status == status
    assert ("all-pairs is proved for all n with n >= 3" in outcome.out) == (status != 2)


def test_a_mistake_in_a_block_is_shown_above_a_caret(cli):
    shown = "      each a in S: gadget(a + t; pi/4)\n" + " " * 30 + "^"
    assert shown in cli("identities", "check", BAD / "many-mistakes.yaml").err


def test_verdicts_as_json(cli):
    outcome = cli("identities", "check", "--json", BAD / "refuted-member.yaml")
    (verdict,) = json.loads(outcome.out)["identities"]
    assert verdict["counterexample"] == {"values": {"k": 9}, "state": {"a": "1"}, "phase": "pi/4"}


def test_list(cli):
    listed = cli("identities", "list", "--identities", EXAMPLES).out
    assert "five-wire-nests [paper]: 63 instances of 15 to 31 T gadgets" in listed
    assert "\nccz-share-one: " in listed and listed.startswith("all-pairs: ")


@pytest.mark.parametrize("name", ["spider-nest", "composite-nest", "next-level-nest"])
def test_the_shown_count_is_that_of_the_expansion(name):
    identity = load_library()[name]
    rows = re.findall(r"^  (.*) if (n % .*)", identity.show().replace("^", "**"), re.MULTILINE)
    for n in range(5, 13):
        (count,) = [eval(formula, {"n": n}) for formula, case in rows if eval(case, {"n": n})]
        angles = identity.gadgets({"n": n}).angles.values()
        assert count == sum(not (2 * angle / pi).is_Integer for angle in angles)


def test_a_count_leaves_out_the_sizes_at_which_terms_coincide(write, cli):
    path = write("wires: S[n]\nidentity: use spider-nest(S)")
    assert "if n % 4 == 0 and n > 3" in cli("identities", "show", path).out


def test_a_proof_lists_the_values_that_decide_a_coefficient(write, cli):
    path = write("wires: S[n]\nwhere: n >= 2\nidentity: gadget(S; n*(n+1)*pi)")
    shown = cli("identities", "show", path).out
    assert "1 of S  pi*n*(n + 1)  (6*pi at n = 2; 12*pi at n = 3; 20*pi at n = 4)" in shown


def test_every_identity_can_be_shown():
    for name, identity in load_library().items():
        if "scheme" not in identity.tags:
            assert identity.show().startswith(name)
            latex = identity.show(latex=True)
            assert latex.count("{") == latex.count("}") and latex.count("$") % 2 == 0


def test_latex(write, cli):
    path = write("doc: 100% of a_b\nwires: r, S[n]\nidentity: 'each a, b in S: ccz(r, a, b)^2'")
    shown = cli("identities", "show", path, "--latex").out
    assert r"100\% of a\_b" in shown
    assert r"\prod_{\{a, b\} \subseteq S} \mathrm{CCZ}_{r, a, b}^{2}" in shown


def test_show_suggests_a_name(cli):
    outcome = cli("identities", "show", "spidernest")
    assert outcome.status == 2 and "did you mean 'spider-nest'" in outcome.err


def test_the_starter_is_proved_and_never_replaces_a_file(cli, tmp_path):
    path = tmp_path / "mine.yaml"
    assert cli("identities", "new", tmp_path / "mine").status == 0
    assert path.read_text(encoding="utf-8") == cli("identities", "new").out
    assert "mine is proved" in cli("identities", "check", path).out
    path.write_text("my work")
    assert cli("identities", "new", path).status == 2
    assert path.read_text() == "my work"


def test_the_schema_agrees_with_the_reader(cli):
    schema = json.loads(cli("identities", "schema").out)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    assert set(schema["properties"]) == {*KEYS, "numbers"}

    def valid(path):
        documents = load_documents(path.read_text(encoding="utf-8"), path.name)
        return all(validator.is_valid(document.plain()) for document in documents)

    assert all(map(valid, [*ROOT.glob("identities/**/*.yaml"), *EXAMPLES.glob("*.yaml")]))
    for name in ("many-mistakes", "one-side", "no-wires", "wrong-sizes", "forgotten-bar"):
        assert not valid(BAD / f"{name}.yaml")


def test_a_new_identity_lowers_the_t_count(cli):
    options = "--strategy", "greedy(all-pairs)", "--identities", EXAMPLES, "--json"
    summary = json.loads(cli("optimize", EXAMPLES / "pairs.qc", *options).out)
    assert summary["t_count"] == 2 * 8 + 3


def test_an_unproved_identity_stops_a_run(cli, tmp_path):
    output, wrong = tmp_path / "out.qasm", BAD / "refuted-late.yaml"
    outcome = cli("optimize", EXAMPLES / "pairs.qc", "-o", output, "--identities", wrong)
    assert (outcome.status, output.exists()) == (1, False)
    assert "is refuted: at n = 8" in outcome.err
