"""Small networks on Python's integers, which take no kernel and so no time to compile."""

from __future__ import annotations

from collections.abc import Sequence

from phage.views.xag.network import AND, Builder, Xag


def evaluated(network: Xag, inputs: Sequence[int], ones: int) -> list[int]:
    """The value of every literal, on as many inputs at once as `ones` has bits."""
    values = [0, ones, *(each for value in inputs for each in (value, value ^ ones))]
    values += [0, ones] * (network.inputs - len(inputs))
    for kind, a, b in network.gates.tolist():
        value = values[a] & values[b] if kind == AND else values[a] ^ values[b]
        values += value, value ^ ones
    return values


def tabulated(network: Xag, count: int) -> list[int]:
    """The truth table of every literal on the first inputs. Input i is bit i of a place."""
    inputs = list[int]()
    for places in (1 << known for known in range(count)):
        inputs = [table | table << places for table in inputs] + [(1 << places) - 1 << places]
    return evaluated(network, inputs, (1 << (1 << count)) - 1)


def cone(network: Xag, outputs: Sequence[int]) -> Xag:
    """The gates that these literals need."""
    rows, needed = network.rows.tolist(), {literal >> 1 for literal in outputs}
    for node in range(network.nodes - 1, network.inputs, -1):
        if node in needed:
            needed.update((rows[node][1] >> 1, rows[node][2] >> 1))
        else:
            rows[node] = [AND, 0, 0]
    builder = Builder(network.inputs)
    kept = Xag.of(network.inputs, rows[1 + network.inputs :], outputs)
    return builder.build(builder.add(kept, builder.inputs))


def is_quadratic(network: Xag) -> bool:
    """Whether no AND reads another."""
    is_deep = [False] * (1 + network.inputs)
    for kind, a, b in network.gates.tolist():
        if (reads_and := is_deep[a >> 1] or is_deep[b >> 1]) and kind == AND:
            return False
        is_deep.append(reads_and or kind == AND)
    return True
