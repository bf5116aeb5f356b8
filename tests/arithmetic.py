"""Arithmetic in several architectures, spelt as a synthesis tool would, and then disguised."""

import random
from functools import reduce

from phage.formats.netlists.netlist import Netlist
from phage.formats.netlists.oracle import oracle
from phage.generate.words import WordBuilder
from phage.views import xag


class Design(WordBuilder):
    """Its inputs and outputs are shuffled and negated."""

    def __init__(self, *widths, seed=0):
        super().__init__(sum(widths))
        self._rng = random.Random(seed)
        bits = iter(self._disguised(self.inputs))
        self.words = [[next(bits) for _ in range(width)] for width in widths]

    def _disguised(self, literals):
        shuffled = self._rng.sample(literals, len(literals))
        return [each ^ self._rng.getrandbits(1) for each in shuffled]

    def oracle(self, outputs):
        network = xag.swept(self.build(self._disguised(list(outputs))))
        tables = network.gates.astype("int64"), network.outputs.astype("int64")
        return oracle(Netlist(network.inputs, *tables), "design")

    def array_product(self, a, b):
        rows = [[0] * at + [self.and_(x, y) for y in b] for at, x in enumerate(a)]
        return reduce(lambda total, row: self.ripple(total, row)[: len(a) + len(b)], rows)

    def rotated_by_pairs(self, word, amount):
        """By two bits of the amount at a time."""
        for at in range(0, len(amount), 2):
            low, high = amount[at : at + 2]
            cases = [self.and_(low ^ 1 ^ k & 1, high ^ 1 ^ k >> 1) for k in range(4)]
            twice = [*word, *word]
            choices = ([twice[place + (k << at)] for k in range(4)] for place in range(len(word)))
            word = [reduce(self.or_, map(self.and_, cases, each)) for each in choices]
        return word
