wires: S[n]
where: n >= 1
identity: gadget(S; 2*pi*(n^2 + 3*n + 2)/(n + 1))

#> 3: undecided is undecided: an angle is divided by a size, and no small size refutes it
