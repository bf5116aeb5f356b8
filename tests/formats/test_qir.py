"""QIR is read as Q# writes it, and what phage writes runs in Q#'s simulator."""

import os
import sys
from itertools import product
from random import Random

import pytest

import phage
from measured import measured
from phage.errors import InputError, InternalError, MissingExtraError
from phage.formats.qir import values, writer
from phage.formats.reading.outcomes import ONE, given, outcome
from phage.support import limits

os.environ["QDK_PYTHON_TELEMETRY"] = "none"
qdk = pytest.importorskip("qdk")

ADDER = """
operation Main() : Result[] {
    use (a, b) = (Qubit[3], Qubit[3]);
    ApplyToEach(H, a);
    X(b[0]);
    X(b[1]);
    Std.Arithmetic.RippleCarryCGIncByLE(a, b);
    MResetEachZ(a + b)
}"""
LOOKUP = """
operation Main() : (Int, Int) {
    use (address, word, copy) = (Qubit[3], Qubit[2], Qubit[2]);
    ApplyToEach(H, address);
    let table = Std.Arrays.Mapped(Std.Convert.IntAsBoolArray(_, 2), [1, 3, 0, 2, 2, 1, 3, 3]);
    within { Std.TableLookup.Select(table, address, word); }
    apply { for i in 0..1 { CNOT(word[i], copy[i]); } }
    (MeasureInteger(address), MeasureInteger(copy))
}"""


def compiled(source, profile):
    from qdk import qsharp

    qdk.init(target_profile=getattr(qdk.TargetProfile, profile))
    qsharp.eval(source)
    return str(qsharp.compile("Main()"))


def shots(program, count=60):
    from qdk.simulation import run_qir

    return run_qir(program, shots=count, seed=1, type="cpu")


def number(results):
    return sum((result == qdk.Result.One) << place for place, result in enumerate(results))


def program(body, rest=""):
    declared = {
        "h": "void @__quantum__qis__h__body(ptr)",
        "x": "void @__quantum__qis__x__body(ptr)",
        "t": "void @__quantum__qis__t__body(ptr)",
        "m": "void @__quantum__qis__m__body(ptr, ptr)",
        "rz": "void @__quantum__qis__rz__body(double, ptr)",
        "read": "i1 @__quantum__rt__read_result(ptr)",
        "record": "void @__quantum__rt__result_record_output(ptr, ptr)",
    }
    for name, declaration in declared.items():
        body = body.replace(f"${name}(", f"call {declaration.partition('(')[0]}(")
    for k in range(4):
        body = body.replace(f"#{k}", f"ptr inttoptr (i64 {k} to ptr)")
    head = "".join(f"declare {declaration}\n" for declaration in declared.values())
    lines = body.replace("; ", "\n")
    return f'{head}{rest}\ndefine void @main() "entry_point" {{\nstart:\n{lines}\nret void\n}}\n'


@pytest.mark.parametrize(
    ("profile", "target", "flags"),
    [
        ("Base", "out.ll", ["--to", "qir-base"]),
        ("Adaptive_RIF", "out.bc", ["--ancillas", 0]),
        ("Adaptive", "out.ll", ["--objective", "ccz"]),
    ],
)
def test_an_optimised_adder_still_adds(profile, target, flags, cli, tmp_path):
    source, target = tmp_path / "in.ll", tmp_path / target
    source.write_text(compiled(ADDER, profile))
    done = cli("optimize", source, "-o", target, "--zero", "q[6-8]", *flags)
    assert done.status == 0 and "proved" in done.out + done.err, done
    text = target.read_bytes() if target.suffix == ".bc" else target.read_text()
    found = {(number(shot[:3]), number(shot[3:])) for shot in shots(text)}
    assert found == {(a, (a + 3) % 8) for a in range(8)}
    before, after = (phage.stats(phage.load(path)).t_count for path in (source, target))
    assert after < before or "ccz" in flags
    assert profile != "Base" or "base_profile" in text


def test_a_look_up_with_recorded_integers():
    circuit = phage.parse(compiled(LOOKUP, "Adaptive"))
    assert len(circuit.layout.results) == 5 < circuit.layout.bits
    result = phage.optimize(circuit, objective="ccz", ancillas=0)
    table = [1, 3, 0, 2, 2, 1, 3, 3]
    assert set(shots(phage.dumps(result.circuit, "qir"))) == set(enumerate(table))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("format", ["qir", "qir-bc"])
def test_a_written_circuit_reads_back_equal(seed, format):
    circuit = measured(seed)
    again = phage.parse(phage.dumps(circuit, format))
    assert again == writer.as_written(circuit)
    assert phage.verify(circuit, again).answer == "equal"


def test_angles_that_no_double_holds(cli, tmp_path):
    gates = "rz(pi/3) q[0]; t q[0]; cx q[0],q[1]; rx(0.1) q[1]; rx(pi/4) q[1]; t q[0];"
    (tmp_path / "in.qasm").write_text(f"qreg q[2]; {gates}")
    done = cli("optimize", tmp_path / "in.qasm", "-o", tmp_path / "out.ll")
    assert done.status == 0, done
    assert phage.stats(phage.load(tmp_path / "out.ll")).rotations == 2


def test_wrong_records_are_noticed(cli, tmp_path, monkeypatch):
    (tmp_path / "in.ll").write_text(program("$m(#0, #0); $m(#1, #1); $record(#1, ptr null)"))
    monkeypatch.setattr(writer, "_result_of", lambda record: 0)
    done = cli("optimize", tmp_path / "in.ll", "-o", tmp_path / "out.ll")
    assert done.status == InternalError.exit_status and not (tmp_path / "out.ll").exists()


@pytest.mark.parametrize("name", [*values._UNSIGNED, *values._SIGNED])
def test_arithmetic_on_outcomes_agrees_with_that_on_numbers(name):
    a, b = ([outcome(bit) for bit in bits] for bits in (range(3), range(3, 6)))
    width = 1 if name[-2:] in ("eq", "ne", "lt", "le", "gt", "ge") else 3
    if name[1:] in ("div", "rem"):
        with pytest.raises(InputError, match=name):
            values.computed(name, [a, b], 3, 3)
        return
    for x, y in product(range(8), range(3 if "sh" in name else 8)):
        digits = values.computed(name, [a, y if "sh" in name else b], 3, width)
        case = {bit: (x | y << 3) >> bit & 1 for bit in range(6)}
        found = sum((given(digit, case) == ONE) << k for k, digit in enumerate(digits))
        assert found == values.computed(name, [x, y], 3, width)


def test_signed_arithmetic():
    found = [values.computed(name, [-7 % 256, 2], 8, 8) for name in ("sdiv", "srem", "ashr", "slt")]
    assert [values.signed(value, 8) for value in found] == [-3, -1, -2, 1]


def test_phis_switches_and_a_gate_under_any_function():
    body = (
        "$m(#0, #0); $m(#1, #1); %a = $read(#0); %b = $read(#1); br i1 %a, label %yes, label %join"
        "; yes:; br label %join; join:; %n = phi i8 [2, %yes], [0, %start]; %w = zext i1 %b to i8"
        "; %s = add i8 %n, %w; switch i8 %s, label %some [i8 0, label %end]"
        "; some:; $t(#2); br label %end; end:"
    )
    tests = [o.condition for o in phage.parse(program(body)) if o.gate == "t"]
    assert tests == [((0, 1), 2), ((0,), 1)]


def test_an_outcome_outlives_its_result():
    body = "$m(#0, #0); %a = $read(#0); $m(#1, #0); br i1 %a, label %y, label %n; y:; $x(#2)"
    circuit = phage.parse(program(f"{body}; br label %n; n:; $record(#0, ptr null)"))
    assert [(o.bit, o.condition) for o in circuit] == [(1, None), (0, None), (None, ((1,), 1))]
    assert circuit.layout.results == (0,)


_MEASURED = "$m(#0, #0); %a = $read(#0)"
REFUSED = {
    "a loop on a measurement's outcome": (
        f"br label %again; again:; {_MEASURED}; br i1 %a, label %again, label %end; end:"
    ),
    "steps to unroll": "br label %again; again:; br label %again; end:",
    "an angle depends on": f"{_MEASURED}; %r = uitofp i1 %a to double; $rz(double %r, #0)",
    "which qubit this is": f"{_MEASURED}; %q = select i1 %a, #0, #1; $h(ptr %q)",
    "only for some outcomes": (
        f"{_MEASURED}; br i1 %a, label %y, label %n; y:; $record(#0, ptr null); br label %n; n:"
    ),
    "old value": (
        f"{_MEASURED}; br i1 %a, label %y, label %n; y:; $m(#1, #0); $x(#1); br label %n; n:"
    ),
    "outside its array": "%p = getelementptr [2 x i64], ptr @two, i64 0, i64 %i; load i64, ptr %p",
    "calls of __quantum__rt__qubit_allocate": "call ptr @__quantum__rt__qubit_allocate()",
    "nested calls": "call void @main()",
    "by zero": "%z = udiv i64 %i, 0",
    r"<text>:13:1: expected instruction": "hadamard",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_no_circuit_is_refused_by_name(cause, monkeypatch):
    monkeypatch.setattr(limits, "QIR_STEPS", 1000)
    rest = "@two = constant [2 x i64] [i64 1, i64 2]\ndeclare ptr @__quantum__rt__qubit_allocate()"
    with pytest.raises(InputError, match=cause):
        phage.parse(program(f"%i = add i64 1, 1; {REFUSED[cause]}", rest))


def test_cut_bitcode_is_refused():
    text = phage.dumps(measured(0), "qir-bc")
    for end in Random(0).sample(range(4, len(text) // 2), 10):
        with pytest.raises(InputError):
            phage.parse(text[:end])


def test_the_base_profile_refuses_conditions():
    circuit = phage.parse("qreg q[1]; creg c[1]; measure q -> c; if(c==1) x q;", "qasm")
    with pytest.raises(InputError, match="base profile cannot hold"):
        phage.dumps(circuit, "qir-base")


def test_without_pyqir_the_extra_is_named(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("phage.formats.qir")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.delattr(phage.formats, "qir")
    monkeypatch.setitem(sys.modules, "pyqir", None)
    with pytest.raises(MissingExtraError, match=r"phage\[qir\]"):
        phage.parse(program(""))
