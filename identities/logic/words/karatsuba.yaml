name: karatsuba
doc: A product of two numbers takes three products of their halves, rather than four.
source: Karatsuba and Ofman, 1962
numbers: a0, a1, b0, b1, h
left: p = (a0 + h*a1)*(b0 + h*b1)
right: |
  low = a0*b0
  high = a1*b1
  shared = low - h*high
  p = shared - h*shared + h*((a0 + a1)*(b0 + b1))
