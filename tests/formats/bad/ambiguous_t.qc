# 4:1: 'T' on several wires is a Toffoli to some tools
.v a b c
BEGIN
T a b c
END
