// The Fourier transform on four qubits, measured. Its finest rotations are not Clifford+T.
OPENQASM 2.0;
include "qelib1.inc";
gate step(k) control, target { cu1(pi/2^k) control, target; }
qreg q[4];
creg c[4];
h q[3];
step(1) q[2], q[3];
step(2) q[1], q[3];
step(3) q[0], q[3];
h q[2];
step(1) q[1], q[2];
step(2) q[0], q[2];
h q[1];
step(1) q[0], q[1];
h q[0];
barrier q;
measure q -> c;
