"""Which bits of two circuits are compared."""

import phage


def circuit(first, second, measured):
    targets = "; ".join(f"measure q[{k}] -> {name}[0]" for k, name in enumerate(measured))
    return phage.parse(f"qreg q[2]; creg {first}[1]; creg {second}[1]; {targets};", "qasm")


def test_registers_that_both_name_are_matched_by_name():
    assert phage.verify(circuit("c", "d", "cd"), circuit("d", "c", "dc")).answer == "different"
    verdict = phage.verify(circuit("c", "d", "cd"), circuit("d", "c", "cd"))
    assert (verdict.answer, verdict.notices) == ("equal", ())


def test_others_are_matched_in_order_with_a_notice():
    verdict = phage.verify(circuit("c", "d", "cd"), circuit("e", "c", "ce"))
    assert verdict.answer == "equal"
    assert verdict.notices[0].endswith("matched in their order: d[0] with e[0]")
