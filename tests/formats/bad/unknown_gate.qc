# 4:1: unknown gate 'toff'; did you mean 'tof'?
.v a b c
BEGIN
toff a b
END
