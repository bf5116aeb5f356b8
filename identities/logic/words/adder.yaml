name: ripple-adder
doc: >
  A carry is a majority, which takes one AND, since ab + bc + ac = (a + c)(b + c) + c. So n bits
  are added in n ANDs. At n = 1 this is the full adder with which every sum of bits is rebuilt.
source: Boyar, Peralta and Pochuev, "On the multiplicative complexity of Boolean functions over the basis (∧, ⊕, 1)"
wires: A[n], B[n], cin
left: S = bits(A + B + cin, n + 1)
right: |
  c = cin
  each a, b in zip(A, B):
    s = a + b + c
    c = (a + c)*(b + c) + c
  S = [s, c]
