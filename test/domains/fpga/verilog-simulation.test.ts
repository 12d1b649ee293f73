// The exported netlist must do what its source does, in a simulator that shares no code with Yosys.
import { describe, expect, test } from 'vitest';
import { isLegal } from '../../../src/core/evaluation.ts';
import { file, open, place } from '../../support.ts';
import { hasIcarus, simulate } from './icarus-support.ts';
import { written } from './support.ts';

/** From a heading such as `module m(input [3:0] a, b, output reg y);`. */
function portsOf(text) {
  const ports = {};
  let shape = [];
  for (const item of /module m\s*\(([^)]*)\)/.exec(text)[1].split(',')) {
    const [, direction, high = 0, name] = /(input|output|inout)?\s*(?:reg|logic)?\s*(?:\[(\d+):0\])?\s*(\w+)/.exec(
      item.trim(),
    );
    if (direction) shape = [direction, Number(high) + 1];
    ports[name] = shape;
  }
  return ports;
}

const RARELY = '($random & 15) == 0';
const WORDS = file('words.txt', '// Two words, a gap, and one more\n3c 5_a\n@3 e1\n');
const TABLE = file('table.dat', Array.from({ length: 200 }, (_, at) => ((at * 37) % 251).toString(16)).join('\n'));

const DESIGNS = {
  'an adder that also subtracts': `module m(input minus, input [8:0] p, q, output [8:0] r); assign r = minus ? p - q : p + q; endmodule`,
  'its own modules called adder and multiply': `
    module adder(input [6:0] a, b, output [6:0] sumout); assign sumout = a + b + 7'd3; endmodule
    module multiply(input [4:0] a, b, output [6:0] out); assign out = a * b + a; endmodule
    module m(input [6:0] a, b, output [6:0] s, t); adder u(a, b, s); multiply v(a[4:0], b[4:0], t); endmodule`,
  'powers and quotients': `module m(input [3:0] a, input [1:0] b, output [7:0] c, d, e); assign c = a ** 3, d = a ** b, e = a / {b, 1'b1}; endmodule`,
  'resets that pulse between clock edges': [
    `module m(input clk, clear, run, input [3:0] d, output reg [3:0] sum, output reg [1:0] late);
      always @(posedge clk or posedge clear) if (clear) sum <= 4'b1010; else sum <= sum + d;
      always @(negedge clk or negedge run) if (!run) late <= 2'b01; else if (d[0]) late <= late ^ sum[1:0];
    endmodule`,
    { drive: { clear: RARELY, run: `!(${RARELY})` } },
  ],
  'a counter that resets itself, and an initial value that is not the reset value': `
    module m(input clk, output reg [2:0] n = 3, output reg full = 0);
      always @(posedge clk or posedge full) if (full) n <= 0; else n <= n + 1;
      always @(negedge clk) full <= n == 5;
    endmodule`,
  'a flip-flop with a set and a reset': [
    `module m(input clk, on, off, d, output reg q);
      always @(posedge clk or posedge on or posedge off) if (off) q <= 0; else if (on) q <= 1; else q <= d;
    endmodule`,
    { drive: { on: 'step % 14 == 2', off: 'step % 22 == 5' } },
  ],
  latches: `module m(input clk, input [2:0] d, output reg [2:0] high, low); always @* if (clk) high = d; always @* if (!clk) low = ~high; endmodule`,
  'bidirectional pins': `
    module pin(inout pad, input enable, value, output seen); assign pad = enable ? value : 1'bz; assign seen = pad; endmodule
    module m(input clk, a, b, input [1:0] d, inout [3:0] bus, inout drain, output reg [4:0] q);
      wire seen;
      pin first(bus[0], a, d[0], seen);
      assign bus[2:1] = a ? (b ? d : 2'bz) : {1'bz, d[1]};
      assign drain = b ? 1'b0 : 1'bz;
      always @(posedge clk) q <= {drain, bus[3:1], seen};
    endmodule`,
  'tri-state outputs, one of them from a register': `
    module m(input clk, input [1:0] s, d, output [1:0] y, output reg [1:0] r, c, output g);
      assign y = s[0] ? d : 2'bzz;
      bufif0 gate(g, d[0], s[1]);
      always @(posedge clk) if (s == 0) r <= 2'bz; else if (s == 1) r <= d;
      always @* case (s) 0: c = d; 1: c = ~d; 2: c = 2'b1z; default: c = 2'bz; endcase
    endmodule`,
  'a tri-state bus inside': `
    module source(input on, input [3:0] d, output [3:0] bus); assign bus = on ? d : 4'bz; endmodule
    module m(input [1:0] s, input [3:0] a, b, output [3:0] y);
      wire [3:0] bus;
      source one(s == 0, a, bus), two(s == 1, b, bus);
      assign bus[1:0] = s[1] ? a[3:2] : 2'bz;
      assign bus[3:2] = s[1] ? b[1:0] : 2'bz;
      assign y = ~bus;
    endmodule`,
  'a ROM that is filled, read from a file, and patched': [
    `module rom #(parameter NAME = "") (input [2:0] a, output [7:0] q);
      reg [7:0] words [0:7];
      integer i;
      initial begin
        for (i = 0; i < 8; i = i + 1) words[i] = 8'h11;
        if (NAME != "") $readmemh(NAME, words);
        words[1] = 8'h77;
      end
      assign q = words[a];
    endmodule
    module m(input [2:0] a, output [7:0] q, r); rom #("words.txt") loaded(a, q); rom plain(a, r); endmodule`,
    { others: [WORDS] },
  ],
  'a RAM with initial contents': [
    `module m(input clk, we, input [7:0] a, d, output reg [7:0] q);
      reg [7:0] words [0:255];
      initial $readmemh("table.dat", words, 20, 219);
      always @(posedge clk) begin q <= words[a]; if (we) words[a] <= d; end
    endmodule`,
    { others: [TABLE], drive: { we: RARELY }, contains: '.param INIT' },
  ],
  'a RAM between two clocks': [
    `module m(input clk, other, we, input [4:0] to, from, input [5:0] d, output reg [5:0] q);
      reg [5:0] words [0:31];
      always @(posedge clk) if (we) words[to] <= d;
      always @(negedge other) q <= words[from];
    endmodule`,
    { clocks: ['clk', 'other'], contains: '.subckt dual_clock_ram' },
  ],
  'messages and macros': `
    \`define TWICE(x, by = 1) ((x) << by)
    \`define NAMED(stem) stem\`\`_next
    module m(input clk, clear, output reg [3:0] n);
      wire [3:0] \`NAMED(n) = \`TWICE(n, 1) | {3'b0, ~n[3]};
      always @(posedge clk, posedge clear) if (clear) n <= 0; else begin n <= n_next; $write(""); end
      initial if ($test$plusargs("trace")) $dumpvars(0, m);
    endmodule`,
};

describe.skipIf(!hasIcarus)('the exported netlist simulates as its source does', () => {
  test.each(Object.entries(DESIGNS))('for %s', async (_, entry) => {
    const [text, { others = [], contains = '.model', ...options } = {}] = [entry].flat();
    const sources = [file('m.v', text), ...others];
    const design = await open(sources);
    expect(isLegal(design.evaluate(await place(design)))).toBe(true);
    const blif = written(design, 'a.blif');
    expect(blif).toContain(contains);
    const ports = portsOf(text);
    const { changed, mismatches } = simulate({
      blif,
      top: 'm',
      ports,
      sources,
      clocks: ports.clk ? ['clk'] : [],
      flags: ['-g2012'],
      ...options,
    });
    expect(mismatches).toEqual([]);
    expect(changed).toBeGreaterThan(30);
  });
});
