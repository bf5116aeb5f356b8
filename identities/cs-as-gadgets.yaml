name: cs-as-gadgets
doc: >
  A controlled S is three T gadgets. It helps by opening the gate to fusion and to the nests.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
role: open-cs
wires: a, b
left: cs(a, b)
right: |
  gadget(a; pi/4)
  gadget(b; pi/4)
  gadget(a + b; -pi/4)
