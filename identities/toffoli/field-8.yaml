name: field-8
doc: >
  A product in GF(8), here modulo x^3 + x + 1, takes 29 T gadgets. It serves for every residue of
  degree 3 in a larger product.
source: >
  Found by search. The product is invariant under SL(3, 8) and the Frobenius map. For random small
  subgroups, information-set decoding looked for the lightest union of orbits of parities that has
  its signature.
tags: [scheme]
wires: a0, a1, a2, b0, b1, b2, c0, c1, c2
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a0, b2, c2)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
  ccz(a1, b2, c0 + c1)
  ccz(a2, b0, c2)
  ccz(a2, b1, c0 + c1)
  ccz(a2, b2, c1 + c2)
right: |
  gadget(b1 + b2; pi/4)
  gadget(a0 + c2; pi/4)
  gadget(a0 + a1 + b0; pi/4)
  gadget(a0 + a2 + b1; pi/4)
  gadget(a0 + a1 + b2; pi/4)
  gadget(a0 + b0 + c1; pi/4)
  gadget(a0 + b1 + c1; pi/4)
  gadget(a0 + b0 + c2; pi/4)
  gadget(b1 + c0 + c2; pi/4)
  gadget(a0 + a2 + b0 + b1; pi/4)
  gadget(a1 + b0 + b2 + c1; pi/4)
  gadget(a1 + b1 + b2 + c1; pi/4)
  gadget(a1 + b2 + c0 + c1; pi/4)
  gadget(a0 + a2 + b0 + c2; pi/4)
  gadget(a2 + b0 + b1 + c2; pi/4)
  gadget(a0 + a2 + b2 + c2; pi/4)
  gadget(a2 + b0 + c0 + c2; pi/4)
  gadget(b1 + b2 + c0 + c2; pi/4)
  gadget(a0 + a1 + a2 + b0 + b2; pi/4)
  gadget(a0 + a1 + b0 + c0 + c1; pi/4)
  gadget(a0 + a2 + b1 + c0 + c1; pi/4)
  gadget(a0 + a2 + b2 + c0 + c1; pi/4)
  gadget(a1 + b0 + b2 + c0 + c1; pi/4)
  gadget(a2 + b0 + b1 + b2 + c2; pi/4)
  gadget(a0 + a1 + a2 + b0 + b1 + b2; pi/4)
  gadget(a0 + a1 + b1 + b2 + c0 + c1; pi/4)
  gadget(a1 + a2 + b0 + b2 + c0 + c2; pi/4)
  gadget(a2 + b0 + b1 + b2 + c0 + c2; pi/4)
  gadget(a1 + a2 + b0 + b1 + b2 + c0 + c2; pi/4)
  gadget(a2 + b0 + c0 + c1; pi/2)
  gadget(b0 + b1 + c1; pi/2)
  gadget(a1 + b1 + c0 + c2; pi/2)
  gadget(b2 + c2; pi/2)
  gadget(a0 + a1 + b1 + c1; pi/2)
  gadget(a0 + b2; pi/2)
  cz(b2, a1 + c1)
  gadget(a0 + b0 + b1 + b2; pi)
