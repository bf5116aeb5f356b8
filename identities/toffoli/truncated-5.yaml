name: truncated-5
doc: >
  A product modulo x^5 takes 11 CCZs, not 15.
source: >
  Found by trying sets of products l(a)·l(b), with l a parity, sparsest first.
tags: [scheme]
wires: a0, a1, a2, a3, a4, b0, b1, b2, b3, b4, c0, c1, c2, c3, c4
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a0, b2, c2)
  ccz(a0, b3, c3)
  ccz(a0, b4, c4)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
  ccz(a1, b2, c3)
  ccz(a1, b3, c4)
  ccz(a2, b0, c2)
  ccz(a2, b1, c3)
  ccz(a2, b2, c4)
  ccz(a3, b0, c3)
  ccz(a3, b1, c4)
  ccz(a4, b0, c4)
right: |
  ccz(a0, b0, c0 + c1 + c2 + c3 + c4)
  ccz(a1, b1, c1 + c2 + c3 + c4)
  ccz(a2, b2, c2 + c3 + c4)
  ccz(a3, b3, c3 + c4)
  ccz(a4, b4, c4)
  ccz(a0 + a1, b0 + b1, c1)
  ccz(a0 + a2, b0 + b2, c2)
  ccz(a1 + a2, b1 + b2, c3)
  ccz(a0 + a3, b0 + b3, c3)
  ccz(a1 + a3, b1 + b3, c4)
  ccz(a0 + a4, b0 + b4, c4)
