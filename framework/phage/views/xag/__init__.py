"""Boolean functions as a network of two-input ANDs and XORs, on which the search on logic runs."""

from phage.errors import NoRoomError
from phage.views.xag.cuts import Cuts, cuts
from phage.views.xag.finding import OracleStretch, oracle_stretches
from phage.views.xag.forms import as_forms, of_forms
from phage.views.xag.moves import Move, Rewrite, renamed
from phage.views.xag.network import AND, INPUT, XOR, Builder, Xag, integers
from phage.views.xag.oracles import Oracle
from phage.views.xag.plain import cone, evaluated, is_quadratic, tabulated
from phage.views.xag.rebuilding import SCRATCH_PER_NODE, copy_cones, rebuilt, swept
from phage.views.xag.regions import Region, regions, whole
from phage.views.xag.simulation import (
    MOST_TABULATED,
    evaluate,
    negation,
    simulate,
    truth_tables,
    values_of,
    variables,
)
from phage.views.xag.structure import (
    Fanouts,
    collect_free_cone,
    fanouts,
    free_cone,
    heights,
    levels,
    references,
)

__all__ = [
    "AND",
    "INPUT",
    "MOST_TABULATED",
    "SCRATCH_PER_NODE",
    "XOR",
    "Builder",
    "Cuts",
    "Fanouts",
    "Move",
    "NoRoomError",
    "Oracle",
    "OracleStretch",
    "Region",
    "Rewrite",
    "Xag",
    "as_forms",
    "collect_free_cone",
    "cone",
    "copy_cones",
    "cuts",
    "evaluate",
    "evaluated",
    "fanouts",
    "free_cone",
    "heights",
    "integers",
    "is_quadratic",
    "levels",
    "negation",
    "of_forms",
    "oracle_stretches",
    "rebuilt",
    "references",
    "regions",
    "renamed",
    "simulate",
    "swept",
    "tabulated",
    "truth_tables",
    "values_of",
    "variables",
    "whole",
]
