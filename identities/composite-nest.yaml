name: composite-nest
doc: >
  The nest on n + 1 wires divided by the nest on n of them. Its T-count grows as n^2, not n^3, so it
  helps on wider gadgets than the nest does, when many of the small gadgets share the wire r.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
wires: r, S[n]
where: n >= 4
sizes: {n: [4, 5]}
identity: |
  use spider-nest(S + r)
  use spider-nest(S)^-1
