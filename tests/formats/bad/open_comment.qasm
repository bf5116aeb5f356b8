// 4:1: this comment is never closed
OPENQASM 2.0;
qreg q[2]; creg c[2];
/* h q;
