wires: S[n]
identity: gadget(S; n*(n-1)*(n-2)*(n-3)*(n-4)*(n-5)*(n-6)*(n-7)*pi/40320)

#> 2: refuted-late is refuted: at n = 8, the basis state S = 10000000 is left with the phase pi
#>   It is off only by a Clifford. Add to 'identity':
#>     each a in S: gadget(a; -pi*n*(n - 7)*(n - 6)*(n - 5)*(n - 4)*(n - 3)*(n - 2)*(n - 1)/40320)
