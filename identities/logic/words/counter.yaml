name: counter
doc: >
  The number of ones among n bits takes n ANDs less the ones in n itself, and no network takes fewer.
  Each full adder turns three bits into one and a carry, and then the carries are counted.
source: Boyar and Peralta, "The exact multiplicative complexity of the Hamming weight function"
wires: A[n]
left: W = bits(count(A), width(n))
right: |
  if n <= 1: W = A
  else:
    P = [A, bits(0, 1 - n % 2)]
    K = []
    each i in range(0, n // 2):
      a = P[3*i]
      b = P[3*i + 1]
      c = P[3*i + 2]
      P = [P, a + b + c]
      K = [K, (a + c)*(b + c) + c]
    H = use counter(K)
    W = [P[-1], H]
