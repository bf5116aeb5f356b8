wires: r, S[n]
identity: |
  use spider-nest(r, S)
  use fusion(S; pi)

#> 3:7: 'spider-nest' is used as spider-nest(S)
#> 4:7: 'fusion' is used as fusion(S; alpha, beta)
