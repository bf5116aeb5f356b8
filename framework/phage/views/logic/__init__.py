"""The logic view: a circuit as a network of ANDs of sums, with the other gates between them.

circuit ─ classical ─> circuit ─ lift ─> Network ─ schedule ─> Schedule ─ lower ─> Tape
                          └─ Products.of ─> arrays
"""

from phage.views.logic.builder import Builder, Rebuilder, split_product
from phage.views.logic.erasures import Schedule, recoverable, schedule
from phage.views.logic.lifting import Follower, lift
from phage.views.logic.lowering import AndWriter, lower
from phage.views.logic.network import (
    FALSE,
    TRUE,
    And,
    Form,
    Gate,
    Hint,
    Network,
    Node,
    Pair,
    Phase,
    Relation,
    Sign,
    as_form,
    as_mask,
    needs,
    total,
)
from phage.views.logic.peepholes import in_place, with_sixes
from phage.views.logic.products import Products, toffolis
from phage.views.logic.prover import Prover
from phage.views.logic.qubits import TooMuchWorkError
from phage.views.logic.recognition import classical, has_toffolis
from phage.views.logic.tape import ONE, Tape
from phage.views.logic.twins import MOST_FOR_TWIN, Twin, twin

__all__ = [
    "FALSE",
    "MOST_FOR_TWIN",
    "ONE",
    "TRUE",
    "And",
    "AndWriter",
    "Builder",
    "Follower",
    "Form",
    "Gate",
    "Hint",
    "Network",
    "Node",
    "Pair",
    "Phase",
    "Products",
    "Prover",
    "Rebuilder",
    "Relation",
    "Schedule",
    "Sign",
    "Tape",
    "TooMuchWorkError",
    "Twin",
    "as_form",
    "as_mask",
    "classical",
    "has_toffolis",
    "in_place",
    "lift",
    "lower",
    "needs",
    "recoverable",
    "schedule",
    "split_product",
    "toffolis",
    "total",
    "twin",
    "with_sixes",
]
