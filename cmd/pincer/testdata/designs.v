// Designs for yosys-smtbmc. With BUG set, each has a fault that takes several steps to show.

// A decimal counter.
module counter #(parameter BUG = 0) (input clk, input enable);
  reg [3:0] digit = 0;
  always @(posedge clk) if (enable) digit <= digit == 9 + BUG ? 0 : digit + 1;
  always @* assert(digit < 10);
endmodule

module ram (input clk, input write, input [2:0] to, from, input [7:0] in, output [7:0] out);
  reg [7:0] cells [0:7];
  always @(posedge clk) if (write) cells[to] <= in;
  assign out = cells[from];
endmodule

// A queue in a memory. What was put into one slot, any one, must come out of it.
module queue #(parameter BUG = 0) (input clk, input put, take, input [7:0] in);
  reg [3:0] head = 0, tail = 0;
  wire [3:0] used = tail - head;
  wire putting = put && used < 8 + BUG;
  wire [7:0] out;
  ram store (clk, putting, tail[2:0], head[2:0], in, out);

  (* anyconst *) reg [3:0] slot;
  reg [7:0] expected;
  always @(posedge clk) begin
    if (putting) tail <= tail + 1;
    if (take && used != 0) head <= head + 1;
    if (putting && tail == slot) expected <= in;
  end
  always @* if (used != 0 && head == slot) assert(out == expected);
endmodule
