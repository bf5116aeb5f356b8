// 5:7: registers of sizes 2 and 3 cannot be paired
OPENQASM 2.0;
qreg q[2]; creg c[2];
qreg r[3];
cx q, r;
