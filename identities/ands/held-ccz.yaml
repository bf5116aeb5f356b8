name: held-ccz
doc: >
  While t holds ab, every CCZ on a and b is a CZ on t.
tags: [rule]
wires: a, b, c, t
given: t = a*b
left: ccz(a, b, c)
right: cz(t, c)
