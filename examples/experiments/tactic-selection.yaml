name: Which tactic to try, and where
doc: >
  Six ways to place the same kind of identity, each stopped after the same work. The first two draw
  wires at random, as the paper does. The others look up gadgets that are present, and match on any
  parities.

circuits:
  - {generate: gf, size: [4, 5, 6, 8]}
  - {generate: adder, size: [3, 5, 8]}
  - {generate: toffoli, size: [5, 8, 12]}
  - {generate: random, size: [5, 8], gates: 240}

strategies:
  - name: uniform wires
    strategy: budget(repeat(paper(R=1000, passes=1), patience=1e9), work=$work)
    options: &equal {work: 2e8}
  - name: biased wires
    strategy: budget(repeat(paper(R=1000, passes=1, selection=biased), patience=1e9), work=$work)
    options: *equal
  # With so much exploration the bandit ignores gains, and gives every tactic the same work.
  - name: index, in turn
    strategy: budget(bandit(steps=1e9, tactics=$tactics, exploration=1e9), work=$work)
    options: &identities
      work: 2e8
      tactics:
        - [four-wire-nest, five-wire-nests, composite-nest, ccz-share-none, ccz-flip, ccz-plus]
  - name: index, bandit
    strategy: budget(bandit(steps=1e9, tactics=$tactics), work=$work)
    options: *identities
  - name: index, level walk
    strategy: budget(nests(steps=1e9, temperature=0), work=$work)
    options: *equal
  - name: index, warm walk
    strategy: budget(nests(steps=1e9), work=$work)
    options: *equal

# A budget holds for each block that is searched. With moveh, each of these circuits is one block.
translations: moveh
seeds: 3
baseline: uniform wires
