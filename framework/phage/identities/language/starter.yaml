# An identity for phage. As it stands it is true; edit it, and run
#   phage identities check FILE
#   phage optimize CIRCUIT --strategy nests --identities FILE
# `phage identities schema` prints a JSON Schema for your editor.
version: 1
# Without a `name`, the identity is named after this file.
doc: Say here what it does and when it helps.

# Single wires (r) and sets of symbolic size (S[n]) or fixed size (S[4]).
wires: r, S[n]

# The sizes for which it is claimed. It is proved for all of them.
where: n >= 3

# A whole side is sought at every size that fits. At these, parts of it are matched too.
sizes: {n: [3, 4]}

# A claim that holds only on some basis states names them, as in
# given: t = a*b

# Statements whose product is the identity operator, up to a global phase.
# For two equal products, write `left:` and `right:` instead.
#   gadget(a + b; pi/4)       the phase pi/4 where the parity a + b is 1
#   ccz(a, b, c + d)          also cs, cz and cphase(a, b; angle)
#   gadget(a*b + 1; pi/2)     products and constants may stand in a parity
#   each a, b in S: ...       once for each unordered pair
#   each a, b in zip(A, B): ...   two sets of one size, in step
#   use spider-nest(S)^-1     another identity, here inverted
identity: |
  each a, b in S: ccz(r, a, b)
  gadget(r; (n-1)*pi/4)
  gadget(S; -pi/4)
  gadget(r + S; pi/4)
  each a in S: gadget(a; pi/4)
  each a in S: gadget(r + a; -pi/4)
