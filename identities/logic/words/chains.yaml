name: comparator
doc: >
  From the lowest bit up, a pair that differs decides, and an equal one passes the verdict on.
  That is a majority, so two words of n bits are compared in n ANDs.
wires: A[n], B[n], tie
left: less = holds(A < B + tie)
right: |
  less = tie
  each a, b in zip(A, B): less = (a + less + 1)*(b + less) + less
---
name: running-or
doc: >
  With negations this is any list of conditions of which the first that holds decides, such as a
  comparison with a constant. Each takes one AND.
wires: A[n], first
left: some = holds(count(A) + first > 0)
right: |
  some = first
  each a in zip(A): some = some + a*(some + 1)
---
name: last-chosen
doc: The value of the last choice that is made, or else the default, in one AND for each choice.
wires: S[n], A[n], default
left: |
  y = default
  each s, a in zip(S, A): y = s*a + (s + 1)*y
right: |
  y = default
  each s, a in zip(S, A): y = y + s*(a + y)
---
name: priority-chain
doc: >
  Only the first 1 of a set is kept, in n − 1 ANDs. Whatever depends only on its place, such as the
  bits of a priority encoder, is then a sum of the outputs.
wires: A[n]
left: |
  let none = 1
  each a in zip(A):
    First = a*none
    let none = none*(a + 1)
right: |
  let seen = 0
  each a in zip(A):
    First = a*(seen + 1)
    let seen = seen + First
