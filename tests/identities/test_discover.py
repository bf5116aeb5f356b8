"""`phage identities discover`, and what `check` says of a known identity in disguise."""

import json
import random

import pytest

import phage
from phage.discovery.shrinking import shrunk
from phage.discovery.writing import Heading, Side, identity_text, wire_names
from phage.generate import generate
from phage.identities import load_library, parse_identity
from phage.support.gf2 import Span, combine
from phage.tactics.equivalence import Codeword


def flat(shift, basis):
    return {shift ^ combine(selects, basis) for selects in range(16)}


def test_a_move_shrinks_to_the_part_that_gains():
    gaining, idle = (
        flat(0, [1, 2, 4, 8]),
        flat(16, [32, 64, 128, 256]) ^ flat(16, [32, 512, 1, 1024]),
    )
    present = {*range(1, 11), *sorted(idle)[::2]}
    assert set(shrunk(sorted(gaining | idle), present, random.Random(0))) == gaining


def test_affine_images_are_recognised_and_other_sets_are_not():
    rng, span = random.Random(0), Span()
    while len(span) < 9:
        span.add(rng.getrandbits(80))
    first = flat(0, [1, 2, 4, 8]) ^ flat(0, [1, 16, 32, 64])
    image = Codeword(span.basis[8] ^ combine(point, span.basis) for point in first)
    other = Codeword(flat(0, [1, 2, 4, 8]) ^ flat(0, [1, 2, 16, 32]) ^ flat(4, [1, 16, 64, 128]))
    assert image.is_image_of(Codeword(first))
    assert not other.is_image_of(Codeword(first))


def test_the_cliffords_are_completed():
    rng = random.Random(1)
    for _ in range(8):
        masks = set()
        for _ in range(3):
            masks ^= flat(rng.getrandbits(7), Span(rng.sample(range(1, 128), 9)).basis[:4])
        masks = sorted(masks - {0})
        sides = Side(masks[::2], [(1, 2, 4), (1, 2, 8)]), Side(masks[1::2], [(1, 2, 12)])
        text = identity_text(Heading("x", "Doc.", "Source."), wire_names(7), *sides)
        assert len(parse_identity(text).rule().left) == len(masks[::2]) + 2


def test_check_sees_through_a_change_of_basis(write, cli):
    path = write(
        "wires: p, q, r, s, t\nidentity: 'each U[k] in p + q + r + s: gadget(U + t; pi/4)'"
    )
    assert "it is the library's four-wire-nest" in cli("identities", "check", path).out
    novel = write("wires: S[7]\nidentity: use spider-nest(S)\nname: seven", "seven.yaml")
    cubes = "wires: a, b, c, d, S[3], T[3]\nidentity: |\n"
    cubes += "".join(f"  each U[k] in {s}: gadget(U; pi/4)\n" for s in ("a+b+c+d", "a+S", "b+T"))
    rows = json.loads(cli("identities", "check", novel, write(cubes), "--json").out)["identities"]
    assert [row["same_as"] for row in rows] == [["spider-nest"], []]


@pytest.mark.parametrize(("wires", "known"), [(5, True), (6, False)])
def test_check_knows_a_finer_identity_too(wires, known, write, cli):
    path = write(f"wires: S[{wires}]\nidentity: 'each U[k] in S: gadget(U; pi/8)'")
    assert ("the library's next-level-nest" in cli("identities", "check", path).out) == known


def test_discover_writes_proved_identities_that_act(tmp_path, cli):
    phage.save(circuit := generate("gf", 3), source := tmp_path / "gf3.qc")
    phage.save(generate("toffoli", 4), other := tmp_path / "toffoli.qc")
    said = cli("identities", "discover", source, other, "-o", tmp_path / "found", "--most", 1).out
    assert "four-wire-nest (known)" in said
    library = load_library(None, [tmp_path / "found"])
    assert len(library.user_names) == 1
    assert "library's" not in cli("identities", "check", tmp_path / "found").out
    cli("identities", "discover", source, other, "-o", tmp_path / "found", "--most", 1)
    assert len(list((tmp_path / "found").iterdir())) == 2
    assert phage.optimize(circuit, "nests(steps=2000)", identities=[tmp_path / "found"]).changed


@pytest.mark.parametrize("objective", ["t", "ccz"])
def test_a_whole_result_is_saved_as_a_scheme(objective, tmp_path, cli):
    phage.save(generate("gf", 3), source := tmp_path / "gf3.qc")
    target = tmp_path / "scheme.yaml"
    arguments = [
        "identities",
        "discover",
        source,
        "--scheme",
        "--objective",
        objective,
        "-o",
        target,
    ]
    cli(*arguments, "--strategy", "convolution")
    assert load_library(None, [target])["found-gf3"].tags == ("scheme",)
    options = {"objective": objective, "identities": [target]}
    assert phage.optimize(generate("gf", 3), "convolution", **options).tactics["found-gf3"].tries
    assert "exists already" in cli(*arguments).err


def test_a_result_that_is_no_product_is_saved_as_it_is(tmp_path, cli):
    phage.save(circuit := generate("toffoli", 4), source := tmp_path / "x.qc")
    text = cli("identities", "discover", source, "--scheme", "--strategy", "todd").out
    options = {"translation": "moveh", "identities": [text]}
    result = phage.optimize(circuit, "greedy(found-x)", **options)
    assert result.t_count <= phage.optimize(circuit, "todd", translation="moveh").t_count
