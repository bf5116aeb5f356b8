name: shared-control
doc: >
  k CCZs with a common control take 4k + 3 T gadgets. Each is shifted by all the factors before it,
  so that it meets its neighbour in two gadgets. It helps in controlled swaps and inner products.
source: Campbell and Howard, arXiv:1606.01904
wires: c, A[k], B[k]
where: k >= 1
left: |
  each a, b in zip(A, B): ccz(a, b, c)
right: |
  each a, b in zip(A, B):
    gadget(before(a) + before(b) + a; pi/4)
    gadget(before(a) + before(b) + b; pi/4)
    gadget(before(a) + before(b) + a + c; -pi/4)
    gadget(before(a) + before(b) + b + c; -pi/4)
    gadget(before(a) + before(b); -pi/2)
    gadget(before(a) + before(b) + c; pi/2)
  gadget(c; -pi/4)
  gadget(A + B; -pi/4)
  gadget(A + B + c; pi/4)
