name: xor
wires: a, b
left: m = a^b
right: m = a + b
---
name: arithmetic-on-the-right
wires: A[2], B[2]
left: m = holds(A < B)
right: m = holds(B > A)
---
name: no-such-wire
wires: A[n]
left: m = A[0]
right: m = A[-1]
---
name: widths
wires: A[n]
left: Y = A
right: Y = [A, 0]
---
name: endless
wires: a
left: m = a
right: m = use endless(a)
---
name: never
wires: a, b
given: a = b, a = b + 1
left: m = a
right: m = 0
---
name: nowhere
wires: A[n]
where: n < 0
left: m = A
right: m = 0
---
name: two
wires: a
left: m = 2*a
right: m = 0
---
name: gadgets
wires: A[4]
left: m = A
right: m = use spider-nest(A)
---
name: loop-of-numbers
numbers: a
left: m = a // 2
right: m = a
#> 3:11: an XOR is written a + b
#> 9:18: wires count as numbers only in 'left' and 'given'; write the gates
#> 14:12: a set of 0 wires has no wire -1 (at n = 0)
#> 19:1: 'Y' has 0 wires on the left and 1 on the right (at n = 0)
#> 24:16: 'use' is nested more than 48 deep
#> 28:1: 'given' never holds, so nothing is claimed
#> 34:1: 'where' holds at no small size, so nothing can be checked
#> 40:11: a bit is 0 or 1, and this is 2
#> 46:16: 'spider-nest' is between gadgets, and this one is not
#> 50:11: an identity without wires has only lines 'name = ...', with + - * and small powers
