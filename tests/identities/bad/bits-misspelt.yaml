wires: a, b, S[n]
role: compute-and
where: n > a
left: |
  m = a & b
  m = m + ~a
  m += a
  a = b
  x, y = a
  t = bitz(S, 2) + holds(a, b) + q
  S[0] = a
  else: m = 1
  each s in S:
right: m = s
#> 2:1: 'role' is only for gadgets
#> 3:12: unknown name 'a'; choose from n
#> 5:9: unexpected '&'; an AND is written a*b
#> 6:11: unexpected '~'; a negation is written a + 1
#> 7:5: unexpected '+'; write the name on both sides, as in s = s + a
#> 8:3: 'a' is already a wire or set
#> 9:6: only 'use' defines several names on one line
#> 10:7: there is no function 'bitz'; did you mean 'bits'?
#> 10:20: 'holds' takes one argument
#> 10:34: unknown name 'q'; choose from S, a, b, m, n, x, y
#> 11:4: unexpected '['; a set is defined whole: by a loop, or as in S = [S, a + b]
#> 12:3: 'else' must follow an 'if'
#> 13:3: a statement must follow the ':', or be indented below it
#> 14:12: unknown name 's'; choose from S, a, b, n
