name: five-terms
doc: >
  A product of two polynomials of five terms takes 13 CCZs, not 25.
source: >
  Found by trying every set of products l(a)·l(b), with l a parity.
tags: [scheme]
wires: a0, a1, a2, a3, a4, b0, b1, b2, b3, b4, c0, c1, c2, c3, c4, c5, c6, c7, c8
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
  ccz(a1, b4, c5)
  ccz(a2, b0, c2)
  ccz(a2, b1, c3)
  ccz(a2, b2, c4)
  ccz(a2, b3, c5)
  ccz(a2, b4, c6)
  ccz(a3, b0, c3)
  ccz(a3, b1, c4)
  ccz(a3, b2, c5)
  ccz(a3, b3, c6)
  ccz(a3, b4, c7)
  ccz(a4, b0, c4)
  ccz(a4, b1, c5)
  ccz(a4, b2, c6)
  ccz(a4, b3, c7)
  ccz(a4, b4, c8)
right: |
  ccz(a0, b0, c0 + c1 + c2 + c5)
  ccz(a1, b1, c1 + c2 + c3 + c5)
  ccz(a2, b2, c2 + c3 + c5 + c6)
  ccz(a3, b3, c3 + c5 + c6 + c7)
  ccz(a4, b4, c3 + c6 + c7 + c8)
  ccz(a0 + a1, b0 + b1, c1 + c5)
  ccz(a0 + a2, b0 + b2, c2 + c4)
  ccz(a2 + a4, b2 + b4, c4 + c6)
  ccz(a3 + a4, b3 + b4, c3 + c7)
  ccz(a1 + a2 + a3, b1 + b2 + b3, c3 + c5)
  ccz(a0 + a1 + a2 + a4, b0 + b1 + b2 + b4, c3 + c4)
  ccz(a0 + a2 + a3 + a4, b0 + b2 + b3 + b4, c4 + c5)
  ccz(a0 + a1 + a2 + a3 + a4, b0 + b1 + b2 + b3 + b4, c3 + c4 + c5)
