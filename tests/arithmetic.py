"""Arithmetic in several architectures, spelt as a synthesis tool would, and then disguised."""

import random
from functools import reduce
from itertools import zip_longest

from phage.views import xag


class Design(xag.Builder):
    """Its inputs and outputs are shuffled and negated. Without `xors` it has only ANDs."""

    def __init__(self, *widths, seed=0, xors=False):
        super().__init__(sum(widths))
        self._rng, self._xors = random.Random(seed), xors
        bits = iter(self._disguised(self.inputs))
        self.words = [[next(bits) for _ in range(width)] for width in widths]

    def _disguised(self, literals):
        return [
            each ^ self._rng.getrandbits(1) for each in self._rng.sample(literals, len(literals))
        ]

    def done(self, outputs):
        return self.build(self._disguised(outputs))

    def xor(self, a, b):
        return super().xor(a, b) if self._xors else self.choose(a, b, b ^ 1)

    def choose(self, select, low, high):
        return self.or_(self.and_(select ^ 1, low), self.and_(select, high))

    def full_adder(self, a, b, c):
        half = self.xor(a, b)
        return self.xor(half, c), self.or_(self.and_(a, b), self.and_(half, c))

    def ripple(self, a, b, carry=0):
        word = []
        for x, y in zip_longest(a, b, fillvalue=0):
            low, carry = self.full_adder(x, y, carry)
            word.append(low)
        return [*word, carry]

    def _joined(self, low, high):
        return self.or_(high[0], self.and_(high[1], low[0])), self.and_(high[1], low[1])

    def _prefix_adder(self, a, b, partner):
        spans = [(self.and_(x, y), self.xor(x, y)) for x, y in zip_longest(a, b, fillvalue=0)]
        halves = [passes for _, passes in spans]
        for step in (1 << level for level in range((len(spans) - 1).bit_length())):
            lows = [partner(at, step) for at in range(len(spans))]
            pairs = zip(lows, spans, strict=True)
            spans = [span if low < 0 else self._joined(spans[low], span) for low, span in pairs]
        carries = [0, *(carry for carry, _ in spans)]
        return [*map(self.xor, halves, carries), carries[-1]]

    def kogge_stone(self, a, b):
        return self._prefix_adder(a, b, lambda at, step: at - step)

    def sklansky(self, a, b):
        return self._prefix_adder(a, b, lambda at, step: at // step * step - 1 if at & step else -1)

    def wallace(self, rows, width, adder):
        rows = [[*row, *[0] * width][:width] for row in rows]
        while len(rows) > 2:
            sums, carries = zip(*map(self.full_adder, *rows[:3]), strict=True)
            rows = [*rows[3:], [*sums], [0, *carries[:-1]]]
        return adder(*rows)[:width]

    def array(self, rows, width, adder):
        return reduce(lambda total, row: adder(total, row)[:width], rows)

    def products(self, a, b):
        return [[0] * at + [self.and_(x, y) for y in b] for at, x in enumerate(a)]

    def booth(self, a, b):
        """Rows for digits from −2 to 2."""
        a, width, rows = [0, *a, 0, 0], len(a) + len(b), []
        for at in range(0, len(a) - 2, 2):
            low, middle, sign = a[at : at + 3]
            one = self.xor(low, middle)
            two = self.and_(one ^ 1, self.xor(middle, sign))
            pairs = zip([*b, 0], [0, *b], strict=True)
            row = [self.xor(self.or_(self.and_(one, x), self.and_(two, y)), sign) for x, y in pairs]
            rows += [[0] * at + row + [sign] * width, [0] * at + [sign]]
        return rows

    def count(self, bits):
        half = len(bits) // 2
        return self.ripple(self.count(bits[:half]), self.count(bits[half:])) if half else bits

    def less(self, a, b, is_tree=True):
        spans = [(self.and_(x ^ 1, y), self.xor(x, y) ^ 1) for x, y in zip(a, b, strict=True)]
        while is_tree and len(spans) > 1:
            spans = [reduce(self._joined, spans[at : at + 2]) for at in range(0, len(spans), 2)]
        return reduce(self._joined, spans)[0]

    def last_one(self, bits):
        """Its place, from a row of multiplexers for each bit, and whether there is one."""
        place = [0] * (len(bits) - 1).bit_length()
        for at, bit in enumerate(bits):
            place = [self.choose(bit, old, at >> column & 1) for column, old in enumerate(place)]
        return [*place, reduce(self.or_, bits)]

    def shifted(self, word, amount, is_cyclic):
        """By two bits of the amount at a time."""
        for at in range(0, len(amount), 2):
            low, high = amount[at : at + 2]
            cases = [self.and_(low ^ 1 ^ k & 1, high ^ 1 ^ k >> 1) for k in range(4)]
            longer = [*word, *(word if is_cyclic else [0] * len(word))] * 2
            choices = ([longer[place + (k << at)] for k in range(4)] for place in range(len(word)))
            word = [reduce(self.or_, map(self.and_, cases, each)) for each in choices]
        return word
