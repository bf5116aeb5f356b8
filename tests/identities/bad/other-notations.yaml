wires: a, b, S[n]
left: |
  gadget(a; 7pi/4)
  gadget(a, pi/4)
  gadget(a ^ b; pi/4)
  for c in S: gadget(c; pi/4)
  cz(a, b); cs(a, b)
right: >
  cz(a, b)
  cs(a, b)

#> 3:14: unexpected 'pi'; a product needs its '*', as in 3*pi/4
#> 4:15: unexpected '/'; a ';' goes before the angle, as in gadget(a; pi/4)
#> 5:12: unexpected '^'; a parity is written with '+'
#> 6:7: unexpected 'c'; a loop is written 'each a in S: ...'
#> 7:11: unexpected ';'; write one statement a line, in a block that opens with '|'
#> 10:3: unexpected 'cs'; write one statement a line, in a block that opens with '|'
