"""Circuits to try phage on, in any size."""

from __future__ import annotations

from collections.abc import Callable
from inspect import signature

from phage.circuit import Circuit
from phage.errors import InputError, suggest
from phage.generate import families, rotations, tables

__all__ = ["FAMILIES", "generate"]


def _netlist(size: int, *, seed: int = 0) -> Circuit:
    from phage.generate.programs import random_program  # it loads Numba

    return random_program(size, seed)


FAMILIES: dict[str, Callable[..., Circuit]] = {
    "gf": families.gf_multiplier,
    "toffoli": families.toffoli_ladder,
    "adder": families.ripple_adder,
    "lookup": tables.table_lookup,
    "netlist": _netlist,
    "random": families.random_clifford_t,
    "qft": rotations.fourier_transform,
    "ising": rotations.ising_evolution,
}


def generate(family: str, size: int, **options: object) -> Circuit:
    """One circuit of a family.

    `gf` takes `modulus`, `lookup` takes `width` and `seed`, `random` takes `gates` and `seed`,
    `netlist` takes `seed`, and `ising` takes `steps`.
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family '{family}'{suggest(family, FAMILIES)}")
    known = list(signature(FAMILIES[family]).parameters)[1:]
    for name in options:
        if name not in known:
            raise InputError(f"the family '{family}' has no option '{name}'{suggest(name, known)}")
    if size < 1:
        raise InputError(f"the size must be at least 1, not {size}")
    return FAMILIES[family](size, **options)
