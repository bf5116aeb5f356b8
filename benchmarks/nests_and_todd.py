"""How far `nests` ends above `todd`, with and without the identity that discovery found.

python benchmarks/nests_and_todd.py CIRCUIT...
"""

import sys
from pathlib import Path
from statistics import geometric_mean

import phage
from phage.identities import Library
from phage.plugin import PhasePolynomial, Search, Strategy
from phage.search.setting import Setting
from phage.translate import polynomial_of
from phage_strategies.nests import Nests
from phage_strategies.todd.strategies import Todd

DISCOVERED, SEEDS = "plane-cycle", range(3)


def t_counts(strategy: Strategy, library: Library, polynomial: PhasePolynomial) -> list[int]:
    setting = Setting()
    setting.library = library
    searches = [Search(polynomial, setting, seed=[seed, 0]) for seed in SEEDS]
    for search in searches:
        strategy.run(search)
    return [len(search.best) for search in searches]


def main(paths: list[str]) -> None:
    library = phage.load_identities()
    less = Library(identity for name, identity in library.items() if name != DISCOVERED)
    methods = {"todd": (Todd(), library), "without": (Nests(), less), "with": (Nests(), library)}
    rows = []
    for path in paths:
        polynomial = polynomial_of(phage.load(path))
        rows.append({name: t_counts(*method, polynomial) for name, method in methods.items()})
        print(Path(path).stem, rows[-1], flush=True)
    for name in ("without", "with"):
        means = (geometric_mean(r[name][seed] / r["todd"][seed] for r in rows) for seed in SEEDS)
        print(name, ", ".join(f"{mean - 1:.1%}" for mean in means))


if __name__ == "__main__":
    main(sys.argv[1:])
