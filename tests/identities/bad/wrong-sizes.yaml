wires: S[n], T[m]
sizes: {n: [1000000], k: 2}
identity: gadget(S + T; 2*pi)

#> 2:8: 'sizes' has no values for 'm'
#> 2:13: a size to compile at is a whole number up to 64
#> 2:23: unknown size 'k'; choose from m, n
