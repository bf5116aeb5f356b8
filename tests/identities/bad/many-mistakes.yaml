name: many-mistakes
wires: r, S[n]
were: n >= 4
sizes: {n: [4, five]}
identity: |
  each a in S: gadget(a + t; pi/4)
  # a comment, and then an empty line

  gadgte(r; pi/4)
  gadget(S, pi/4)
  ccz(r, S)
  gadget(r; pi/4
  use spider-nets(S)

#> 3:1: unknown key 'were'; did you mean 'where'?
#> 4:16: a size to compile at is a whole number up to 64
#> 6:27: unknown name 't'; choose from S, a, r
#> 9:3: unknown gate 'gadgte'; did you mean 'gadget'?
#> 10:15: unexpected '/'; a ';' goes before the angle, as in gadget(a; pi/4)
#> 11:3: 'ccz' is written ccz(p, q, r)
#> 12:17: unexpected end of input; expected ')' or '+' or '-'
#> 13:7: unknown identity 'spider-nets'; did you mean 'spider-nest'?
