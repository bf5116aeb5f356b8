import pickle
import subprocess
import sys

import pytest
from sympy import Symbol, pi

from phage.errors import InputError
from phage.identities import UnprovedError, check_files, load_library, parse_identity
from phage.identities.proving import prover
from phage.registry import load_plugins

TRUE = "name: base\nwires: a\nidentity: gadget(a; 2*pi)\n"
USER = "name: user\nwires: a\nidentity: use base(a)^(1/2)\n"


@pytest.fixture
def library():
    return load_library()


def t_count(gadgets):
    return sum((4 * angle / pi) % 2 for angle in gadgets.angles.values())


def test_the_papers_64_are_the_reed_muller_codewords(library):
    tagged = [identity for identity in library.values() if "paper" in identity.tags]
    assert sum(len(identity.instances()) for identity in tagged) == 64
    assert library["four-wire-nest"].instances()[0].odd == tuple(range(1, 16))
    affine = {
        tuple(mask for mask in range(1, 32) if ((mask & normal).bit_count() + constant) % 2)
        for normal in range(32)
        for constant in range(2)
    }
    assert {instance.odd for instance in library["five-wire-nests"].instances()} == affine - {()}


def test_t_counts_of_the_nests(library):
    counts = [t_count(library["spider-nest"].gadgets({"n": n})) for n in range(4, 10)]
    assert counts == [15, 16, 36, 36, 93, 94]
    for n in range(5, 11):
        expected = (n * n - 3 * n + 4 if n % 2 else n * n - n + 2) + (n % 4 < 2)
        assert t_count(library["composite-nest"].gadgets({"n": n - 1})) == expected


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [("ccz-share-two", 8, 7), ("ccz-share-one", 12, 11), ("ccz-share-none", 14, 13)],
)
def test_merging_cczs_saves_t_gates(name, before, after, library):
    assert [t_count(library[name].gadgets(side=s)) for s in ("left", "right")] == [before, after]


@pytest.mark.parametrize("n", range(1, 6))
def test_the_controlled_phase_on_basis_states(n, library):
    angles = library["controlled-phase"].gadgets({"n": n}, "left").angles
    phases = [sum(a for m, a in angles.items() if (m & x).bit_count() % 2) for x in range(2**n)]
    assert phases == [0] * (2**n - 1) + [-(2 ** (n - 1)) * Symbol("theta")]


def test_finer_angles_make_no_tactic(library):
    assert [instance.odd for instance in library["next-level-nest"].instances()] == [None]
    names = [tactic.name for tactic in library.tactics("wires")]
    assert "spider-nest" in names and "next-level-nest" not in names
    assert library.tactics("wires") is library.tactics("wires")


def test_every_identity_has_a_source_and_a_doc(library):
    assert [name for name, found in library.items() if not (found.doc and found.source)] == []


def test_a_library_can_be_sent_to_another_process(library):
    copy = pickle.loads(pickle.dumps(library))
    assert copy["spider-nest"].gadgets() == library["spider-nest"].gadgets()


def test_a_users_identity_wins_but_does_not_change_what_the_library_reuses(write, library):
    mine = write("name: spider-nest\nwires: a, b, c, d\nidentity: use spider-nest(a + b + c + d)")
    other = write("wires: a, b, c, d\nidentity: use spider-nest(a, b, c, d)", "other.yml")
    joined = load_library(None, [mine, other, mine])
    assert joined.user_names == ("spider-nest", "other")
    assert joined["spider-nest"].path == mine
    assert joined["five-wire-nests"].digest == library["five-wire-nests"].digest


def test_folders_are_read_to_any_depth(write, tmp_path):
    write(TRUE, "deep/base.yaml")
    write("not: [yaml", ".hidden/draft.yaml")
    write("not: [yaml", "notes.txt")
    assert list(load_library([tmp_path])) == ["base"]


def test_paths_that_hold_nothing_are_errors(tmp_path):
    with pytest.raises(InputError, match=r"(?s)holds no \.yaml file.*cannot read"):
        check_files([tmp_path, tmp_path / "absent.yaml"])


def test_a_change_to_a_reused_identity_is_noticed(write):
    paths = [write(TRUE.replace("2*pi", "4*pi"), "base.yaml"), write(USER, "user.yaml")]
    first = load_library([], paths)["user"].digest
    write(TRUE.replace("2*pi", "8*pi"), "base.yaml")
    assert load_library([], paths)["user"].digest != first
    write(TRUE, "base.yaml")
    with pytest.raises(UnprovedError, match="user is refuted"):
        load_library([], paths)


@pytest.fixture
def proofs(monkeypatch, tmp_path):
    """The names of the identities that had to be proved, with an empty cache."""
    monkeypatch.setenv("PHAGE_CACHE", str(tmp_path / "cache"))
    names, decide = [], prover.decide
    monkeypatch.setattr(prover, "decide", lambda found: names.append(found.name) or decide(found))
    return names


def test_proofs_are_cached_by_content(write, proofs):
    first = load_library([], [write(TRUE, "one/base.yaml")])["base"]
    second = load_library([], [write(TRUE, "two/base.yaml")])["base"]
    assert proofs == ["base"]
    assert (second.instances(), second.path.parent.name) == (first.instances(), "two")


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-5], lambda _: b"\xff", lambda d: d.replace(b'"a"', b'"b"')],
)
def test_a_damaged_cache_is_rebuilt(damage, write, proofs, tmp_path):
    path = write(TRUE)
    expected = load_library([], [path])["base"].instances()
    for entry in (tmp_path / "cache").glob("proofs-*/*"):
        entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        assert load_library([], [path])["base"].instances() == expected
    assert proofs == ["base", "base"]


def test_an_unwritable_cache_is_no_error(write, proofs, tmp_path):
    (tmp_path / "cache").write_text("a file stands where the folder should be")
    assert [check_files([write(TRUE)])[0].status for _ in range(2)] == ["proved", "proved"]
    assert proofs == ["base", "base"]


def test_a_warm_load_imports_nothing_heavy(library):
    code = """
import sys
from importlib.resources import files
from phage.identities import load_library
library = load_library([str(files("phage_identities"))])
print(len(library), *{"sympy", "numba", "lark", "yaml"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == [str(len(library))], done.stderr


def test_identities_may_be_text_or_objects(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    base = parse_identity("""
        name: base
        wires: S[4]
        identity: use spider-nest(S)
    """)
    library = load_library(None, [base, "wires: S[4]\nidentity: use base(S)^-1", base])
    assert sorted(library.user_names) == ["base", "text"]
    assert library["text"].instances()[0].odd == tuple(range(1, 16))
    assert not list(tmp_path.iterdir())
    with pytest.raises(UnprovedError, match="text:2: text is refuted"):
        load_library(None, "wires: a\nidentity: gadget(a; pi)")
    with pytest.raises(InputError, match="not a dict"):
        load_library(None, [{"wires": "a"}])


@pytest.mark.parametrize(
    ("tags", "message"),
    [
        ("[mine, sheme]", "claim.yaml:1:14: unknown tag 'sheme'; did you mean 'scheme'"),
        ("mine, Paper", "claim.yaml:1:13: unknown tag 'Paper'; did you mean 'paper'"),
        ("[filp]", "claim.yaml:1:8: unknown tag 'filp'; did you mean 'flip'"),
        ("[scheme]", "claim.yaml:3:1: the identity 'claim' is tagged as a scheme, but"),
        ("[flip]", "claim.yaml:3:1: the identity 'claim' is tagged as a flip, but"),
    ],
)
def test_check_refuses_a_misspelt_or_misused_tag_but_the_file_still_loads(tags, message, write):
    path = write(f"tags: {tags}\nwires: S[4]\nidentity: use spider-nest(S)")
    with pytest.raises(InputError, match=message):
        check_files([path])
    assert "claim" in load_library(None, [path])


def test_the_librarys_own_tags_pass_the_check():
    judgements = check_files(load_plugins().identity_folders)
    assert {judgement.status for judgement in judgements} == {"proved"}
