name: product-as-sum
doc: >
  The half adder says that 2ab = a + b − (a ⊕ b). Where a product is only added to others, its XOR
  can be added instead, and takes no AND. That halves the ANDs of a multiplier.
source: Litinski, "Quantum schoolbook multiplication with fewer Toffoli gates", arXiv:2410.00899
wires: a, b
left: S = bits(a + b, 2)
right: S = [a + b, a*b]
