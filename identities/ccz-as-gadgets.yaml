name: ccz-as-gadgets
doc: >
  A CCZ is seven T gadgets. It helps by opening a Toffoli gate to fusion and to the nests.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
wires: a, b, c
left: ccz(a, b, c)
right: |
  each x in a + b + c:    gadget(x; pi/4)
  each x, y in a + b + c: gadget(x + y; -pi/4)
  gadget(a + b + c; pi/4)
