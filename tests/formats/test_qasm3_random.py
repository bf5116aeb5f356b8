"""Random typed programs, against a plain model of the specification."""

import math
import random
import re
from contextlib import suppress

import pytest

from phage.errors import InputError
from phage.formats import parse
from qasm3_model import Program, Undefined, Unmodelled, cast

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit q; bit[3] c;\n'
LIKELY_SLIPS = re.compile(r"this divides integers|'\^' is no power")
"""Valid, but refused where a real number is wanted."""


def probe(text, value):
    """A statement that shows the value, and the angle that it must come to."""
    if value.name == "float":
        return f"p({text}) q;", value.number
    if value.name == "angle":
        return f"p({text}) q;", value.number * math.tau / 2**value.width
    return f"if (int[128]({text}) == {value.number}) p(1) q; else p(0) q;", 1


def started(seed):
    program, lines = Program(random.Random(seed)), []
    while len(lines) < 12:
        with suppress(Unmodelled):
            lines.append(program.declaration() if len(lines) < 6 else program.statement())
    return program, lines


def agrees(lines, probes):
    text = HEAD + "\n".join([*lines, *(statement for statement, _ in probes)])
    try:
        circuit = parse(text)
    except InputError as error:
        assert LIKELY_SLIPS.search(error.problems[0].message), f"{text}\n{error}"
        return False
    for operation, (statement, angle) in zip(circuit, probes, strict=True):
        close = pytest.approx(angle, rel=1e-7, abs=1e-10)
        assert float(operation.angles[0]) == close, "\n".join([*lines, statement])
    return True


@pytest.mark.parametrize("batch", range(4))
def test_statements_and_expressions(batch):
    read = 0
    for seed in range(40 * batch, 40 * batch + 40):
        program, lines = started(seed)
        drawn = [*program.variables.items(), *(program.expression(3) for _ in range(12))]
        read += agrees(
            lines, [probe(*each) for each in drawn if not isinstance(each[1], Undefined)]
        )
    assert read > 30


def test_what_is_undefined_is_refused_in_its_place():
    refused = 0
    for seed in range(1000, 1040):
        program, lines = started(seed)
        drawn = (program.expression(2) for _ in range(30))
        tests = [f"if ({text}) x q;" for text, value in drawn if isinstance(value, Undefined)]
        if tests and agrees(lines, []):
            with pytest.raises(InputError) as error:
                parse(HEAD + "\n".join(lines + tests))
            assert [p.text for p in error.value.problems] == tests, lines
            refused += len(tests)
    assert refused > 50


def test_expressions_of_measured_bits():
    """Each is drawn again for each outcome, and is used if that gives the same text."""
    read = 0
    for seed in range(500):
        drawn = [Program(random.Random(seed), outcome).expression(3) for outcome in range(8)]
        texts, values = zip(*drawn, strict=True)
        if len(set(texts)) > 1 or any(isinstance(value, Undefined) for value in values):
            continue
        wanted = values[seed % 8]
        test = f"int[128]({texts[0]}) == {wanted.number}"
        if wanted.name in ("angle", "float"):
            test, values = texts[0], [cast(value, "bool", None) for value in values]
            wanted = values[0]._replace(number=1)
        try:
            circuit = parse(f"{HEAD}if ({test}) x q;")
        except InputError as error:
            assert re.search("arithmetic on measured|'uint' goes below|overflows", str(error)), test
            continue
        read += 1
        for outcome, value in enumerate(values):
            applied = sum(holds(operation.condition, outcome) for operation in circuit)
            assert applied == (value == wanted), (test, outcome)
    assert read > 200


def holds(condition, outcome):
    bits, value = condition or ((), 0)
    return value == sum((outcome >> bit & 1) << k for k, bit in enumerate(bits))
