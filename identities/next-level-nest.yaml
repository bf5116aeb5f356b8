name: next-level-nest
doc: >
  The nest one level up the Clifford hierarchy: a pi/8 gadget on n wires equals gadgets on at most
  four. It helps to reason about circuits with square roots of T; the search acts only on T gadgets.
source: Derived as the spider nest is, by matching the monomials of degree four or less
wires: S[n]
where: n >= 5
sizes: {n: [5]}
identity: |
  each a in S:          gadget(a; -(n-2)*(n-3)*(n-4)*pi/48)
  each a, b in S:       gadget(a + b; (n-3)*(n-4)*pi/16)
  each a, b, c in S:    gadget(a + b + c; -(n-4)*pi/8)
  each a, b, c, d in S: gadget(a + b + c + d; pi/8)
  gadget(S; -pi/8)
