name: ccz-share-two
doc: >
  Two CCZs that share two parities are one CCZ. It helps when Toffoli gates have the same controls.
source: The distributive law, ab(c + d) = abc + abd
wires: a, b, c, d
left: |
  ccz(a, b, c)
  ccz(a, b, d)
right: ccz(a, b, c + d)
