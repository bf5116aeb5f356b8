// 5:1: unexpected 'h'
OPENQASM 2.0;
qreg q[2]; creg c[2];
h q[0]
h q[1];
