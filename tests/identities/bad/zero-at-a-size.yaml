wires: S[n]
sizes: {n: [3]}
identity: gadget(S; pi/(n-3))

#> 3:11: division by zero at n = 3
