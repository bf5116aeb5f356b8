wires: S[n]
where: n >= 4
identity: |
  each a in S:       gadget(a; (n-2)*(n-3)*pi/8)
  each a, b in S:    gadget(a + b; (n-3)*pi/4)
  each a, b, c in S: gadget(a + b + c; pi/4)
  gadget(S; -pi/4)

#> 3: refuted-by-a-clifford is refuted: at n = 4, the basis state S = 1000 is left with the phase -pi/2
#>   It is off only by a Clifford. Add to 'identity':
#>     each a in S: gadget(a; -pi*(n - 3)*(n - 1)/2)
#>     each a, b in S: cphase(a, b; pi*(n - 3))
