# 4:5: this divisor is ambiguous
.v a b c
BEGIN
Rz(1/2pi) a
END
