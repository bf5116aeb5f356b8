name: truncated-3
doc: >
  A product modulo x^3 takes 5 CCZs, not 6.
source: >
  Found by trying every set of products l(a)·l(b), with l a parity.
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
  ccz(a0, b0, c0 + c1 + c2)
  ccz(a1, b1, c1 + c2)
  ccz(a2, b2, c2)
  ccz(a0 + a1, b0 + b1, c1)
  ccz(a0 + a2, b0 + b2, c2)
