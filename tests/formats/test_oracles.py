"""AIGER and Bristol netlists are read as oracles, and bad ones are refused with their place."""

from itertools import product

import pytest

import phage
from netlists import adder, random_net, run
from phage.errors import InputError

HALF_ADDER = "aag 7 2 0 2 3\n2\n4\n6\n12\n6 13 15\n12 2 4\n14 3 5\ni0 x\no0 s\nc\nhalf adder\n"
TOP = "2 4\n2 1 1\n1 1\n\n"


def table(circuit):
    """The outputs on each input, once the other wires are seen to be left as they were."""
    inputs, outputs = (register.size for register in circuit.layout.qubit_registers[:2])
    rows = []
    for bits in product((0, 1), repeat=inputs):
        state, flipped = (run(circuit, [*bits, *[y] * outputs]) for y in (0, 1))
        rows.append(state[inputs : inputs + outputs])
        assert state[:inputs] == [*bits] and not any(state[inputs + outputs :])
        assert flipped[inputs : inputs + outputs] == [1 - bit for bit in rows[-1]]
    return rows


def loaded(tmp_path, name, content):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return phage.load(tmp_path / name)


@pytest.mark.parametrize("seed", range(12))
def test_every_form_gives_the_oracle(seed, tmp_path):
    plain, mixed = random_net(seed, xors=False), random_net(seed)
    files = [
        (plain, "f.aag", plain.aag()),
        (plain, "f.aag", plain.aag(shuffled=True).replace("\n", "\r\n")),
        (plain, "f.aig", plain.aig() + b"i0 x\nc\n" + bytes(9)),
        (mixed, "f.txt", mixed.bristol()),
        (mixed, "f.txt", mixed.bristol(old=True)),
    ]
    for net, name, content in files:
        wanted = [net.values(bits) for bits in product((0, 1), repeat=5)]
        assert table(loaded(tmp_path, name, content)) == wanted


def test_registers():
    circuit = phage.parse(HALF_ADDER)
    assert circuit.layout.qubit_registers == (("inputs", 2), ("outputs", 2), ("anc", 3))
    assert table(circuit) == [[0, 0], [1, 0], [1, 0], [0, 1]]


def test_many_ands_on_one_line():
    circuit = phage.parse("2 7\n2 2 2\n1 2\n4 2 0 1 2 3 4 5 MAND\n1 1 4 6 NOT\n", "bristol")
    assert table(circuit) == [[b & d, 1 - (a & c)] for a, b, c, d in product((0, 1), repeat=4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("aag 1 0 1 1 0\n2 3\n2\n", ":1:9: the netlist has latches"),
        ("aag 1 1 0 0 0 1\n2\n2\n", ":1:15: the netlist has bad states"),
        ("aag 3 1 0 1 2\n2\n4\n4 6 2\n6 4 2\n", ":4: the literal 4 depends on itself"),
        ("aag 3 1 0 1 1\n2\n4\n4 6 2\n", ":4: the literal 6 is used, but never defined"),
        ("aag 3 1 0 1 1\n2\n2\n2 0 1\n", ":4: the literal 2 is defined twice, first on line 2"),
        ("aag 3 1 0 1 1\n2\n4\n5 2 2\n", ":4:1: an input or a gate needs an even literal"),
        ("aag 2 1 0 1 1\n2\n4\n4 2 6\n", ":4:5: the literal 6 is above 5"),
        ("aag 2 1 0 1 1\n2\n4\n4 2 -3\n", ":4:5: expected a whole number"),
        ("aag 3 1 0 1 2\n2\n4\n4 2 2\n", ":4: the file ends here, after 1, but"),
        ("aag 3 1 0 1 1\n2\n4\n4 2 2\n6 2 2\n", ":5:1: after the header's 1 gate"),
        ("aag 1 1 0 1 1\n2\n4\n4 2 2\n", ":1:5: the inputs and gates come to 2"),
        ("aag 1 1 0 0 0\n2\n", ":1: the netlist has no outputs"),
        ("aig 9000000000 9000000000 0 1 0\n2\n", ":1:16: too many inputs and outputs"),
        (f"aag {'9' * 5000} 1 0 1 0\n", ":1:5: this number is too large"),
        ("aig 2 1 0 1 1\n4\n\0\0", "at byte 16: the literal 4 depends on itself"),
        ("aig 2 1 0 1 1\n4\n\2\5", "at byte 16: the literal 4 has an operand below 0"),
        ("aig 2 1 0 1 1\n4\n\2\0\2\0", "at byte 18: after the header's 1 gate"),
        ("aig 2 1 0 1 1\r\n4\r\n\2\0", "line breaks were changed"),
        (TOP + "2 1 0 3 2 AND\n2 1 0 2 3 XOR\n", ":5: wire 2 depends on itself"),
        (TOP + "2 1 0 1 2 AND\n2 1 0 2 3 XRO\n", ":6:11: unknown gate 'XRO'; did you mean 'XOR'"),
        (TOP + "2 1 0 1 2 AND\n2 1 0 4 3 XOR\n", ":6:7: there is no wire 4"),
        (TOP + "2 1 0 1 2 AND\n2 1 0 3 XOR\n", ":6:1: expected '2 1' and 3 wires"),
        (TOP + "2 1 0 1 2 AND\n1 1 2 3 EQ\n", ":6:5: expected the constant 0 or 1"),
        (TOP + "2 1 0 1 2 AND\n" * 2, ":6: wire 2 is defined twice"),
        (TOP + "2 1 0 1 2 AND\n" * 3, ":7:1: this is more than the header's 2 gates"),
        ("1 4\n2 1 1\n1 1\n2 1 0 1 2 AND\n", ":2: wire 3 is used, but never defined"),
        ("1 4\n3 1 1\n1 1\n2 1 0 1 3 AND\n", ":2:1: expected 3 widths"),
        ("1 4\n1 5\n1 1\n2 1 0 1 3 AND\n", ":2: there are more inputs or outputs than the 4"),
        ("1 9000000001\n1 9000000000\n1 1\n", ":2:1: too many inputs and outputs"),
        ("9000000000 4\n1 2\n1 1\n", ":1:1: too many gates"),
    ],
)
def test_bad_netlists(text, message):
    with pytest.raises(InputError) as caught:
        phage.parse(text)
    assert message in str(caught.value)


def test_a_file_that_is_cut_short_is_never_misread(tmp_path):
    plain = adder(3, xors=False)
    for name, data in (
        ("f.aig", plain.aig()),
        ("f.aag", plain.aag().encode()),
        ("f.txt", adder(2).bristol().encode()),
    ):
        for end in range(len(data) - (name != "f.aig")):
            with pytest.raises(InputError, match=name):
                loaded(tmp_path, name, data[:end])


def test_the_output_keeps_only_the_ancillas_that_it_uses():
    given = phage.parse(adder(3, xors=False).aag())
    result = phage.optimize(given, passes="ands", zero="outputs")
    assert result.verdict.evidence == "proved"
    assert result.circuit.wires == 10 + result.ancillas < given.wires
    assert {w for gate in result.circuit for w in gate.wires} == set(range(result.circuit.wires))
    written = phage.parse(phage.dumps(result.circuit))
    assert phage.verify(given, written, zero="outputs").answer == "equal"
    assert phage.verify(written, given, zero="outputs").answer == "equal"


@pytest.mark.parametrize("cap", [0, 1])
def test_a_cap_that_is_too_small_says_what_would_do(cap):
    given = phage.parse(adder(3).bristol())
    with pytest.raises(InputError, match=r"--ancillas \d+ would do") as caught:
        phage.optimize(given, passes="ands", ancillas=cap)
    enough = int(str(caught.value).split()[-3])
    assert phage.optimize(given, passes="ands", ancillas=enough).ancillas <= enough


def test_two_netlists_are_compared_on_their_inputs_and_outputs():
    plain, cheap = phage.parse(adder(4, xors=False).aag()), adder(4, cheap=True)
    assert phage.verify(plain, phage.parse(cheap.bristol())).evidence == "proved"
    cheap.outputs[2] ^= 1
    assert phage.verify(plain, phage.parse(cheap.bristol())).answer == "different"
    with pytest.raises(InputError, match="13 inputs and outputs, but the other has 16"):
        phage.verify(plain, phage.parse(adder(5).bristol()))


def test_a_study_takes_a_folder_of_netlists(tmp_path, cli):
    (folder := tmp_path / "logic").mkdir()
    (folder / "plain.aig").write_bytes(adder(2, xors=False).aig())
    (folder / "mixed.txt").write_text(adder(2).bristol())
    (folder / "LICENSE.txt").write_text("These are not circuits.")
    (study := tmp_path / "study.yaml").write_text("circuits: logic\npasses: ands\nseeds: 1\n")
    status, out, err = cli("experiment", "run", study, "--out", tmp_path / "out", "--workers", 1)
    assert status == 0, err
    assert "plain" in out and "mixed" in out and "LICENSE" not in out
