name: first
wires: a
identity: use second(a)
---
name: second
wires: a
identity: use first(a)

#> 7:15: an identity cannot reuse itself: first -> second -> first
