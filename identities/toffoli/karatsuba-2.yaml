name: karatsuba-2
doc: >
  A product of two polynomials of two terms takes three CCZs, not four.
source: >
  Karatsuba's identity: the values at 0, 1 and infinity determine the product.
tags: [scheme]
wires: a0, a1, b0, b1, c0, c1, c2
left: |
  ccz(a0, b0, c0)
  ccz(a0, b1, c1)
  ccz(a1, b0, c1)
  ccz(a1, b1, c2)
right: |
  ccz(a0, b0, c0 + c1)
  ccz(a1, b1, c1 + c2)
  ccz(a0 + a1, b0 + b1, c1)
