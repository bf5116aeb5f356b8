name: ccz-share-one
doc: >
  Two CCZs that share a parity take 11 T gadgets: shifted by b, the second meets the first in two.
  It helps when Toffoli gates share a control or a target.
source: Derived from the four-wire nest, by which a CCZ's gadgets may be shifted by any parity
wires: a, b, c, d, e
left: |
  ccz(a, b, c)
  ccz(a, d, e)
right: |
  ccz(a, b, c)
  each U[k] in a + d + e: gadget(b + U; -(-1)^k * pi/4)
