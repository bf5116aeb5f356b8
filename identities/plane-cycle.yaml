name: plane-cycle
doc: >
  Take an even number of parities that add up to zero: here 0, the wires of S, and their sum. The
  T gadgets on all their shifts by a, b and a + b cancel. It helps in adders and comparators, where
  many Toffoli gates have one or two factors in common.
source: >
  Found by phage identities discover on adders and other arithmetic, where the sizes n = 4 and n = 6
  were the identities used most after the four-wire nest, which is n = 2.
wires: a, b, S[n]
where: n >= 2 and n % 2 == 0
sizes: {n: [4, 6]}
identity: |
  each U[k] in a + b:
    each s in S: gadget(U + s; (-1)^k * pi/4)
    gadget(U + S; -(-1)^k * pi/4)
    gadget(U; -(n-1) * (-1)^k * pi/4)
