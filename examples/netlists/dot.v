// The dot product of two vectors of eight elements of GF(16), modulo x^4 + x + 1. It is the inner
// loop of Reed-Solomon decoders and of multivariate signature schemes over that field. dot.aig is from
//   yosys -p "read_verilog dot.v; synth -flatten -noabc -top dot; aigmap; write_aiger dot.aig"

module product(input [3:0] a, input [3:0] b, output [3:0] c);
  wire [6:0] p = ({7{b[0]}} & a)      ^ ({7{b[1]}} & a << 1)
               ^ ({7{b[2]}} & a << 2) ^ ({7{b[3]}} & a << 3);
  assign c = p[3:0] ^ p[6:4] ^ p[6:4] << 1;
endmodule

module dot(input [31:0] u, input [31:0] v, output [3:0] total);
  wire [35:0] sums;
  assign sums[3:0] = 0;
  genvar i;
  for (i = 0; i < 32; i = i + 4) begin : step
    wire [3:0] term;
    product multiplier(u[i +: 4], v[i +: 4], term);
    assign sums[i + 4 +: 4] = sums[i +: 4] ^ term;
  end
  assign total = sums[35:32];
endmodule
