wires: a, b, t
given: t = a*b + 1
left: cs(a, b)
right: gadget(t; pi/2)

#> 3: refuted-where-given is refuted: the basis state a = 0, b = 0, t = 1 is left with the phase pi, relative to a = 1, b = 1, t = 0
