import re
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import pytest

import phage

ROOT = Path(__file__).parents[2]
SVG = "{http://www.w3.org/2000/svg}"
RED = "#e39191"
TWO_CCZS = ".v a b c d\nBEGIN\nZ a b c\nZ a b d\nEND\n"
QASM = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[1];'


def gadgets(svg):
    """What a reader sees: each gadget's wires by name, and its angle."""
    found = []
    for band in ElementTree.fromstring(svg).findall(f"{SVG}g"):
        labels = [text for text in band.findall(f"{SVG}text") if text.get("text-anchor") == "end"]
        names = {int(text.get("y")) - 4: text.text for text in labels}
        for gadget in band.findall(f"{SVG}g[@class='gadget']"):
            heights = [int(spider.get("cy")) for spider in gadget.findall(f"{SVG}circle")]
            wires = " ".join(names[y] for y in heights if y in names)
            found.append((wires, gadget.find(f"{SVG}text").text))
    return found


def test_a_circuit_shows_its_fused_gadgets():
    picture = phage.draw(phage.parse(TWO_CCZS))
    plus, minus = ["c", "d", "a b c", "a b d"], ["a c", "a d", "b c", "b d"]
    t_gadgets = {item for item in gadgets(picture.svg) if item[1].endswith("/4")}
    assert t_gadgets == {(w, "π/4") for w in plus} | {(w, "−π/4") for w in minus}
    assert picture.caption.startswith("8 T gadgets") and picture.svg.count(RED) == 6


@pytest.mark.parametrize(("n", "t_gadgets"), [(4, 15), (5, 16), (6, 36)])
def test_an_identity_at_a_size(n, t_gadgets):
    drawn = gadgets(phage.draw("spider-nest", {"n": n}).svg)
    assert sum(angle.endswith("/4") for _, angle in drawn) == t_gadgets
    assert (" ".join(f"S[{k}]" for k in range(1, n + 1)), "−π/4") in drawn


def test_every_identity_of_the_library_is_drawn_within_its_frame():
    for identity in phage.load_identities().values():
        root = ElementTree.fromstring(phage.draw(identity).svg)
        spots = [(int(c.get("cx")), int(c.get("cy"))) for c in root.iter(f"{SVG}circle")]
        assert len(set(spots)) == len(spots)
        assert all(0 < x < int(root.get("width")) < 1300 for x, _ in spots)
        assert all(0 < y < int(root.get("height")) for _, y in spots)


def test_both_sides_and_symbolic_angles(tmp_path, cli):
    (tmp_path / "sum.yaml").write_text(
        "name: sum\nwires: a, b\nangles: theta\n"
        "left: gadget(a + b; 2*theta)\nright: |\n  gadget(a + b; theta)\n  gadget(b + a; theta)\n"
    )
    status, svg, _ = cli("draw", tmp_path / "sum.yaml")
    assert status == 0 and gadgets(svg) == [("a b", "2·θ"), ("a b", "θ"), ("a b", "θ")]
    assert ">=<" in svg


def test_products_and_what_is_given_are_shown_as_written(tmp_path, cli):
    (tmp_path / "held.yaml").write_text(
        "name: held\nwires: a, b, c, t\ngiven: t = a*b\n"
        "left: cs(a, b)\nright: |\n"
        "  gadget(t + 1; -pi/2)\n  cz(a + c, b)\n  gadget(a*b + b*c; pi)\n"
    )
    svg = cli("draw", tmp_path / "held.yaml").out
    assert gadgets(svg) == [("a b", "π/2"), ("t", "−π/2"), ("a c b", "π"), ("a b b c", "π")]
    assert "given t = a·b" in "".join(ElementTree.fromstring(svg).itertext())


def test_a_general_identity_is_not_drawn_on_one_wire():
    picture = phage.draw("controlled-phase")
    assert picture.caption == "controlled-phase at n = 3" and len(gadgets(picture.svg)) == 8


def test_the_matrix_holds_the_same_gadgets_as_the_spiders():
    circuit = phage.load(ROOT / "examples/circuits/adder.qc")
    root = ElementTree.fromstring(phage.draw(circuit).svg)
    rows = [text for text in root.iter(f"{SVG}text") if text.get("text-anchor") == "end"]
    swatches, names = (root.findall(f"{SVG}g[@class='key']/{SVG}{tag}") for tag in ("path", "text"))
    key = {swatch.get("fill"): name.text for swatch, name in zip(swatches, names, strict=True)}
    columns = defaultdict(list)
    for cells in root.find(f".//{SVG}g[@class='cells']"):
        for x, y in re.findall(r"M(\d+) (\d+)", cells.get("d")):
            row = next(row for row in rows if int(row.get("y")) > int(y))
            columns[x, key[cells.get("fill")]].append(row.text)
    shown = [(" ".join(wires), angle) for (_, angle), wires in columns.items()]
    spiders = gadgets(phage.draw(circuit, view="zx").svg)
    assert sorted(shown) == sorted((w, a if "/4" in a else "Clifford") for w, a in spiders)


@pytest.mark.parametrize("size", [4, 12, 24])
def test_a_large_circuit_still_fits_a_screen_or_two(size):
    root = ElementTree.fromstring(phage.draw(phage.generate_circuit("gf", size)).svg)
    assert int(root.get("width")) < 1300 and int(root.get("height")) < 1200


def test_tikz_has_every_spider_and_sets_names_as_text(tmp_path, cli):
    (tmp_path / "odd.qc").write_text(".v a_1 b&c\nBEGIN\ntof a_1 b&c\nT* b&c\nEND\n")
    assert cli("draw", tmp_path / "odd.qc", "-o", tmp_path / "odd.tex").status == 0
    tikz = (tmp_path / "odd.tex").read_text()
    assert tikz == cli("draw", tmp_path / "odd.qc", "--to", "tikz").out and tikz.isascii()
    assert tikz.count(" circle[") == cli("draw", tmp_path / "odd.qc").out.count("<circle") == 4
    assert all(text in tikz for text in (r"{a\_1}", r"{b\&c}", r"\ensuremath{\pi}/4"))


def test_an_output_with_measurements_is_drawn_for_outcomes_of_zero():
    result = phage.optimize(phage.load(ROOT / "examples/circuits/adder.qc"), "nests")
    caption = phage.draw(result.circuit).caption
    assert caption.startswith(f"{result.t_count} T gadgets") and "every outcome" in caption


def test_gadgets_do_not_fuse_across_a_reset():
    drawn = gadgets(phage.draw(phage.parse(QASM + "t q[0]; reset q[0]; t q[0];")).svg)
    assert drawn == [("q[0]", "π/4"), ("|0⟩", "π/4")]


def test_idle_wires_of_a_wide_circuit_are_left_out():
    picture = phage.draw(phage.parse(QASM + "qreg wide[500]; t wide[321];"))
    assert gadgets(picture.svg) == [("wide[321]", "π/4")] and "idle" in picture.caption


def test_names_are_escaped():
    circuit = phage.parse(".v a<b c&d\nBEGIN\nT a<b\nEND\n", "qc")
    assert gadgets(phage.draw(circuit).svg) == [("a<b", "π/4")]


def test_circuits_without_gadgets_or_wires():
    for text in (QASM + "h q[0];", "OPENQASM 2.0;"):
        assert phage.draw(phage.parse(text)).caption == "0 T gadgets"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: phage.generate_circuit("adder", 150), "too many wires to draw"),
        (lambda: phage.generate_circuit("gf", 40), "too many gadgets to draw"),
        (lambda: phage.generate_circuit("gf", 64), "too many T gates to draw"),
        (lambda: phage.parse(QASM + "rz(0.3) q[0];"), "has a rotation by 0.3"),
        (lambda: phage.parse(QASM + "opaque box a; box q[0];"), "has the gate 'box'"),
    ],
)
def test_what_cannot_be_drawn_is_refused_but_does_not_break_a_notebook(make, message):
    with pytest.raises(phage.InputError, match=message):
        phage.draw(circuit := make())
    assert circuit._repr_svg_() is None


def test_notebooks_show_the_same_picture():
    circuit, identity = phage.parse(TWO_CCZS), phage.load_identities()["spider-nest"]
    assert circuit._repr_svg_() == phage.draw(circuit)._repr_svg_() == phage.draw(circuit).svg
    assert identity._repr_svg_() == phage.draw(identity).svg
    result = phage.optimize(circuit, "nests")
    assert result._repr_html_().endswith(phage.draw(result.circuit).svg)


def test_the_command_writes_what_the_function_draws(tmp_path, cli):
    (tmp_path / "two.qc").write_text(TWO_CCZS)
    assert cli("draw", tmp_path / "two.qc", "-o", tmp_path / "two.svg") == (0, "", "")
    assert (tmp_path / "two.svg").read_text() == phage.draw(phage.parse(TWO_CCZS)).svg
    assert (
        cli("draw", "spider-nest", "--size", "n=5").out == phage.draw("spider-nest", {"n": 5}).svg
    )


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("nest", ["four-wire-nest"]),
        ("karatsuba", ["karatsuba-2"]),
        ("adder-matrix", [ROOT / "examples/circuits/adder.qc"]),
        ("adder-ands", [ROOT / "examples/circuits/adder.qc", "--view", "ands"]),
    ],
)
def test_the_pictures_in_the_docs_are_current(name, arguments, cli):
    assert cli("draw", *arguments).out == (ROOT / f"docs/pictures/{name}.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["spider-nets"], "did you mean 'spider-nest'"),
        (["absent.qc"], "absent.qc: "),
        (["spider-nest", "--size", "5"], "such as n=5"),
        (["spider-nest", "--size", "m=5"], "no size or choice 'm'"),
        (["spider-nest", "--size", "n=3"], "not claimed at n = 3"),
        (["spider-nest", "-o", "nest.png"], r"must end in \.svg"),
        (["spider-nest", "--to", "tex"], "unknown format 'tex'"),
        (["spider-nest", "--view", "matirx"], "did you mean 'matrix'"),
        (["spider-nest", "--view", "ands"], "is for circuits"),
        (["spider-nest", "--from", "qc"], "--from is for circuits"),
        ([ROOT / "examples/circuits/adder.qc", "--size", "n=4"], "sizes are for identities"),
        ([ROOT / "examples/circuits/adder.qc", "--identities", "."], "--identities is for"),
    ],
)
def test_bad_arguments(arguments, message, cli):
    status, out, err = cli("draw", *arguments)
    assert (status, out) == (2, "") and re.search(message, err)


def test_a_file_of_several_identities_needs_a_choice(tmp_path, cli):
    path, body = tmp_path / "two.yaml", "wires: S[4]\nidentity: use spider-nest(S)\n"
    path.write_text(f"name: first\n{body}---\nname: second\n{body}")
    assert "holds first, second; choose one" in cli("draw", path).err
    assert len(gadgets(cli("draw", "second", "--identities", path).out)) == 15


def test_a_false_identity_is_not_drawn(tmp_path, cli):
    (tmp_path / "false.yaml").write_text("name: wrong\nwires: a\nidentity: gadget(a; pi/4)\n")
    assert cli("draw", tmp_path / "false.yaml")[:2] == (1, "")
