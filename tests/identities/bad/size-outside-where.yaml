wires: S[n]
where: n >= 4
sizes: {n: [3, 4]}
identity: use spider-nest(S)

#> 3:13: 'where' does not allow n = 3
