"""The public API for plugins. The built-in strategies import nothing else from phage."""

from phage import cubic
from phage.errors import InputError
from phage.events import Event, Observer
from phage.hooks import hookimpl
from phage.identities.instance import Instance
from phage.kernels import (
    ONE,
    ZERO,
    Array,
    bit_mask,
    flip_bit,
    has_bit,
    kernel,
    lean_subkernel,
    lowest_bit,
    mix,
    popcount,
    random_below,
    random_word,
    row_hash,
    rows_equal,
    subkernel,
    widened,
    xor_row,
)
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.search.search import Search
from phage.search.strategy import Strategy, option
from phage.tactics import ParityWalk, WireSweep, acting_identities
from phage.tactics.moves import FEWEST_REDUCIBLE, Move, Proposal, Tactic, Tally
from phage.translate import MOVEH, PAULI, Arrangement, Translation

__all__ = [
    "FEWEST_REDUCIBLE",
    "MOVEH",
    "ONE",
    "PAULI",
    "ZERO",
    "Arrangement",
    "Array",
    "CubicForm",
    "Event",
    "InputError",
    "Instance",
    "Move",
    "Observer",
    "ParityWalk",
    "PhasePolynomial",
    "Proposal",
    "Search",
    "Strategy",
    "Tactic",
    "Tally",
    "Translation",
    "WireSweep",
    "acting_identities",
    "bit_mask",
    "bits",
    "cubic",
    "flip_bit",
    "has_bit",
    "hookimpl",
    "is_clifford",
    "kernel",
    "lean_subkernel",
    "lowest_bit",
    "mix",
    "option",
    "popcount",
    "random_below",
    "random_word",
    "row_hash",
    "rows_equal",
    "subkernel",
    "widened",
    "xor_row",
]
