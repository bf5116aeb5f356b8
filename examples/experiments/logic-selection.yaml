name: Which tactic to try on a netlist
doc: >
  Ways to choose among the same tactics, at equal work. The shipped policy saw none of these
  netlists. Give --circuits for others.
circuits: {generate: netlist, size: [300, 1000, 3000], seed: [100, 101, 102, 103]}
strategies:
  - {name: sweeps, strategy: "budget(sweeps(progress=0), work=$work)", options: &work {work: [2e8, 1e9]}}
  - name: fixed order
    strategy: budget(cycle(cuts, resubstitute, merge, relate, restructure, table, widen, reshape, refactor, words), work=$work)
    options: *work
  - name: two tactics
    strategy: budget(cycle(cuts, resubstitute), work=$work)
    options: *work
  - {name: random, strategy: "budget(random, work=$work)", options: *work}
  - {name: bandit, strategy: "budget(bandit(steps=100000), work=$work)", options: *work}
  - {name: beam, strategy: "budget(beam(patience=1000), work=$work)", options: *work}
  - {name: learned, strategy: "budget(learned, work=$work)", options: *work}
baseline: fixed order work=2e8
seeds: 5
verify: false
