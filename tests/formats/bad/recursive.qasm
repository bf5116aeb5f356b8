// 4:12: the gate 'f' calls itself
OPENQASM 2.0;
qreg q[2]; creg c[2];
gate f a { f a; }
