name: controlled-phase
doc: >
  Gadgets of alternating sign on all subsets of n wires make one phase, controlled on all n. It helps
  to turn any controlled phase into gadgets. With theta = pi/2^(k-1), the phase is -pi/2^(k-n).
source: de Beaudrap, Bian and Wang, "Fast and effective techniques for T-count reduction via spider nest identities"
wires: V[n]
angles: theta
where: n >= 1
left: |
  each U[j] in V: gadget(U; (-1)^j * theta)
right: cphase(all V; -2^(n-1) * theta)
