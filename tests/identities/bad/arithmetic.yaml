wires: S[n]
angles: alpha
where: 4 / n >= 1
identity: |
  gadget(S; pi/0)
  gadget(S; pi*alpha)
  gadget(S; 9^9^9*pi)
  gadget(S; 2^(1/2)*pi)
  gadget(S; (n+1)^200*pi)
  gadget(S; 10^200*pi)
  gadget(S; n^n*pi)
  gadget(S; (n % 2)*pi)
  gadget(S; pi)^pi

#> 3:8: a condition cannot divide by a size or a choice
#> 5:15: division by zero
#> 6:15: an angle can be multiplied or divided only by a number
#> 7:15: an exponent must be linear, in whole numbers up to 256
#> 8:16: an exponent must be linear, in whole numbers up to 256
#> 9:13: the degree in the sizes is over 12
#> 10:13: this number has over 100 digits
#> 11:13: only a non-zero number can have a symbolic exponent
#> 12:16: '%' is allowed only in 'where'
#> 13:17: expected a number here, not an angle
