name: class-0-1
doc: An affine class that takes 0 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b
left: y = a + b
right: y = a + b
---
name: class-1-1
doc: An affine class that takes 1 AND.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b
left: y = a*b
right: y = a*b
---
name: class-2-1
doc: An affine class that takes 2 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c
left: y = a*b*c
right: y = c*a*b
---
name: class-2-2
doc: An affine class that takes 2 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d
left: y = a*d + b*c
right: y = a*d + b*c
---
name: class-2-3
doc: An affine class that takes 2 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d
left: y = a*b*d + a*c
right: y = a*(c + b*d)
---
name: class-3-1
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d
left: y = a*b*c*d + a*b*c + a*b*d + a*b
right: y = a*b*(c + 1)*(b + d)
---
name: class-3-2
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d
left: y = a*b*c*d + b*c*d + a*d + d
right: |
  t1 = (a + 1)*d
  y = t1*(b*c + t1)
---
name: class-3-3
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d
left: y = a*b*c*d + b*c*d + a*d + b*c + c + d
right: y = (b*c + 1)*(c + (a + 1)*d)
---
name: class-3-4
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*c*e + b*d + c*e + d + e
right: y = e*((a + 1)*c + 1) + (b + 1)*d
---
name: class-3-5
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*e + a*b*e + a*c*d + b*c*e + a*c + a*d + b*e + c*d + a + d
right: y = (c + 1)*((a + 1)*(d + b*e + 1) + 1)
---
name: class-3-6
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*d*e + b*c*d*e + a*c + c
right: y = (c + d*b*e)*(a + c)
---
name: class-3-7
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*d + a*b*e + b*c*d + a*d + a*e + b*d + c*d + d
right: y = (b + 1)*(a*(d + e) + (c + 1)*d)
---
name: class-3-8
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*c*d*e + a*b*d + a*d*e + c*d*e + b*d + b*e + d*e + b
right: |
  t1 = (a + 1)*d
  y = (b + (c + 1)*t1)*(e + t1 + 1)
---
name: class-3-9
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*e + a*b*c + b*c*d + a*e + b*e + a + b + d + e + 1
right: y = (b*c + 1)*(d + (e + 1)*(a + b + 1))
---
name: class-3-10
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*e + a*c*d + a*c*e + b*c*e + b*d*e + c*d + c*e + d*e + d
right: |
  t1 = (a + 1)*c
  y = (d + t1)*((b + 1)*e + t1 + 1)
---
name: class-3-11
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*d*e + a*b*d + a*c*e + a*d*e + a*b + a*c + a*d + a*e + a
right: y = a*(b + (e + 1)*(c + (b + 1)*d + 1))
---
name: class-3-12
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*e + b*c + b*e + d*e + b + d
right: y = b*(c + a*e) + (e + 1)*(b + d)
---
name: class-3-13
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d + b*c*d*e + a*d*e + b*c*e + a*e + d*e + e
right: y = (a + b*c + 1)*(e + d*(a + e))
---
name: class-3-14
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*c*d*e + a*c*d + a*c + a*d + b*c + d*e
right: |
  t1 = d*(a + e)
  y = t1 + c*(b + a*(t1 + 1))
---
name: class-3-15
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*e + a*c*d + b*c*e + a*d + a*e + b*e + c*e + a + c + e
right: |
  t1 = (b + 1)*e
  y = t1 + (t1 + a*d + 1)*(a + c)
---
name: class-3-16
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*d*e + a*b*d + a*b*e + b*c*e + b*d*e + a*b + b*d + b*e + b
right: y = b*(c + (e + 1)*(c + (d + 1)*(a + b)))
---
name: class-3-17
doc: An affine class that takes 3 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*d*e + a*b*e + b*c*e + a*d + b*c + b*e + a
right: |
  t1 = a*(d + 1)
  y = t1 + b*(t1 + (e + 1)*(c + t1 + 1) + 1)
---
name: class-4-1
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*d*e
right: y = a*d*(e + b*c*(e + 1))
---
name: class-4-2
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*d*e + a*c*d*e + b*c*d*e + a*d*e + b*d*e + c*d*e + e
right: |
  t1 = (a + 1)*(c + 1)
  y = e*(e + d*(t1*(b + t1) + 1))
---
name: class-4-3
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*c*e + a*b*d + b*c*d + b*d + b
right: y = b*((a + d)*(d + c*(b + (d + 1)*(e + 1))) + 1)
---
name: class-4-4
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*c*e + a*b*d*e + a*c*d*e + b*c*d*e + a*b*c + a*b*d + a*b*e + a*c*d + a*c*e + a*d*e + b*c*d + b*c*e + b*d*e + c*d*e + a*b + a*c + a*d + a*e + b*c + b*d + b*e + c*d + c*e + d*e + a + c + d + e + 1
right: |
  t1 = (a + 1)*(b + (e + 1)*(c + 1)*(d + e + 1))
  y = t1 + b*(t1 + 1)
---
name: class-4-5
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*c*e + a*b*d*e + a*c*d*e + a*b*c + a*b*d + a*b*e + a*c*e + a*d*e + b*c*d + a*e + b*c + b*d + c*d + b + c + d + 1
right: |
  t1 = a*(e + 1)
  y = ((t1 + 1)*(t1 + a + b) + 1)*(b + (c + 1)*(d + 1))
---
name: class-4-6
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*e + c*d
right: |
  t1 = c*d
  t2 = a*(e + 1)
  t3 = (a + t2)*(b + t2)
  y = t3 + t1*(t1 + t3)
---
name: class-4-7
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*e + a*c*d + e
right: y = (b*(e + a + b) + 1)*(e + a*d*(a + c + 1))
---
name: class-4-8
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*c*d + b*d*e + c*d*e + a*e + c*d + c
right: y = c*((a + 1)*(a + d) + 1) + e*(a + d*(b + c))
---
name: class-4-9
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*e + a*d*e + c*d*e + a*b + b*c + c*e + d*e + b + c
right: y = c*(e + 1) + (b + e*(d + a*b))*(a + c + 1)
---
name: class-4-10
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*d*e + a*b*e + b*c*e + b*d*e + a*b + a*d + b*c + d*e
right: |
  t1 = d*(a + e)
  y = (t1 + b*(e + 1))*(b + (t1 + 1)*(a + c) + 1)
---
name: class-4-11
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d + a*b*c + a*b*d + b*c*d + c*d*e + a*b + b*d + b + c
right: |
  t1 = (a + 1)*(c + 1)
  t2 = t1*(d + t1)
  y = t2 + (c + t2)*(b + d*e + 1)
---
name: class-4-12
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*c + a*d*e + a*d + a*e + a
right: y = (b*(c + e) + 1)*(a + a*(b + (e + 1)*(b + d + 1) + 1))
---
name: class-4-13
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*b*c*e + a*c*d*e + a*b*c + a*b*d + a*b*e + a*c*d + a*c*e + b*d*e + a*b + a*c + a*d + d*e + a + e
right: y = (a + e)*(a + (a*c + 1)*(b + (b + 1)*(a + d + 1) + 1) + 1)
---
name: class-4-14
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*c + b*c + b*e + c*e + c
right: |
  t1 = a*c
  y = t1 + (c + e)*(t1*d*(b + t1 + 1) + b + c)
---
name: class-4-15
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*d*e + b*d*e + c*d*e + a*c + d*e + a + b
right: |
  t1 = d*e
  t2 = b*t1
  t3 = (t2 + 1)*(t1 + a + b)
  y = t3 + (b + t3)*(c + t2)
---
name: class-4-16
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = b*c*d*e + a*b*d + b*d*e + a*b + a*e + b*c + d*e + b
right: |
  t1 = b*(d + 1)
  y = (a + d)*(e + t1) + (c + 1)*(b + e*(b + t1))
---
name: class-4-17
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d + a*b*d + a*c*d + a*c*e + a*d*e + b*d*e + a*d + b*c + b*e + c*e + d*e + b
right: y = (a*(e + (b + 1)*d) + b + e)*(c + e*(d + e) + 1)
---
name: class-4-18
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*d*e + b*c*d*e + a*b*d + a*c*d + a*b + a*c + b*d + b*e + c*d + b + c
right: |
  t1 = b*e
  t2 = (a + 1)*(b + c)
  y = t1 + (d + t2)*(d + (t2 + 1)*(t1 + t2) + 1)
---
name: class-4-19
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*e + b*c*d*e + a*b*e + b*c*e + b*d*e + c*d*e + a*b + b*e + d*e + c + 1
right: y = (c + a*b + 1)*((d + 1)*(e + e*(b + c) + 1) + d + e)
---
name: class-4-20
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*d*e + a*c*d*e + a*c*e + a*d*e + b*c*d + c*d*e + a*c + a*d + d*e + a + d + e + 1
right: |
  t1 = (a + 1)*(d + e)
  y = (t1 + b*d + 1)*(c + (c + 1)*(t1 + a + e + 1))
---
name: class-4-21
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c + a*c*e + a*d*e + a*d + a*e + b*c + b*e + c*d + b + d
right: |
  t1 = a*e
  y = (d + a + c)*(d + t1) + b*(e + (a + 1)*(c + t1) + 1)
---
name: class-4-22
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*c*d*e + a*b*c + a*b*d + a*b*e + a*d*e + b*c*d + a*b + b*e + c*d + c*e + b + c
right: |
  t1 = c*d
  t2 = a*(e + c + d + 1)
  y = (t2 + b + c)*(e + (t1 + 1)*(t1 + t2 + 1))
---
name: class-4-23
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*e + a*b*d*e + a*c*e + a*d + c*e + c
right: |
  t1 = a*d
  t2 = c*(e + t1 + 1)
  y = t2 + (t2 + c + t1)*(e + (a + b)*(b + e) + 1)
---
name: class-4-24
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d + a*b*d*e + a*b*c + a*b*d + a*c*d + a*c*e + b*c*d + b*c*e + b*d*e + a*d + b*c + b*e + c*d + c*e + d*e + c + d + e + 1
right: |
  t1 = (b + 1)*(c + e + 1)
  t2 = a*(t1 + a + e + 1)
  y = t2 + (d + c*(a + t1) + 1)*(t2 + b + t1)
---
name: class-4-25
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*c*d + a*c*d*e + b*c*d*e + a*b*e + a*c*d + a*c*e + b*c*d + b*c*e + a*d + a*e + b*c + b*e + c*d + c + e
right: |
  t1 = c*(d + b + c)
  t2 = (c + d)*(t1 + a + c)
  y = t2 + ((a + 1)*(b + e) + t1)*(t2 + e + t1)
---
name: class-4-26
doc: An affine class that takes 4 ANDs.
source: Found by `phage identities discover --classes 5 --seed 0`.
wires: a, b, c, d, e
left: y = a*b*c*d*e + a*b*d*e + b*c*d*e + a*b*e + a*c*e + b*c*d + b*c*e + c*d*e + a*b + a*d + b*c + b*d + b*e + b + c + d
right: |
  t1 = (e + 1)*(b + c)
  t2 = (c + 1)*(t1 + a + d + 1)
  t3 = (b + t2 + 1)*(d + t2)
  y = (t3 + a + t2 + 1)*(d + t1 + 1) + t1 + t3
