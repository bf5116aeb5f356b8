name: field-4
doc: >
  A product in GF(4), here modulo x^2 + x + 1, takes 17 T gadgets. It serves for every residue of
  degree 2 in a larger product.
source: >
  Found by search. The product is invariant under SL(3, 4) and the Frobenius map. For random small
  subgroups, information-set decoding looked for the lightest union of orbits of parities that has
  its signature.
tags: [scheme]
wires: a0, a1, b0, b1, c0, c1
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a1, b0, c1)
  ccz(a1, b1, c0 + c1)
right: |
  gadget(a1; pi/4)
  gadget(b1; pi/4)
  gadget(a0 + a1; pi/4)
  gadget(a1 + b0; pi/4)
  gadget(a0 + c0; pi/4)
  gadget(a0 + c1; pi/4)
  gadget(b0 + c1; pi/4)
  gadget(a0 + b0 + c0; pi/4)
  gadget(a1 + b1 + c0; pi/4)
  gadget(a0 + b1 + c1; pi/4)
  gadget(b0 + b1 + c1; pi/4)
  gadget(a0 + c0 + c1; pi/4)
  gadget(a0 + a1 + b0 + b1; pi/4)
  gadget(a1 + b0 + b1 + c0; pi/4)
  gadget(a0 + a1 + b0 + c0 + c1; pi/4)
  gadget(a0 + a1 + b1 + c0 + c1; pi/4)
  gadget(a0 + b0 + b1 + c0 + c1; pi/4)
  gadget(a0 + c0 + c1; pi/2)
  gadget(c0 + c1; pi/2)
  cz(c1, a1)
  gadget(a0 + c0 + c1; pi)
