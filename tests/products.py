"""Multipliers as CCZs on integer masks, and a plain check on signatures."""

from functools import cache

import numpy as np

from phage.plugin import PhasePolynomial, Search, bits, cubic
from phage.registry import load_plugins
from phage.search.setting import Setting


def reduced(value, modulus):
    while modulus and value.bit_length() >= modulus.bit_length():
        value ^= modulus << value.bit_length() - modulus.bit_length()
    return value


def schoolbook(n, m=None, modulus=0, a=0, b=None, c=None):
    """Factors of n and m terms, whose first wires are a and b, added to the wires from c on."""
    m = m or n
    b = a + n if b is None else b
    c = b + m if c is None else c
    cczs = [
        (1 << a + i, 1 << b + j, reduced(1 << i + j, modulus) << c)
        for i in range(n)
        for j in range(m)
    ]
    return [ccz for ccz in cczs if ccz[2]]


def polynomial(cczs, loose=(), wires=None):
    wires = wires or max([*(max(ccz) for ccz in cczs), *loose]).bit_length()
    return cubic.form_of(wires, cczs, bits.from_ints(loose, wires)).expanded()


def scrambled(original, cnots, seed=0):
    """On shuffled wires, after random CNOTs, and with the gadgets in a random order."""
    rng = np.random.default_rng(seed)
    matrix = bits.unpack(original.parities, original.wires)
    for _ in range(cnots):
        target, source = rng.choice(original.wires, 2, replace=False)
        matrix[:, target] ^= matrix[:, source]
    matrix = rng.permutation(rng.permutation(matrix), axis=1)
    return PhasePolynomial(original.wires, bits.pack(np.ascontiguousarray(matrix)))


def signature(gadgets):
    matrix = bits.unpack(gadgets.parities, gadgets.wires).astype(np.float32)
    slices = (matrix[column > 0] for column in matrix.T)
    return np.stack([(rows.T @ rows).astype(np.int32).astype(np.uint8) & 1 for rows in slices])


def same_signature(one, other):
    return np.array_equal(signature(one), signature(other))


@cache
def setting(objective="t", user_identities=()):
    folders = tuple(load_plugins().identity_folders)
    return Setting(objective=objective, identity_folders=folders, user_identities=user_identities)


def searched(strategy, start, objective="t", user_identities=(), **options):
    search = Search(start, setting(objective, user_identities), **options)
    strategy.run(search)
    return search
