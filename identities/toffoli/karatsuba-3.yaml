name: karatsuba-3
doc: >
  A product of two polynomials of three terms takes six CCZs, not nine.
source: >
  Found by trying every set of products l(a)·l(b), with l a parity.
tags: [scheme]
wires: a0, a1, a2, b0, b1, b2, c0, c1, c2, c3, c4
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a0, b2, c2)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
  ccz(a1, b2, c3)
  ccz(a2, b0, c2)
  ccz(a2, b1, c3)
  ccz(a2, b2, c4)
right: |
  ccz(a0, b0, c0 + c1 + c2)
  ccz(a1, b1, c1 + c2 + c3)
  ccz(a2, b2, c2 + c3 + c4)
  ccz(a0 + a1, b0 + b1, c1)
  ccz(a0 + a2, b0 + b2, c2)
  ccz(a1 + a2, b1 + b2, c3)
