name: spider-nest
doc: >
  A gadget on n wires equals gadgets on at most three. It helps when over half of the T gadgets
  on four or five wires, or on as many parities, are already in the circuit.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
wires: S[n]
where: n >= 4
sizes: {n: [4, 5]}
identity: |
  each a in S:       gadget(a; (n-2)*(n-3)*pi/8)
  each a, b in S:    gadget(a + b; -(n-3)*pi/4)
  each a, b, c in S: gadget(a + b + c; pi/4)
  gadget(S; -pi/4)
