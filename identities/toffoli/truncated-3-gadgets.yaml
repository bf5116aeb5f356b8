name: truncated-3-gadgets
doc: >
  A product modulo x^3 takes 25 T gadgets. It serves for a triple residue at 0, 1 or infinity in a
  larger product.
source: >
  Found by search: many descents by `todd` from rebuilt products, each shaken by random four-wire
  nests and repeated.
tags: [scheme]
wires: a0, a1, a2, b0, b1, b2, c0, c1, c2
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a0, b2, c2)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
  ccz(a2, b0, c2)
right: |
  gadget(b1; pi/4)
  gadget(c1; pi/4)
  gadget(a1 + b0; pi/4)
  gadget(a1 + c0; pi/4)
  gadget(b1 + c1; pi/4)
  gadget(a1 + c2; pi/4)
  gadget(a0 + a1 + b1; pi/4)
  gadget(a0 + a1 + b2; pi/4)
  gadget(a1 + b0 + b2; pi/4)
  gadget(a0 + a1 + c0; pi/4)
  gadget(a1 + b0 + c0; pi/4)
  gadget(a0 + b0 + c1; pi/4)
  gadget(a0 + b1 + c1; pi/4)
  gadget(a2 + b2 + c1; pi/4)
  gadget(a0 + b0 + c2; pi/4)
  gadget(a0 + b1 + c2; pi/4)
  gadget(a0 + a1 + b0 + c0; pi/4)
  gadget(a2 + b0 + b2 + c1; pi/4)
  gadget(a0 + a1 + b1 + c2; pi/4)
  gadget(a0 + a1 + b2 + c2; pi/4)
  gadget(a1 + b0 + b2 + c2; pi/4)
  gadget(a0 + a1 + c1 + c2; pi/4)
  gadget(a2 + b2 + c1 + c2; pi/4)
  gadget(a0 + a1 + b0 + c1 + c2; pi/4)
  gadget(a2 + b0 + b2 + c1 + c2; pi/4)
  gadget(a1 + b1 + c1; pi/2)
  gadget(a1 + a2 + b0 + c0; pi/2)
  gadget(a1 + a2 + c0 + c2; pi/2)
  cz(c2, a0 + b1 + c0)
  cz(a0, b2 + c0)
  gadget(a0 + a1 + b0 + c1 + c2; pi)
