"""An identity finds its own side, on any wires or parities, among other gadgets."""

import random

import pytest

from phage.identities import load_library
from phage.plugin import PhasePolynomial, Search
from phage.registry import load_plugins
from phage.search.setting import Setting
from phage.support.gf2 import Span, combine
from phage.tactics.pattern import Patterns, Sides
from phage_strategies.choosers import Greedy

ALL_PAIRS = """
name: all-pairs
wires: r, S[n]
left: "each a, b in S: ccz(r, a, b)"
right: |
  each a in S:
    gadget(a; -pi/4)
    gadget(r + a; pi/4)
  gadget(S; pi/4)
  gadget(r + S; -pi/4)
  gadget(r; -(n-1)*pi/4)
"""


def setting_with(*sources):
    return Setting(identity_folders=tuple(load_plugins().identity_folders), user_identities=sources)


def hidden(masks, width, rng, on_wires=False):
    """An image of the masks on more wires, among about as many other gadgets that touch them."""
    wires, span = width + rng.choice([0, 3, 70]), Span()
    while len(span) < width:
        span.add(1 << rng.randrange(wires) if on_wires else rng.getrandbits(wires))
    image = [combine(mask, span.basis) for mask in masks]
    others = [rng.choice(image) ^ rng.choice([*image, rng.getrandbits(wires)]) for _ in image[:150]]
    everything = list({*image, *others} - {0})
    rng.shuffle(everything)
    return PhasePolynomial.of(wires, everything)


def fires(setting, name, sides, rng, match="parities"):
    polynomial = hidden(sides.dearer, sides.wires, rng, match == "wires" or rng.random() < 0.3)
    search = Search(polynomial, setting, seed=rng.randrange(1 << 30))
    search.replace_sides([setting.library.patterns(name)], match)
    return search.credit.get(name, (0, 0))[1] >= sides.gain


def test_every_identity_of_the_library_finds_its_side():
    setting, rng, tried = setting_with(), random.Random(0), set()
    for name, identity in setting.library.items():
        found = [s for s in identity.patterns().sides(lambda s: 0 < len(s.dearer) < 70) if s.gain]
        for sides in rng.sample(found, min(2, len(found))):
            assert fires(setting, name, sides, rng), (name, sides.wires)
            tried.add(name)
    assert {"spider-nest", "shared-control", "karatsuba-3", "ccz-share-none"} <= tried


def random_identity(rng):
    """A sum of nests on random parities, of which a random majority is the left side."""
    wires, odd = rng.randint(5, 12), set()
    for _ in range(rng.randint(1, 4)):
        shift, basis = rng.choice([0, *odd]), [rng.getrandbits(wires) for _ in range(4)]
        for selects in range(16):
            odd ^= {shift ^ combine(selects, basis)}
    masks = rng.sample(sorted(odd - {0}), len(odd - {0}))
    return wires, masks, rng.randint(min(len(masks) // 2 + 1, len(masks)), len(masks))


def test_random_identities_find_their_sides():
    rng = random.Random(1)
    for wires, masks, cut in (random_identity(rng) for _ in range(40)):
        if masks:
            sides = Sides(wires, tuple(masks[:cut]), tuple(masks[cut:]))
            search = Search(start := hidden(sides.dearer, wires, rng))
            search.replace_sides([Patterns("random", (), sides=lambda fits, s=sides: [s])])
            assert len(start) - len(search.best) >= sides.gain, sides


@pytest.mark.parametrize("match", ["parities", "wires"])
def test_sizes_need_not_be_listed(match):
    setting, rng = setting_with(ALL_PAIRS), random.Random(2)
    for sides in list(setting.library.patterns("all-pairs").sides(lambda s: s.wires < 13))[6:]:
        assert fires(setting, "all-pairs", sides, rng, match), sides.wires


def test_a_side_on_63_wires_is_found():
    setting = setting_with()
    *_, widest = setting.library.patterns("shared-control").sides(lambda sides: True)
    assert widest.wires == 63
    assert fires(setting, "shared-control", widest, random.Random(3))


@pytest.mark.parametrize("seed", range(5))
def test_greedy_fires_with_every_seed(seed):
    (instance,) = load_library(None, [ALL_PAIRS + "sizes: {n: [7]}"])["all-pairs"].instances()
    left = [m for m in instance.odd if (m >> 1).bit_count() in (0, 2)]
    search = Search(PhasePolynomial.of(8, left), setting_with(ALL_PAIRS), seed=seed)
    Greedy(("all-pairs",)).run(search)
    assert (len(left), len(search.best)) == (43, 15)
