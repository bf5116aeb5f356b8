"""The public API for plugins. The built-in strategies and passes import nothing else from phage."""

from phage import cubic
from phage.circuit import (
    CODE,
    GATES,
    Angle,
    Circuit,
    CircuitBuilder,
    Condition,
    Counts,
    Detail,
    Layout,
    Operation,
    Register,
    expand,
    lower,
    rewrites,
    rows,
    stats,
    t_count,
)
from phage.circuit.gates import PHASE_GATES
from phage.errors import (
    InputError,
    InternalError,
    MissingExtraError,
    PluginError,
    Problem,
    blame,
    suggest,
)
from phage.events import Event, Observer
from phage.formats import Format
from phage.hooks import hookimpl
from phage.identities import Identity, Library
from phage.identities.and_gates import AndGates
from phage.identities.instance import Instance
from phage.identities.opening import beyond_t_gadgets, opened
from phage.identities.roles import Filler
from phage.identities.rule import Rule, Term
from phage.identities.tags import Tag
from phage.kernels import (
    ONE,
    ZERO,
    Array,
    bit_mask,
    flip_bit,
    has_bit,
    kernel,
    lean_kernel,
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
from phage.pipeline.accounts.attempt import Attempt
from phage.pipeline.accounts.ledger import Figure
from phage.pipeline.accounts.rows import RowReport
from phage.pipeline.blocks.assembly import Assembly
from phage.pipeline.blocks.searcher import Plan
from phage.pipeline.blocks.windows import Window, sections
from phage.pipeline.budget import Budget, caps_to_try
from phage.pipeline.context import Context, Guarantee, Pass
from phage.pipeline.machine import Machine
from phage.pipeline.objective import ROTATION_PRICE, Objective, Price
from phage.polynomial import CubicForm, PhasePolynomial, bits, is_clifford
from phage.registry.component import option
from phage.search.base import WrongViewError
from phage.search.logic import LogicSearch
from phage.search.policy import Policy
from phage.search.search import Search
from phage.search.strategy import Strategy
from phage.search.turns import Turn
from phage.support import gf2, gf2x, located_yaml, parsing, sat, yaml_fields
from phage.support.collector import without_collection
from phage.synthesis.cancel import cancel_pairs
from phage.tactics import ParityWalk, WireSweep, acting_identities, embedding
from phage.tactics.moves import FEWEST_REDUCIBLE, Credit, Move, Proposal, Tactic, Tally, apportioned
from phage.translate import MOVEH, PAULI, Arrangement, Translation
from phage.translate.merging.fold import fold
from phage.translate.pauli.gather import Grouping
from phage.views import logic, parities, paulis, stretches, xag

rungs = caps_to_try

__all__ = [
    "CODE",
    "FEWEST_REDUCIBLE",
    "GATES",
    "MOVEH",
    "ONE",
    "PAULI",
    "PHASE_GATES",
    "ROTATION_PRICE",
    "ZERO",
    "AndGates",
    "Angle",
    "Arrangement",
    "Array",
    "Assembly",
    "Attempt",
    "Budget",
    "Circuit",
    "CircuitBuilder",
    "Condition",
    "Context",
    "Counts",
    "Credit",
    "CubicForm",
    "Detail",
    "Event",
    "Figure",
    "Filler",
    "Format",
    "Grouping",
    "Guarantee",
    "Identity",
    "InputError",
    "Instance",
    "InternalError",
    "Layout",
    "Library",
    "LogicSearch",
    "Machine",
    "MissingExtraError",
    "Move",
    "Objective",
    "Observer",
    "Operation",
    "ParityWalk",
    "Pass",
    "PhasePolynomial",
    "Plan",
    "PluginError",
    "Policy",
    "Price",
    "Problem",
    "Proposal",
    "Register",
    "RowReport",
    "Rule",
    "Search",
    "Strategy",
    "Tactic",
    "Tag",
    "Tally",
    "Term",
    "Translation",
    "Turn",
    "Window",
    "WireSweep",
    "WrongViewError",
    "acting_identities",
    "apportioned",
    "beyond_t_gadgets",
    "bit_mask",
    "bits",
    "blame",
    "cancel_pairs",
    "caps_to_try",
    "cubic",
    "embedding",
    "expand",
    "flip_bit",
    "fold",
    "gf2",
    "gf2x",
    "has_bit",
    "hookimpl",
    "is_clifford",
    "kernel",
    "lean_kernel",
    "lean_subkernel",
    "located_yaml",
    "logic",
    "lower",
    "lowest_bit",
    "mix",
    "opened",
    "option",
    "parities",
    "parsing",
    "paulis",
    "popcount",
    "random_below",
    "random_word",
    "rewrites",
    "row_hash",
    "rows",
    "rows_equal",
    "rungs",
    "sat",
    "sections",
    "stats",
    "stretches",
    "subkernel",
    "suggest",
    "t_count",
    "widened",
    "without_collection",
    "xag",
    "xor_row",
    "yaml_fields",
]
