name: four-wire-nest
doc: >
  T gadgets on all 15 parities of four wires cancel. It helps when 8 or more of them are present.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
tags: [paper]
wires: S[4]
identity: use spider-nest(S)
