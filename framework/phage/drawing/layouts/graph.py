"""A network of ANDs as a graph in layers, read from left to right.

A signal that skips a layer has a place in it, so that no edge runs through a node. Nodes are
ordered by the mean height of their neighbours, which is Sugiyama's way to have few crossings.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from phage.drawing.output.scene import (
    INK,
    MARGIN,
    WHITE,
    Boxes,
    Curves,
    Dot,
    Group,
    Lines,
    Scene,
    Shape,
    Text,
    room_for,
)
from phage.drawing.subjects.ands import AndPicture
from phage.views.logic import TRUE, Form

_PITCH, _PASSING_PITCH, _HALF = 26, 12, 9
_WIDEST, _LEAST_STEP, _LONGEST_STEP = 1100, 44, 110
_SWEEPS = 8
_BOXES = {"and": ("∧", "#ffe680"), "hadamard": ("H", "#f2f2f2"), "phase": ("Z", "#d8f8d8")}
_EDGES = {"input": "#7a8ca0", "and": "#c27c00"}


@dataclass(eq=False)
class _Node:
    kind: str
    """That of a signal, or "sum", "output", or "passing" for an edge's place in a layer."""
    sources: list[_Node]
    label: str = ""
    colour: str = INK
    """Of the edges that leave it."""
    layer: int = 0
    y: float = 0
    targets: list[_Node] = field(default_factory=list)


class _Builder:
    def __init__(self, picture: AndPicture) -> None:
        self.nodes: list[_Node] = []
        self._signals, self._made = picture.signals, dict[Form, _Node]()
        for value, signal in picture.signals.items():
            if signal.kind != "input":
                self._node(value)
        for name, value in picture.outputs.items():
            if value - TRUE:
                self._add(_Node("output", [self._node(value)], name))
            else:
                self._add(_Node("output", [], f"{name} = {len(value)}"))

    def _node(self, value: Form) -> _Node:
        if value not in self._made:
            if (signal := self._signals.get(value)) is None:
                node = self._sum(value)
            else:
                sources = [self._node(operand) for operand in signal.operands if operand - TRUE]
                node = _Node(signal.kind, sources, signal.name, _EDGES.get(signal.kind, INK))
            self._made[value] = self._add(node)
        return self._made[value]

    def _sum(self, value: Form) -> _Node:
        """It starts from earlier sums for as long as that saves edges."""
        earlier, sources = [made for made in self._made if made not in self._signals], []
        while earlier:
            nearest = min(earlier, key=lambda made: len((made ^ value) - TRUE))
            if len((nearest ^ value) - TRUE) + 1 >= len(value - TRUE):
                break
            sources.append(self._made[nearest])
            value ^= nearest
        sources += [self._node(frozenset((atom,))) for atom in sorted(value - TRUE)]
        return _Node("sum", sources, "1" * (0 in value))

    def _add(self, node: _Node) -> _Node:
        node.layer = max((source.layer + 1 for source in node.sources), default=0)
        for source in node.sources:
            source.targets.append(node)
        self.nodes.append(node)
        return node


def graph(picture: AndPicture) -> Scene:
    layers = _layers(_Builder(picture).nodes)
    height = _arrange(layers)
    left = MARGIN + room_for([node.label for node in layers[0] if node.kind == "input"]) + _HALF
    step = max(_LEAST_STEP, min(_WIDEST // len(layers), _LONGEST_STEP + height // 8))
    nodes = [node for layer in layers for node in layer]
    edges = defaultdict(list)
    for node in nodes:
        x, y = left + node.layer * step, round(node.y)
        for source in node.sources:
            edges[source.colour].append(((x - step + _HALF, round(source.y)), (x - _HALF, y)))
    shapes: list[Shape] = [Curves(ends, colour) for colour, ends in edges.items()]
    shapes += [Group(n.kind, [*_shapes(n, left + n.layer * step, round(n.y))]) for n in nodes]
    right = (
        left + (len(layers) - 1) * step + room_for([n.label for n in nodes if n.kind == "output"])
    )
    return Scene.captioned(right + _HALF, height + MARGIN, shapes, picture.caption)


def _layers(nodes: Sequence[_Node]) -> list[list[_Node]]:
    """ANDs and outputs come as early as they can, and all else just before its first use."""
    for node in reversed(nodes):
        if node.targets and node.kind != "and":
            node.layer = min(target.layer for target in node.targets) - 1
    layers: list[list[_Node]] = [[] for _ in range(1 + max((n.layer for n in nodes), default=0))]
    for node in nodes:
        if node.kind == "output" and not node.sources:  # a constant
            node.layer = len(layers) - 1
    trunks = {node: [node] for node in nodes}
    for node in nodes:
        layers[node.layer].append(node)
        node.targets = []
    for node in nodes:
        for place, source in enumerate(node.sources):
            while (last := trunks[source][-1]).layer < node.layer - 1:
                passing = _Node("passing", [last], colour=source.colour, layer=last.layer + 1)
                last.targets.append(passing)
                trunks[source].append(passing)
                layers[passing.layer].append(passing)
            node.sources[place] = trunks[source][node.layer - 1 - source.layer]
            node.sources[place].targets.append(node)
    return layers


def _arrange(layers: Sequence[list[_Node]]) -> int:
    """Give every node its height, and return that of the whole."""
    for layer in layers:
        _spread(layer)
    for sweep in range(2 * _SWEEPS + 1):
        for layer in layers[::-1] if sweep % 2 else layers:
            for node in layer:
                if neighbours := node.targets if sweep % 2 else node.sources:
                    node.y = fmean(neighbour.y for neighbour in neighbours)
            _spread(layer)
    nodes = [node for layer in layers for node in layer]
    top = min((node.y for node in nodes), default=0) - MARGIN - _HALF
    for node in nodes:
        node.y -= top
    return round(max((node.y for node in nodes), default=0))


def _spread(layer: list[_Node]) -> None:
    """Move nodes apart by the least that gives each its room: crowded runs move as one."""
    layer.sort(key=lambda node: node.y)
    offsets, reached = [], 0
    runs: list[list[float]] = []
    for node in layer:
        room = _PASSING_PITCH if node.kind == "passing" else _PITCH
        offsets.append(reached + room / 2)
        reached += room
        runs.append([node.y - offsets[-1]])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    shifts = (shift for run in runs for shift in [fmean(run)] * len(run))
    for node, offset, shift in zip(layer, offsets, shifts, strict=True):
        node.y = offset + shift


def _shapes(node: _Node, x: int, y: int) -> Iterator[Shape]:
    if node.kind in _BOXES:
        letter, colour = _BOXES[node.kind]
        yield Boxes([(x - _HALF, y - _HALF, 2 * _HALF, 2 * _HALF)], colour, INK)
        yield Text(x, y, letter)
    elif node.kind == "sum":
        yield Dot(x, y, _HALF, INK if node.label else WHITE)
        arms = [[(x - 5, y), (x + 5, y)], [(x, y - 5), (x, y + 5)]]
        yield Lines(arms, WHITE if node.label else INK)
    elif node.kind == "passing":
        yield Lines([[(x - _HALF, y), (x + _HALF, y)]], node.colour)
    elif node.kind == "input":
        yield Text(x + _HALF - 3, y, node.label, "end", node.colour)
    else:
        yield Text(x - _HALF + 3, y, node.label, "start")
