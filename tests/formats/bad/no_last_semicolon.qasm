// 4:7: unexpected end of statement
OPENQASM 2.0;
qreg q[2]; creg c[2];
h q[0]
