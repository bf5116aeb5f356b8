name: truncated-4
doc: >
  A product modulo x^4 takes 8 CCZs, not 10.
source: >
  Found by trying every set of products l(a)·l(b), with l a parity.
tags: [scheme]
wires: a0, a1, a2, a3, b0, b1, b2, b3, c0, c1, c2, c3
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a0, b2, c2)
  ccz(a0, b3, c3)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
  ccz(a1, b2, c3)
  ccz(a2, b0, c2)
  ccz(a2, b1, c3)
  ccz(a3, b0, c3)
right: |
  ccz(a0, b0, c0 + c1 + c2 + c3)
  ccz(a1, b1, c1 + c2 + c3)
  ccz(a2, b2, c2 + c3)
  ccz(a3, b3, c3)
  ccz(a0 + a1, b0 + b1, c1)
  ccz(a0 + a2, b0 + b2, c2)
  ccz(a1 + a2, b1 + b2, c3)
  ccz(a0 + a3, b0 + b3, c3)
