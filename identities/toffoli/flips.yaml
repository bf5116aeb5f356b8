name: ccz-flip
doc: Two CCZs with a common factor can trade parts of their other factors.
source: The flip of a flip graph (Khoruzhii, Gelß and Pokutta, arXiv:2602.15285).
tags: [flip]
wires: a, b, c, d, e
left: |
  ccz(a, b, c)
  ccz(a, d, e)
right: |
  ccz(a, b + d, c)
  ccz(a, d, c + e)
---
name: ccz-plus
doc: Any two CCZs are three with common factors, which gets a walk of flips out of a dead end.
source: Split the second CCZ as ccz(a, e, f)·ccz(a + d, e, f), and flip with the first.
tags: [flip]
wires: a, b, c, d, e, f
left: |
  ccz(a, b, c)
  ccz(d, e, f)
right: |
  ccz(a, b + e, c)
  ccz(a, e, c + f)
  ccz(a + d, e, f)
