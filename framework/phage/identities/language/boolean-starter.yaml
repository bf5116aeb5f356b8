# A Boolean identity for phage. As it stands it is true; edit it, and run
#   phage identities check FILE
#   phage optimize CIRCUIT --identities FILE
# Without a `name`, the identity is named after this file.
doc: Say here what it computes and when it helps.

# Single wires (a), and sets of a fixed size (S[4]) or of any size (S[n]).
wires: a, b, c

# A claim that holds only on some inputs names them, as in
# given: a*b = 0

# Each line defines a bit. + is XOR, * is AND, and + 1 negates.
# The names that both sides define are the outputs. Any other is a side's own.
left: |
  most = a*b + b*c + a*c
  every = a*b*c
right: |
  u = a + c
  most = u*(b + c) + c
  every = most*(u + b)
