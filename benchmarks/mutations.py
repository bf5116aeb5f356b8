"""Spoil optimised circuits by one gate each, and count what the verifier says of them.

Usage: python benchmarks/mutations.py CIRCUIT... [--count N] [--passes TEXT] [--postselect]
       [--trace FILE]

With --trace the verifier also gets the run's trace, spoilt so that it leads to the mutant.
A state-vector simulation, which shares nothing with the verifier, judges whether a mutation does
harm. The exit status is 1 if the two ever disagree.
"""

import argparse
import json
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np

import phage
from phage.circuit import CircuitBuilder, Layout, Operation, lower
from phage.pipeline.traces.circuits import packed, packed_rewrites, unpacked, unpacked_rewrites

WIDEST = 21
"""Circuits with more wires are not simulated."""
MISTAKES = [("equal", "harmful"), ("sampled", "harmful"), ("different", "harmless")]

_PHASES = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7, "cz": 4, "ccz": 4}
_ONE_WIRE = ["h", "x", "y", "z", "s", "sdg", "t", "tdg"]
_TWO_WIRES = ["cx", "cz"]


def mutated(circuit, random):
    """With one gate or correction dropped, added or altered."""
    place = random.randrange(len(circuit))
    old, kind = circuit[place], random.choice(["drop", "add", "alter"])
    builder = CircuitBuilder()
    builder.extend(circuit.rows[:place], circuit.details)
    if kind == "add":
        gate = random.choice(_ONE_WIRE + _TWO_WIRES)
        wires = random.sample(range(circuit.wires), 1 if gate in _ONE_WIRE else 2)
        builder.append(gate, wires, condition=old.condition)
    if kind != "drop":
        builder.append(*(_altered(old, circuit.wires, random) if kind == "alter" else old))
    builder.extend(circuit.rows[place + 1 :], circuit.details)
    return builder.build(circuit.layout)


def _altered(old, wires, random):
    """Another wire, another gate, or the opposite condition."""
    moved = list(old.wires)
    moved[random.randrange(len(moved))] = random.choice(sorted({*range(wires)} - {*old.wires}))
    choices = [old._replace(wires=tuple(moved))]
    for family in (_ONE_WIRE, _TWO_WIRES):
        if old.gate in family:
            choices.append(old._replace(gate=random.choice([g for g in family if g != old.gate])))
    if old.condition:
        choices.append(old._replace(condition=old.condition._replace(value=0)))
    return random.choice(choices)


def _part(state, values):
    return state[(*(values.get(wire, slice(None)) for wire in range(state.ndim)), ...)]


def _length(state):
    return np.sqrt((abs(state) ** 2).sum())


def _apply(state, operation):
    gate, (*controls, target) = operation.gate, operation.wires
    zero, one = (_part(state, dict.fromkeys(controls, 1) | {target: value}) for value in (0, 1))
    if gate in _PHASES:
        one *= np.exp(0.25j * np.pi * _PHASES[gate])
    elif gate == "h":
        zero[...], one[...] = (zero + one) / 2**0.5, (zero - one) / 2**0.5
    elif gate == "y":
        zero[...], one[...] = -1j * one, 1j * zero
    elif gate in ("x", "cx", "ccx"):
        zero[...], one[...] = one, zero.copy()
    else:
        sys.exit(f"cannot simulate the gate '{gate}'")


def _collapse(state, wire, wanted):
    """Returns the outcome, which is the wanted one unless that is impossible."""
    outcome = wanted ^ int(_length(_part(state, {wire: wanted})) < 1e-9)
    _part(state, {wire: 1 - outcome})[...] = 0
    state /= _length(state)
    return outcome


def _output(circuit, given, outcomes, postselect, random):
    """The state of the data, or None if an ancilla is neither measured nor in |0⟩."""
    state, bits, measured = np.zeros((2,) * circuit.wires, complex), {}, {}
    ancillas, outcomes = range(given.ndim, circuit.wires), iter(outcomes)
    _part(state, dict.fromkeys(ancillas, 0))[...] = given
    for operation in circuit:
        wire, condition = operation.wires[0], operation.condition
        measured = {w: value for w, value in measured.items() if w not in operation.wires}
        if condition and bits.get(condition.bits[0], 0) != condition.value:
            continue
        if operation.gate == "measure":
            bits[operation.bit] = measured[wire] = _collapse(state, wire, next(outcomes, 0))
        elif operation.gate != "reset":
            _apply(state, operation)
        elif _collapse(state, wire, random.randrange(2)):
            _apply(state, Operation("x", (wire,)))
    data = _part(state, {wire: measured.get(wire, 0) for wire in ancillas})
    return data if _length(data) > (1e-9 if postselect else 1 - 1e-9) else None


class Judge:
    """Operators that agree on one random state, up to a constant, almost surely agree on all."""

    def __init__(self, original, postselect):
        self._postselect, self._random = postselect, Random(0)
        given = np.random.default_rng(0).normal(size=(*[2] * original.layout.kept_wires, 2)) @ [
            1,
            1j,
        ]
        self._given = given / _length(given)
        self._expected = _output(lower(original), self._given, (), False, self._random)

    def finds_harm(self, circuit, first):
        """It tries the given outcomes, all 0, all 1, and eight random choices."""
        count = sum(operation.gate in ("measure", "reset") for operation in circuit)
        tries = [first, (), [1] * count, *(self._random.choices([0, 1], k=count) for _ in range(8))]
        return any(self._differs(circuit, outcomes) for outcomes in tries[: None if count else 1])

    def _differs(self, circuit, outcomes):
        found = _output(circuit, self._given, outcomes, self._postselect, self._random)
        if found is None:
            return True
        return abs((self._expected.conj() * found).sum()) < _length(found) * (1 - 1e-10)


def spoiled(hint, random):
    """Moves with one entry changed: a little, to another of its column, or to nonsense."""
    name = random.choice([name for name, table in hint._asdict().items() if table.size])
    table = getattr(hint, name).copy()
    place = tuple(random.randrange(size) for size in table.shape)
    other = table[(random.randrange(len(table)), *place[1:])]
    table[place] = random.choice([table[place] ^ 1, table[place] + 2, other, other, -1, 1 << 28])
    return hint._replace(**{name: table})


def misleading(text, mutant, random):
    """A trace that ends in the mutant, perhaps with an earlier circuit, cuts or moves spoilt."""
    header, *steps, end = map(json.loads, text.splitlines())
    if random.random() < 0.5:
        steps[-1]["circuit"] = packed(mutant)
    for step in steps:
        if "rewrites" in step and random.random() < 0.7:
            hints = map(unpacked_rewrites, step["rewrites"])
            step["rewrites"] = [packed_rewrites(spoiled(hint, random)) for hint in hints]
            if random.random() < 0.5:
                step["circuit"] = steps[-1]["circuit"]
    step, kind = random.choice(steps), random.choice(["none", "gate", "cuts", "early"])
    if kind == "gate":
        step["circuit"] = packed(mutated(unpacked(step["circuit"], Layout.plain(0)), random))
    elif kind == "cuts":
        step["cuts"] = sorted([random.randrange(len(mutant))] * 2 for _ in range(3))
    elif kind == "early":
        end["start"] = packed(mutant)
    return "".join(json.dumps(record) + "\n" for record in [header, *steps, end])


def trial(original, output, count, postselect=False, seed=0, trace=None):
    """How often each answer met each judgement: harmful, harmless or unjudged.

    The file `trace` is overwritten.
    """
    text = trace and trace.read_text()
    random, counts = Random(seed), Counter()
    judge = Judge(original, postselect) if max(original.wires, output.wires) <= WIDEST else None
    for _ in range(count):
        mutant, judgement = mutated(output, random), "unjudged"
        if trace:
            wide = mutant.layout.extended(max(0, original.wires - mutant.wires))  # for a netlist
            trace.write_text(misleading(text, replace(mutant, layout=wide), random))
        verdict = phage.verify(original, mutant, postselect=postselect, time_limit=20, trace=trace)
        if judge is not None:
            outcomes = verdict.witness.outcomes if verdict.witness else ()
            judgement = "harmful" if judge.finds_harm(mutant, outcomes) else "harmless"
        counts["sampled" if verdict.evidence == "sampled" else verdict.answer, judgement] += 1
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("circuits", nargs="+", help="netlists, or Clifford, T and Toffoli gates")
    parser.add_argument("--count", type=int, default=100, help="mutations of each circuit")
    parser.add_argument("--strategy", default="auto")
    parser.add_argument("--passes", help="by default, those that phage chooses")
    parser.add_argument("--postselect", action="store_true")
    parser.add_argument("--trace", type=Path, help="a scratch file for the traces")
    options, total = parser.parse_args(), Counter()
    for path in options.circuits:
        original = phage.load(path)
        shared = {"postselect": options.postselect, "trace": options.trace}
        result = phage.optimize(original, options.strategy, passes=options.passes, **shared)
        counts = trial(original, result.circuit, options.count, **shared)
        print(path, _listed(counts), flush=True)
        total += counts
    print("in all:", _listed(total))
    return int(any(total[mistake] for mistake in MISTAKES))


def _listed(counts):
    return "; ".join(f"{', '.join(key)}: {count}" for key, count in sorted(counts.items()))


if __name__ == "__main__":
    sys.exit(main())
