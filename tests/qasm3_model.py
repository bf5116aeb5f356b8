"""A plain model of OpenQASM 3's classical types, and random programs with their values in it.

It follows the specification's pages on types and on classical instructions, with bit strings and
doubles, and shares nothing with the reader. Where the specification leaves a choice to the target,
it takes the one in docs/openqasm.md. `Undefined` stands for a program that must be refused.
"""

import math
import operator
import struct
from fractions import Fraction
from typing import NamedTuple

ORDERS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
SIGNS = {"+": "add", "-": "sub", "*": "mul", "&": "and_", "|": "or_", "^": "xor", **ORDERS}
BOOL, INT, FLOAT = ("bool", None), ("int", None), ("float", None)


class Undefined(Exception):
    pass


class Unmodelled(Exception):
    """The model has no opinion: the program is invalid in a way that a reader may forgive."""


class Typed(NamedTuple):
    name: str
    width: int | None
    number: int | float

    @property
    def kind(self):
        return self[:2]

    @property
    def bits(self):
        """With the least significant first."""
        return [self.number // 2**k % 2 for k in range(self.width)]


def spelt(kind):
    return f"{kind[0]}[{kind[1]}]" if kind[1] else kind[0]


def from_bits(name, bits):
    number = sum(bit * 2**k for k, bit in enumerate(bits))
    return Typed(name, len(bits), number - (name == "int") * bits[-1] * 2 ** len(bits))


def make(name, width, number):
    if name == "bool":
        return Typed(name, None, int(number != 0))
    if name == "float":
        if abs(number) > 1e12:
            raise Unmodelled
        single = struct.unpack("f", struct.pack("f", number))[0]
        return Typed(name, width, single if width == 32 else float(number))
    if width is None:
        if abs(number) >= 2**62 or (name == "uint" and number < 0):
            raise Unmodelled
        return Typed(name, None, number)
    return from_bits(name, Typed(name, width, number).bits)


def cast(value, name, width):
    pair = {value.name, name}
    if name == "bool" or value.kind == (name, width):
        return make(name, width, value.number)
    if pair == {"angle"}:
        return make(name, width, round(Fraction(value.number * 2**width, 2**value.width)))
    if name == "angle" and value.name == "float":
        steps = value.number / math.tau * 2**width
        if value.width == 32 or abs(steps % 1 - 0.5) < 1e-4 or abs(steps) > 1e9:
            raise Unmodelled
        return make(name, width, round(steps))
    if "bit" in pair and value.width == width and "float" not in pair:
        return from_bits(name, value.bits)
    if value.name == "angle" and name != "float":
        raise Undefined
    if name == "angle" and value.kind not in (INT, ("uint", None)):
        raise Undefined
    if (value.name, name) == ("float", "bit"):
        raise Undefined
    if "angle" in pair or ("bit" in pair and value.name != "bool"):
        raise Unmodelled
    if value.name == "float" and name != "float":
        number = math.trunc(value.number)
        if make(name, width, number).number != number:
            raise Undefined
        return make(name, width, number)
    return make(name, width, value.number)


def usual(a, b):
    """The type in which C99 works on two integers."""
    if all(each.name == "bool" or (each.width or 64) < 32 for each in (a, b)):
        return INT
    a, b = sorted((a, b), key=lambda each: 1 if each.name == "bool" else each.width or 64)
    if (a.width or 64) != (b.width or 64) or a.name == "bool":
        return b.kind
    unsigned = [each for each in (a, b) if each.name == "uint"] or [a, b]
    return max(unsigned, key=lambda each: each.width or 0).kind


def checked(kind, number):
    result = make(*kind, number)
    if kind[0] == "int" and result.number != number:
        raise Undefined
    return result


def plain(x, sign, y):
    return getattr(operator, SIGNS[sign])(x, y)


def binary(a, sign, b):
    names = {a.name, b.name}
    if sign in ("&&", "||"):
        return make(*BOOL, (all if sign == "&&" else any)([a.number, b.number]))
    if sign in ("<<", ">>"):
        return shifted(a, sign, b)
    if sign in "&|^":
        if "float" in names or ("angle" in names and len(names) == 2):
            raise Undefined
        if a.kind != b.kind:
            raise Unmodelled
        kind = usual(a, b) if a.name == "int" else a.kind
        return make(*kind, plain(a.number, sign, b.number))
    if "angle" in names:
        return on_angles(a, sign, b)
    if "bit" in names:
        if sign not in ORDERS or names & {"bool", "float"}:
            raise Unmodelled
        return make(*BOOL, plain(a.number, sign, b.number))
    return on_floats(a, sign, b) if "float" in names else on_integers(a, sign, b)


def shifted(a, sign, b):
    if b.name not in ("int", "uint") or b.number > 70 or a.name == "bool":
        raise Unmodelled
    if a.name == "float" or b.number < 0:
        raise Undefined
    if a.name == "int" or a.width is None:
        if sign == ">>":
            return make(*a.kind, a.number // 2**b.number)
        return checked(usual(a, a), a.number * 2**b.number)
    zeros = [0] * b.number
    return from_bits(
        a.name, (zeros + a.bits)[: a.width] if sign == "<<" else (a.bits + zeros)[b.number :]
    )


def on_integers(a, sign, b):
    if sign == "**":
        if not 0 <= b.number <= 8:
            raise Unmodelled
        return checked(usual(a, a), a.number**b.number)
    kind = usual(a, b)
    x, y = (make(*kind, each.number).number for each in (a, b))
    if sign in ORDERS:
        return make(*BOOL, plain(x, sign, y))
    if sign not in "/%":
        return checked(kind, plain(x, sign, y))
    if y == 0:
        raise Undefined
    quotient = math.trunc(Fraction(x, y))
    return checked(kind, quotient if sign == "/" else x - quotient * y)


def on_floats(a, sign, b):
    width = 32 if all(each.width == 32 for each in (a, b) if each.name == "float") else None
    x, y = (make("float", width, each.number).number for each in (a, b))
    if sign in ORDERS:
        return make(*BOOL, plain(x, sign, y))
    if sign in ("%", "**") or (sign == "/" and 0 < abs(y) < 1e-9):
        raise Unmodelled
    if sign == "/" and y == 0:
        raise Undefined
    return make("float", width, x / y if sign == "/" else plain(x, sign, y))


def on_angles(a, sign, b):
    if sign in ("%", "**") or (sign == "/" and (a.name != "angle" or b.number == 0)):
        raise Undefined
    if a.name == b.name:
        width = max(a.width, b.width)
        x, y = (cast(each, "angle", width).number for each in (a, b))
        if sign == "*":
            raise Undefined
        if sign == "/":
            return make("uint", width, x // y)
        return make(*(BOOL if sign in ORDERS else ("angle", width)), plain(x, sign, y))
    angle, other = (a, b) if a.name == "angle" else (b, a)
    if sign in "*/" and other.name == "float":
        raise Undefined
    if sign not in "*/" or other.name not in ("int", "uint") or other.number < 0:
        raise Unmodelled
    steps = angle.number * other.number if sign == "*" else angle.number // other.number
    return make(*angle.kind, steps)


def unary(sign, a):
    if sign == "!" or (sign, a.name) == ("~", "bool"):
        return make(*BOOL, not a.number)
    if sign == "~":
        if a.name == "float":
            raise Undefined
        return (
            from_bits(a.name, [1 - b for b in a.bits]) if a.width else make(*a.kind, -a.number - 1)
        )
    if a.name == "bit":
        raise Unmodelled
    if a.name in ("angle", "float"):
        return make(*a.kind, -a.number)
    return checked(usual(a, a), -a.number)


class Program:
    """Random text, written and run side by side. Each method returns text, and most a value."""

    def __init__(self, rng, outcome=None):
        self.rng, self.variables, self.names = rng, {}, 0
        self.measured = None if outcome is None else make("bit", 3, outcome)

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def kind(self):
        name = self.rng.choice(["int", "uint", "uint", "angle", "bit", "float", "bool"])
        widths = {"bool": [None], "float": [None, 32, 64], "bit": [1, 3, 4], "angle": [2, 3, 4, 32]}
        return name, self.rng.choice(widths.get(name, [None, None, 2, 3, 4, 32, 64]))

    def constant(self, kind):
        """Text that gives a value of this type when it is assigned."""
        name, width = kind
        if name == "bool":
            return self.rng.choice([("true", make(*BOOL, 1)), ("false", make(*BOOL, 0))])
        if name == "bit":  # `bit b = "0"` would declare bits to measure into
            number = self.rng.randrange(1, 2**width)
            return f'"{number:0{width}b}"', make(name, width, number)
        if name in ("angle", "float"):
            k = self.rng.randrange(-20, 40)
            text, number = self.rng.choice(
                [(f"{k} * pi / 8", k * math.pi / 8), (f"{k / 10}", k / 10)]
            )
            return text, make(*FLOAT, number)
        number = self.rng.choice([self.rng.randrange(9), 2 ** min(width or 5, 40) - 1, -3])
        number = abs(number) if kind == ("uint", None) else number
        return str(number), make(*INT, number)

    def leaf(self, like=None):
        alike = [name for name, value in self.variables.items() if like in (None, value.kind)]
        if self.measured and self.rng.random() < 0.6:
            return "c", self.measured
        if alike and self.rng.random() < 0.8:
            return (name := self.rng.choice(alike)), self.variables[name]
        text, value = self.constant(kind := like or self.kind())
        return f"{spelt(kind)}({text})", cast(value, *kind)

    def places(self, width):
        first, last = sorted(self.rng.choices(range(width), k=2))
        return self.rng.choice(
            [
                (f"{first}", first),
                (f"{first - width}", first),
                (f"{first}:{last}", list(range(first, last + 1))),
                (f"{last}:-1:{first}", list(range(last, first - 1, -1))),
                (f"{{{last}}}", [last]),
            ]
        )

    def sized(self):
        names = [n for n, value in self.variables.items() if value.width and value.name != "float"]
        if not names:
            raise Unmodelled
        return (name := self.rng.choice(names)), self.variables[name]

    def expression(self, depth):
        """Its value is an `Undefined` if it has none, so that the text can still be finished."""
        for _ in range(50):
            try:
                return self._expression(depth) if depth else self.leaf()
            except Unmodelled:
                continue
        raise Unmodelled

    def _expression(self, depth):
        rng, form = self.rng, self.rng.random()
        text, a = self.expression(rng.randrange(depth))
        if isinstance(a, Undefined):
            return text, a
        if form < 0.55:
            sign = rng.choice([*SIGNS, *SIGNS, "/", "/", "%", "**", "<<", "<<", ">>", "&&", "||"])
            small = (str(k := rng.randrange(5)), make(*INT, k))
            other, b = rng.choice([small, self.leaf(a.kind), self.expression(depth - 1)])
            if isinstance(b, Undefined):
                return other, b
            return f"({text} {sign} {other})", attempt(binary, a, sign, b)
        if form < 0.67:
            sign = rng.choice("-~~!")
            return f"({sign}{text})", attempt(unary, sign, a)
        if form < 0.82:
            name, width = self.kind()
            if rng.random() < 0.6 and a.width and name not in ("bool", "float"):
                width = a.width
            return f"{spelt((name, width))}({text})", attempt(cast, a, name, width)
        if form < 0.92:
            if a.name not in ("bit", "uint", "angle") or not a.width:
                raise Unmodelled
            k, bits = rng.randrange(-5, 9), a.bits
            return rng.choice(
                [
                    (f"popcount({text})", make("uint", None, sum(bits))),
                    (
                        f"rotl({text}, {k})",
                        from_bits(a.name, [bits[(j - k) % a.width] for j in range(a.width)]),
                    ),
                    (
                        f"rotr({text}, {k})",
                        from_bits(a.name, [bits[(j + k) % a.width] for j in range(a.width)]),
                    ),
                ]
            )
        name, a = ("c", self.measured) if self.measured else self.sized()
        index, places = self.places(a.width)
        return f"{name}[{index}]", picked(a, places)

    def defined(self, then=lambda value: value):
        """An expression that has a value, and what `then` makes of that."""
        for _ in range(200):
            text, value = self.expression(self.rng.randrange(3))
            try:
                if not isinstance(value, Undefined):
                    return text, then(value)
            except (Undefined, Unmodelled):
                continue
        raise Unmodelled

    def statement(self):
        forms = [self.assignment, self.update, self.splice, self.loop, self.call, self.shadowing]
        return self.rng.choice([*forms, self.declaration])()

    def declaration(self):
        kind, name = self.kind(), self.name()
        text, value = self.constant(kind)
        self.variables[name] = cast(value, *kind)
        return f"{spelt(kind)} {name} = {text};"

    def assignment(self):
        name = self.rng.choice(list(self.variables))
        text, self.variables[name] = self.defined(lambda v: cast(v, *self.variables[name].kind))
        return f"{name} = {text};"

    def update(self):
        name, old = self.rng.choice(list(self.variables.items()))
        sign = self.rng.choice(["+", "-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>"])
        text, self.variables[name] = self.defined(lambda v: cast(binary(old, sign, v), *old.kind))
        return f"{name} {sign}= {text};"

    def splice(self):
        name, old = self.sized()
        index, places = self.places(old.width)
        kind, bits = picked(old, places).kind, old.bits
        text, new = self.defined(lambda value: cast(value, *kind))
        for k, place in enumerate([places] if kind == BOOL else places):
            bits[place] = new.number // 2**k % 2
        self.variables[name] = from_bits(old.name, bits)
        return f"{name}[{index}] = {text};"

    def loop(self):
        """Its body is drawn again for each turn, with the same random numbers."""
        kind, counter = (self.rng.choice(["int", "uint"]), self.rng.choice([None, 2, 3])), "n"
        first, bodies = self.rng.randrange(3), set()
        target, old = self.rng.choice(list(self.variables.items()))
        state, saved = self.rng.getstate(), self.variables
        for number in (first, first + 1):
            self.rng.setstate(state)
            self.variables = {counter: make(*kind, number), target: old}
            try:
                text, old = self.defined(lambda value, kind=old.kind: cast(value, *kind))
            finally:
                self.variables = saved
            bodies.add(text)
        if len(bodies) > 1:
            raise Unmodelled
        self.variables[target] = old
        over = self.rng.choice([f"[{first}:{first + 1}]", f"{{{first}, {first + 1}}}"])
        return f"for {spelt(kind)} {counter} in {over} {{ {target} = {text}; }}"

    def call(self):
        """The parameter hides a global variable."""
        name, takes, gives, saved = self.name(), self.kind(), self.kind(), self.variables
        parameter, (target, old) = (
            self.rng.choice(list(saved)),
            self.rng.choice(list(saved.items())),
        )
        argument, value = self.defined(lambda value: cast(value, *takes))
        self.variables = {parameter: value}
        try:
            text, value = self.defined(lambda value: cast(cast(value, *gives), *old.kind))
        finally:
            self.variables = saved
        self.variables[target] = value
        return (
            f"def {name}({spelt(takes)} {parameter}) -> {spelt(gives)} {{ return {text}; }}"
            f"{target} = {name}({argument});"
        )

    def shadowing(self):
        name, kind = self.rng.choice(list(self.variables)), self.kind()
        return f"{{ {spelt(kind)} {name} = {self.constant(kind)[0]}; {name} = {name}; }}"


def picked(value, places):
    if isinstance(places, int):
        return make(*BOOL, value.bits[places])
    return from_bits("bit", [value.bits[place] for place in places])


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except Undefined as undefined:
        return undefined
