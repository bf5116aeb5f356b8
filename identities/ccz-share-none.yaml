name: ccz-share-none
doc: >
  Any two CCZs take 13 T gadgets: shifted by a, the second meets the first in one. It helps
  even when Toffoli gates have nothing in common, and brings k of them to 6k + 1.
source: Campbell and Howard, arXiv:1606.01904
wires: a, b, c, d, e, f
left: |
  ccz(a, b, c)
  ccz(d, e, f)
right: |
  ccz(a, b, c)
  each U[k] in d + e + f: gadget(a + U; -(-1)^k * pi/4)
