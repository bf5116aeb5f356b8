.v cin a0 a1 a2 a3 b0 b1 b2 b3 cout
.i cin a0 a1 a2 a3 b0 b1 b2 b3 cout

BEGIN
cnot a0 b0
cnot a0 cin
tof cin b0 a0
cnot a1 b1
cnot a1 a0
tof a0 b1 a1
cnot a2 b2
cnot a2 a1
tof a1 b2 a2
cnot a3 b3
cnot a3 a2
tof a2 b3 a3
cnot a3 cout
tof a2 b3 a3
cnot a3 a2
cnot a2 b3
tof a1 b2 a2
cnot a2 a1
cnot a1 b2
tof a0 b1 a1
cnot a1 a0
cnot a0 b1
tof cin b0 a0
cnot a0 cin
cnot cin b0
END
