"""Carrying out a plan of what to hold. Each run of steps is lowered as a network of its own."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Container, Iterator, Sequence

from phage.support.gf2 import ones
from phage.views.logic import AndWriter
from phage.views.xag.lowering import Lowering, Wires
from phage.views.xag.network import AND, XOR, Xag
from phage.views.xag.pebbling import Run, planned
from phage.views.xag.steps import Steps, echelon, residue

Copies = list[tuple[int, int]]
"""Literals, each with the wire to which it is added."""
Visit = Callable[[Iterator[Wires]], None]


class Holding:
    """It takes the arguments of `Lowering`, and keeps to `room` wires, `spare` among them."""

    def __init__(
        self,
        network: Xag,
        inputs: list[int],
        targets: list[int],
        gates: AndWriter,
        spare: list[int],
        room: int,
    ) -> None:
        self._steps = steps = Steps(network, len(network.outputs) - len(targets))
        self._again = steps.recomputed(not gates.tape.is_unitary)
        self._plan = planned(steps, self._again, room)
        self._gates, self._spare, self._targets = gates, spare, targets
        self._ands = [node for node, row in enumerate(steps.rows) if row[0] == AND]
        self.ands = 0
        """How many have been computed."""
        self._wires = list(inputs)
        """The inputs, and then the copies that are held."""
        self._sums: list[int | None] = [0, *(2 << place for place in range(len(inputs)))]
        """Each node as a sum of `_wires`, if it is one. Bit 0 is the constant."""
        self._sums += [None] * len(steps.network.gates)

    def write(self, visit: Visit) -> None:
        """`visit` is given the outputs that have no target, while they are there."""
        outputs, count = self._steps.network.outputs.tolist(), len(self._targets)
        self._add(self._plan, [*zip(outputs, self._targets, strict=False)], outputs[count:], visit)

    def _add(
        self, run: Run, copies: Copies, kept: Sequence[int] = (), visit: Visit = lambda _: None
    ) -> None:
        held = [(inner, self._hold(inner, copies)) for inner in run.held]
        rest = Run(run.held[-1].stop if held else run.start, run.stop)
        start, stop = self._steps.cuts[rest.start], self._steps.cuts[rest.stop]
        own = [(literal, wire) for literal, wire in copies if start <= literal >> 1 < stop]
        self._lower(rest, range(start, stop), own, kept, visit)
        for inner, own in reversed(held):
            del self._wires[len(self._wires) - len(own) :]
            self._clear(inner, own)
            for _, wire in reversed(own):
                self._give_back(wire)

    def _hold(self, run: Run, copies: Copies) -> Copies:
        start, stop = self._steps.cuts[run.start], self._steps.cuts[run.stop]
        nodes, sums = self._exports(start, stop)
        own = [(2 * node, self._take()) for node in nodes]
        self._add(run, copies + own)
        self._wires += (wire for _, wire in own)
        for node in range(max(start, 1 + self._steps.network.inputs), stop):
            self._sums[node] = sums.get(node)
        return own

    def _exports(self, start: int, stop: int) -> tuple[list[int], dict[int, int]]:
        """The simplest nodes of which the live ones are sums, and the sums that they allow."""
        steps, masks, rests = self._steps, self._steps.products(start, stop), dict[int, int]()
        for node in masks:
            kind, *literals = steps.rows[node]
            a, b = (rests.get(x >> 1, self._sums[x >> 1] or 0) ^ x & 1 for x in literals)
            rests[node] = 0 if kind == AND else a ^ b
        live = echelon(mask for node, mask in masks.items() if steps.last_readers[node] >= stop)
        inside = (node for node, mask in masks.items() if not residue(mask, live))
        nodes, sums, known = list[int](), {}, dict[int, tuple[int, int]]()
        for node in sorted(inside, key=lambda node: masks[node].bit_count()):
            mask, sums[node] = masks[node], rests[node]
            while row := known.get(mask.bit_length()):
                mask, sums[node] = mask ^ row[0], sums[node] ^ row[1]
            if mask:
                wire = 2 << len(self._wires) + len(nodes)
                known[mask.bit_length()], sums[node] = (mask, sums[node] ^ wire), wire
                nodes.append(node)
        return nodes, sums

    def _clear(self, run: Run, copies: Copies) -> None:
        """A copy is measured away if it can be. The ANDs at the top are then only CZs."""
        if run.held:
            self._add(run, copies)
            return
        steps, counts = self._steps, slice(*(self._steps.counts[end] for end in run[:2]))
        ands, flags = self._ands[counts], self._again[counts, run.stop].tolist()
        again = {node for node, flag in zip(ands, flags, strict=True) if flag}
        if self._gates.tape.is_unitary:
            self._lower(run, again, copies, (), lambda _: None)
            return
        masks, kept, sizes = steps.products(steps.cuts[run.start], steps.cuts[run.stop]), [], []
        for literal, _ in copies:
            tops = [ands[k] for k in ones(masks[literal >> 1]) if not flags[k]]
            kept += [literal, *(factor for node in tops for factor in steps.rows[node][1:])]
            sizes.append(len(tops))

        def measure(sums: Iterator[Wires]) -> None:
            for (_, wire), size in zip(copies, sizes, strict=True):
                linear, pairs = next(sums), [(next(sums), next(sums)) for _ in range(size)]
                self._gates.erase(wire, pairs, linear)

        self._lower(run, again, [], kept, measure)

    def _lower(
        self, run: Run, ands: Container[int], copies: Copies, kept: Sequence[int], visit: Visit
    ) -> None:
        """Just these ANDs of the run are computed, and its others count as 0."""
        start, stop = self._steps.cuts[run.start], self._steps.cuts[run.stop]
        outputs = [*(literal for literal, _ in copies), *kept]
        inner = self._ands[bisect_left(self._ands, start) : bisect_left(self._ands, stop)]
        network = self._network(start, [node for node in inner if node in ands], outputs)
        targets, self.ands = [wire for _, wire in copies], self.ands + network.ands
        lowering = Lowering(network, list(self._wires), targets, self._gates, list(self._spare))
        visit(iter(lowering.compute()))
        lowering.erase()

    def _network(self, start: int, ands: list[int], outputs: list[int]) -> Xag:
        """On `_wires`. Those of the ANDs that nothing reads are further outputs."""
        rows, made, gates = self._steps.rows, set(ands), list[tuple[int, int, int]]()
        factors = (literal for node in ands for literal in rows[node][1:])
        waiting, seen, opened = [literal >> 1 for literal in (*outputs, *factors)], set(), set()
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                if rows[node][0] == XOR and (node >= start or self._has_shorter_terms(node)):
                    opened.add(node)
                    waiting += (literal >> 1 for literal in rows[node][1:])

        def gate(kind: int, a: int, b: int) -> int:
            gates.append((kind, a, b))
            return 2 * (len(self._wires) + len(gates))

        names: dict[int, int] = {}
        for node in sorted(seen | made):
            kind, a, b = rows[node]
            if node in opened or node in made:
                names[node] = gate(kind, names[a >> 1] ^ a & 1, names[b >> 1] ^ b & 1)
                continue
            total, name = 0 if kind == AND and node >= start else self._sums[node] or 0, 0
            for place in ones(total & -2):
                name = gate(XOR, name, 2 * place) if name else 2 * place
            names[node] = name ^ total & 1
        literals = [*outputs, *(2 * node for node in sorted(made - seen))]
        return Xag.of(len(self._wires), gates, [names[x >> 1] ^ x & 1 for x in literals])

    def _has_shorter_terms(self, node: int) -> bool:
        """An earlier XOR is then made as it was, so that sums share their parts."""
        sums = [self._sums[literal >> 1] for literal in self._steps.rows[node][1:]]
        length = ((self._sums[node] or 0) >> 1).bit_count()
        return all(each is not None and (each >> 1).bit_count() < length for each in sums)

    def _take(self) -> int:
        return self._spare.pop() if self._spare else self._gates.tape.take()

    def _give_back(self, wire: int) -> None:
        tape = self._gates.tape
        (self._spare.append if wire < tape.wires else tape.give_back)(wire)
