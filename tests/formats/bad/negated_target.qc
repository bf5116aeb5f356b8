# 4:7: only a control can be negated
.v a b c
BEGIN
tof a b'
END
