# Adds bit 1 of the number of ones among a to h into r: one Toffoli for each pair.
.v a b c d e f g h r

BEGIN
tof a b r
tof a c r
tof a d r
tof a e r
tof a f r
tof a g r
tof a h r
tof b c r
tof b d r
tof b e r
tof b f r
tof b g r
tof b h r
tof c d r
tof c e r
tof c f r
tof c g r
tof c h r
tof d e r
tof d f r
tof d g r
tof d h r
tof e f r
tof e g r
tof e h r
tof f g r
tof f h r
tof g h r
END
