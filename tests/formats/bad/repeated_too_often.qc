# 4:1: too many gates after unrolling
.v a b c
BEGIN
H^999999999999 a
END
