// 4:1: too many qubits
OPENQASM 2.0;
qreg q[2]; creg c[2];
qreg r[4000000000];
