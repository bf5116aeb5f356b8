# 2:7: the input 'x' is not in '.v'
 .i a x
.v a b
BEGIN
END
