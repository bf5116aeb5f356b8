name: all-pairs
doc: >
  CCZs from one wire to every pair of n others take at most 2n + 3 T gadgets. It helps in
  circuits that count ones.
wires: r, S[n]
where: n >= 3
sizes: {n: [6, 8]}
left: |
  each a, b in S: ccz(r, a, b)
right: |
  each a in S:
    gadget(a; -pi/4)
    gadget(r + a; pi/4)
  gadget(S; pi/4)
  gadget(r + S; -pi/4)
  gadget(r; -(n-1)*pi/4)
