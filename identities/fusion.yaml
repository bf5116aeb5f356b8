name: fusion
doc: >
  Two gadgets on one parity are one gadget. It helps wherever a parity recurs, so every
  translation and every rewrite applies it.
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
wires: S[n]
angles: alpha, beta
left: |
  gadget(S; alpha)
  gadget(S; beta)
right: gadget(S; alpha + beta)
