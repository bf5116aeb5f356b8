"""Writing networks of ANDs and XORs as a Boolean identity."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

import yaml

from phage.support.gf2 import ones
from phage.views.xag import AND, Xag, tabulated


def boolean_text(name: str, doc: str, source: str, left: Xag | None, right: Xag) -> str:
    """Without a left side, each output is stated as its polynomial. At most 19 inputs."""
    wires = [*ascii_lowercase[: right.inputs]]
    outputs = ["y"] if len(right.outputs) == 1 else [f"y{n}" for n in range(len(right.outputs))]
    head = {"name": name, "doc": doc, "source": source, "wires": ", ".join(wires)}
    stated = (
        _lines(left, wires, "u", outputs)
        if left is not None
        else _polynomials(right, wires, outputs)
    )
    text = yaml.safe_dump(head, sort_keys=False, width=96, allow_unicode=True)
    for key, lines in {"left": [*stated], "right": [*_lines(right, wires, "t", outputs)]}.items():
        text += (
            f"{key}: {'|' * (len(lines) > 1)}" + "\n  ".join([""] * (len(lines) > 1) + lines) + "\n"
        )
    return text


def _polynomials(network: Xag, wires: Sequence[str], outputs: Sequence[str]) -> Iterator[str]:
    tables = tabulated(network, network.inputs)
    for name, literal in zip(outputs, network.outputs, strict=True):
        terms = tables[literal]
        for wire in range(network.inputs):
            terms ^= (terms & tables[2 * wire + 3]) << (1 << wire)
        monomials = sorted(([*ones(term)] for term in ones(terms)), key=lambda m: (-len(m), m))
        products = ("*".join(wires[wire] for wire in monomial) or "1" for monomial in monomials)
        yield f"{name} = {' + '.join(products) or '0'}"


def _lines(network: Xag, wires: Sequence[str], stem: str, outputs: Sequence[str]) -> Iterator[str]:
    """A gate that is read once is written where it is read."""
    reads = Counter((literal >> 1) for literal in [*network.gates[:, 1:].flat, *network.outputs])
    terms, named = [["0"], *([wire] for wire in wires)], 0

    def total(literal: int) -> list[str]:
        return [str(literal)] if literal < 2 else terms[literal >> 1] + ["1"] * (literal & 1)

    for node, (kind, a, b) in enumerate(network.gates.tolist(), len(terms)):
        factors = (f"({' + '.join(s)})" if s[1:] else s[0] for s in (total(a), total(b)))
        terms.append(["*".join(factors)] if kind == AND else total(a) + total(b))
        if reads[node] > 1 or (len("".join(terms[node])) > 48 and node not in network.outputs >> 1):
            yield f"{stem}{(named := named + 1)} = {' + '.join(terms[node])}"
            terms[node] = [f"{stem}{named}"]
    for name, literal in zip(outputs, network.outputs.tolist(), strict=True):
        yield f"{name} = {' + '.join(total(literal))}"
