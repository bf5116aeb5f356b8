wires: a, b, S[n]
given: a != b, a = b & a
identity: |
  gadget(a; floor(n/2)*pi)
  gadget(a; choose(n, 2)*pi)
  gadget(a; binomial(n, n)*pi)
  gadget(a; n(n-1)*pi)
  gadget(a; |S|*pi)
  gadget(S[1]; pi)
  gadget(a + 2; pi)
  gadget(~a; pi)
  gadget(maj(a, b, S); pi)
  gadget(before(a); pi)
  cnot(a, b)
  T(a)
  each U[n-1] in S: gadget(U; pi)
  each U[k] in S if k == 2: gadget(U; pi)
  each c in zip(S, S): gadget(c; pi)

#> 2:22: unexpected '&'; a product of parities is written a*b
#> 4:13: there is no function 'floor'; there are no cases inside an identity; write one identity for each, with its own 'where', such as n % 2 == 0
#> 5:13: there is no function 'choose'; write binomial(n, 2)
#> 6:25: the second argument of 'binomial' is a whole number up to 64; for one that follows a subset's size, write a loop for each size, as 'each U[2] in S'
#> 7:13: a product needs its '*', as in n*(n - 1)
#> 8:13: unexpected '|'; a set's size has the name that 'wires' gives it, as n in S[n]
#> 9:11: unexpected '['; wires have no numbers; walk sets in step with 'each a, b in zip(A, B)'
#> 10:14: a parity is taken modulo 2, so its only numbers are 0 and 1
#> 11:10: unexpected '~'; a negated parity is written a + 1
#> 12:10: there is no function 'maj' here; write a*b + b*c + a*c
#> 13:10: 'before' takes one wire that 'zip' has picked, as in 'each a in zip(S): ...'
#> 14:3: unknown gate 'cnot'; all gates are diagonal here; after a CNOT from a, the wire b is a + b
#> 15:3: unknown gate 'T'; write gadget(a; pi/4)
#> 16:10: a subset's size is a whole number, as in U[2], or a new name that takes every size; for all wires but two, write 'each U[2] in S' and use S - U
#> 17:18: unexpected 'if'; there are no cases inside an identity; write one identity for each, with its own 'where'; subsets of one size are 'each U[2] in S'
#> 18:8: 'zip' needs one name for each set, as in 'each a, b in zip(A, B): ...'
