name: Which routes win, for the shipped policy
doc: The default table runs with its thresholds off, so that every row that can apply is seen.
train:
  - {generate: gf, size: [2, 3, 4, 5, 6]}
  - {generate: adder, size: [2, 3, 4, 6, 8, 12, 16]}
  - {generate: toffoli, size: [3, 4, 5, 7, 10, 14]}
  - {generate: lookup, size: [4, 8, 16], width: [2, 4]}
  - {generate: random, size: [4, 6, 9, 12], seed: [0, 1, 2]}
  - {generate: random, size: [5, 8], gates: 600}
passes: {name: every route, passes: "auto(small=3000, few=1000)"}
ancillas: [0, 4, any]
verify: false
