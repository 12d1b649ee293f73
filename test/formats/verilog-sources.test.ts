// Verilog as people keep it: in folders, with testbenches, headers, macros and messages.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { isLegal } from '../../src/core/evaluation.ts';
import { encode } from '../../src/formats/text/decode.ts';
import { namedFiles } from '../../src/formats/verilog/rtl/named-files.ts';
import { readSources } from '../../src/formats/verilog/rtl/sources.ts';
import { textOf } from '../../src/formats/verilog/rtl/tokens.ts';
import { readDesign, recognize } from '../../src/runner/open/read.ts';
import { damaged, simulator } from '../domains/fpga/support.ts';
import { file, fixture, fromDisk, open, place } from '../support.ts';

const folder = (files) => Object.entries(files).map(([name, text]) => ({ ...file(name, text), bundled: true }));
const run = ({ problem }, inputs) => simulator(problem.packing.logic)(inputs);
const messages = ({ warnings }) => warnings.map(({ message }) => message);
const INVERT = 'module invert(input [3:0] a, output [3:0] y);\n  assign y = ~a;\nendmodule\n';

function hardware(text, defines) {
  const source = { name: 'a.v', text: `module m(output y); ${text} endmodule` };
  const [{ units }] = readSources({ roots: [source], all: [source] }, defines);
  return textOf(units[0].tokens.slice(7, -1)).trim();
}

describe('the preprocessor', () => {
  test.each([
    ["`define W 8\n`W'd3", "8'd3"],
    [
      '`define MAX(a, b) (a > b ? a : b)\n`MAX(f(1, 2), `MAX(3, 4))',
      '(f(1, 2) > (3 > 4 ? 3 : 4) ? f(1, 2) : (3 > 4 ? 3 : 4))',
    ],
    ['`define TWO a \\\n + b // sum\n`TWO c', 'a + b c'],
    ['`define FILE(n) `"rom_``n.hex`"\n`FILE(a)', '"rom_a.hex"'],
    ['`ifdef A a `elsif SYNTHESIS `ifndef B b `else c `endif `else d `endif', 'b'],
    ['`define A\n`undef A\n`ifdef A a `endif b', 'b'],
    ['a // synopsys translate_off\n`missing b /* synthesis translate_on */ c', 'a c'],
    ['`timescale 1 ns / 10ps `celldefine a "// `b" \\c`d ', 'a "// `b" \\c`d'],
  ])('reads %s', (text, expected) => {
    expect(hardware(text)).toBe(expected);
  });

  test('takes macros from the setting', () => {
    expect(hardware('`ifdef FAST `N `S `endif', 'FAST, N = {a, b} S="x y"')).toBe('{a, b} "x y"');
  });

  test('stops at a macro that contains itself', () => {
    expect(() => hardware('`define A `A `A\n`A')).toThrow(/a.v, line 2: "`A" is nested/);
  });

  test('ends in sources or in a clear error, whatever the damage', () => {
    const text =
      '`define D(a, b = 2) a``b\n`ifdef X\n`include "h"\n`endif\nmodule m #(parameter P = "f") (input a, output reg y);\n  l: assert property (@(posedge a) y) else $error("e");\n  task t; begin y = `D(1); end endtask\n  always @* case (a) 1: if (a) t; else $display(a); endcase /* c */\nendmodule\n';
    fc.assert(
      fc.property(damaged(text, '`(),;:"\\/*\n @#'), (broken) => {
        const source = { name: 'a.v', text: broken };
        try {
          readSources({ roots: [source], all: [source] });
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 3000 },
    );
  });
});

test.each([
  ['always @(a) if (a) $display("%d", f(a)); else y = 1;', 'always @(a) if (a) ; else y = 1;'],
  ['ok: assert property (@(posedge c) a |=> ##1 b) else $error("no"); wire w;', 'wire w;'],
  ['property p; a |-> b; endproperty : p cover property (p); wire w;', 'wire w;'],
  ['always_comb begin y = a; known: assert (a) else $fatal(1); end', 'always_comb begin y = a; ; end'],
  ['always @* case (a) B: assert (c); default: y = 0; endcase', 'always @* case (a) B:; default: y = 0; endcase'],
  ['wire property, sequence; assign cover = assume(final);', 'wire property, sequence; assign cover = assume(final);'],
  ['if (W < 1) $error("too narrow");', 'if (W < 1) $error("too narrow");'],
])('what is only for verification goes from %s', (text, expected) => {
  expect(hardware(text).replaceAll(' ', '')).toBe(expected.replaceAll(' ', ''));
});

test('the files that Verilog names are those that it may read', () => {
  const text =
    '`include "a/b.inc" // "c.txt"\nmodule m #(parameter F = "d.dat") (); initial begin $dumpfile("e.vcd"); $readmemb("f", g); end endmodule';
  expect(namedFiles({ name: 'm.v', text })).toEqual(['a/b.inc', 'd.dat', 'f']);
});

describe('the language', () => {
  test('of a .v file is Verilog-2005, and else SystemVerilog, file by file', async () => {
    const design = await open([
      file('old.v', 'module old(input bit, logic, output priority); assign priority = bit & ~logic; endmodule'),
      file(
        'new.v',
        'module modern(input logic [1:0] a, output logic y); logic n; old o(a[0], a[1], n); always_comb y = n; endmodule',
      ),
    ]);
    expect([1n, 3n].map((a) => run(design, { a }).y)).toEqual([1n, 0n]);
  });

  test('is SystemVerilog too where only elaboration shows it', async () => {
    const text = 'module m(input [1:0] a, output reg y); always @* begin reg n; n = ^a; y = ~n; end endmodule';
    expect(run(await open(file('m.v', text)), { a: 3n }).y).toBe(1n);
  });

  test('of packages does not depend on the order of the files', async () => {
    const design = await open([
      file(
        'a.sv',
        'module a import sizes::*; (input word_t x, output word_t y); assign y = x + sizes::STEP + twice(ONE) + STEP; endmodule',
      ),
      file(
        'z.sv',
        'package sizes; typedef logic [2:0] word_t; localparam STEP = 2; typedef enum logic { NIL, ONE } e; function automatic word_t twice(word_t v); twice = v << 1; endfunction endpackage',
      ),
    ]);
    expect(run(design, { x: 1n }).y).toBe(7n);
  });
});

describe('a folder', () => {
  test('places without its testbenches, documents and build products, and says so', async () => {
    const design = await open(
      folder({
        'README.md': '# Use\n\nmodule example (input a);\n',
        'package.json': '{}',
        'build/invert.blif': '.model other\n.inputs a\n.outputs a\n.end\n',
        'rtl/invert.v': `${INVERT}module check; invert dut(); initial forever #5 $finish; endmodule\n`,
        'rtl/top.sdc': 'create_clock -period 10 clk\n',
        'sim/driver.sv':
          '`define SIM\nmodule driver(output logic go); class c; endclass initial @(go) `NOWHERE; endmodule\n',
      }),
    );
    expect(isLegal(design.evaluate(await place(design)))).toBe(true);
    expect(design.domain.outline(design.problem).conventions).toEqual({ top: 'invert' });
    expect(messages(design).join('\n')).toMatch(/play no part: "build\/invert.blif".*testbenches: "check", "driver"/s);
  });

  test('has its includes and memories found in their own folders, also through parameters', async () => {
    const design = await open(
      folder({
        'a/rom.v':
          '`include "inc/size.def"\nmodule rom #(parameter NAME = "") (input a, output [`BITS-1:0] q);\nreg [`BITS-1:0] m [0:1]; initial $readmemb({NAME, "/words.lst"}, m); assign q = m[a]; endmodule',
        'a/inc/size.def': '`define BITS 3',
        'b/inc/size.def': '`define BITS 1',
        'a/one/words.lst': '101 010',
        'a/two/words.lst': '110\n111\n',
        'top.v': 'module top(input a, output [2:0] p, q); rom #("one") u(a, p); rom #("two") v(a, q); endmodule',
      }),
    );
    expect([0n, 1n].map((a) => run(design, { a }))).toEqual([
      { p: 5n, q: 6n },
      { p: 2n, q: 7n },
    ]);
  });

  test('takes an architecture that is indented with no-break spaces', async () => {
    const architecture = fixture('island.arch').replace(/^/gm, '\u00a0');
    const design = await open(folder({ 'a.v': INVERT, 'island.arch': architecture }));
    expect(design.problem.architecture?.file).toBe('island.arch');
  });

  test('may define a macro in a file that sorts after its use', async () => {
    const design = await open(folder({ 'a.v': INVERT.replace('~a', 'a ^ `MASK'), 'z.vh': '`define MASK 5' }));
    expect(run(design, { a: 1n }).y).toBe(4n);
  });
});

test.each(['', '(* mem2reg *)'])(
  'a memory that is filled and then read from a file holds the file: %s',
  async (attribute) => {
    const text = `module rom(input [1:0] a, output [3:0] q); ${attribute} reg [3:0] m [3:0]; integer k;
    initial for (k = 0; k < 4; k = k + 1) m[k] = 15;
    initial $readmemb("bits.txt", m);
    assign q = m[a]; endmodule`;
    const design = await open([file('rom.v', text), file('bits.txt', '0110\n1001\n0100\n')]);
    expect([0n, 1n, 2n, 3n].map((a) => run(design, { a }).q)).toEqual([6n, 9n, 4n, 15n]);
  },
);

test.each(['words.hex', 'words.dat'])(
  'the contents in %s are no placement, though they look like one',
  async (name) => {
    const text = `module rom(input [2:0] a, output [7:0] q); reg [7:0] m [0:7]; initial $readmemh("${name}", m); assign q = m[a]; endmodule`;
    const design = await open([file('rom.v', text), file(name, '// Two rows\n10 20 30 40\n51 62 73 84\n')]);
    expect(run(design, { a: 6n }).q).toBe(0x73n);
  },
);

test('a hierarchy is measured before it is elaborated', async () => {
  const level = (depth) =>
    `module m${depth}(input a, output y); wire n; m${depth + 1} u(a, n); m${depth + 1} v(n, y); endmodule\n`;
  const text = Array.from({ length: 40 }, (_, depth) => level(depth)).join('');
  await expect(open(file('m.v', text))).rejects.toThrow(
    /^m.v, line 20: the design is over the limit of 2,000,000 instances/,
  );
});

describe('settings', () => {
  const text = `${INVERT}module shift #(parameter BY = 1, MODE = "left") (input [3:0] a, output [3:0] y);
    parameter signed ADD = 0;
    \`ifdef FLIP wire [3:0] b; invert i(a, b); \`else wire [3:0] b = a; \`endif
    assign y = (MODE == "left" ? b << BY : b >> BY) + ADD;
  endmodule`;
  const source = file('a.v', text);

  test.each([
    [{}, 12n],
    [{ top: 'invert' }, 9n],
    [{ defines: 'FLIP' }, 2n],
    [{ parameters: 'BY=2, MODE=right ADD=-2' }, 15n],
  ])('%o choose the hardware', async (settings, y) => {
    expect(run(await open(source, settings), { a: 6n }).y).toBe(y);
  });

  test('may name the contents of a memory', async () => {
    const rom =
      'module rom #(parameter FILE = "a.txt") (input a, output q); reg m [0:1]; initial $readmemb(FILE, m); assign q = m[a]; endmodule';
    const design = await open(folder({ 'rom.v': rom, 'a.txt': '0 1', 'b.txt': '1 0' }), { parameters: 'FILE=b.txt' });
    expect(run(design, { a: 0n }).q).toBe(1n);
  });

  test('name the module that is left out', async () => {
    expect(messages(await open(source))).toContainEqual(
      'a.v, line 1: left out 1 module that the top module "shift" does not use: "invert"',
    );
  });

  test.each([
    [{ top: 'shfit' }, /found no module "shfit"; expected one of "shift", "invert"/],
    [{ parameters: 'WIDTH=3' }, /has no parameter "WIDTH"; expected one of BY, MODE, ADD/],
    [{ parameters: 'BY=1+' }, /^setting parameters: Yosys: syntax error/],
    [{ defines: '2FAST' }, /setting defines: expected NAME=VALUE, found "2FAST"/],
  ])('%o are refused', async (settings, message) => {
    await expect(open(source, settings)).rejects.toThrow(message);
  });
});

describe("an error names the user's file and line", () => {
  const module = (body) => `// Two lines of\n// comment\nmodule m(input c, a, output reg y);\n${body}\nendmodule\n`;
  test.each([
    [{ 'm.v': module('`include "part.vh"'), 'part.vh': '\nwire w = a +;\n' }, /^part.vh, line 2: Yosys: syntax error/],
    [{ 'm.v': module('logic n;\nalways_comb y = = n;') }, /^m.v, line 5: Yosys: syntax error/],
    [{ 'm.v': module('wire bit;\nwire int\nwire w;') }, /^m.v, line 6: Yosys: syntax error/],
    [{ 'm.v': module('\nghost g(a, y);') }, /^m.v, line 5: Yosys: Module `ghost'/],
    [{ 'm.v': `${module('wire w;\ninvert i(.b(a));')}${INVERT}` }, /^m.v, line 5: Yosys: .*port named 'b'/],
    [{ 'm.v': module('\nalways @(posedge c or posedge a) y <= ~y;') }, /^m.v, line 5: Yosys: Multiple edge/],
    [
      { 'm.v': module('always @(posedge c) y <= a;\nalways @(negedge c) y <= ~a;') },
      /^m.v, line [345]: .*conflicting drivers for y/,
    ],
    [{ 'm.v': module('`include "gone.vh"') }, /^m.v, line 4: cannot find the included file "gone.vh"/],
    [{ 'm.v': module('always @* y = `ON;') }, /^m.v, line 4: the macro "ON" is not defined/],
    [{ 'm.v': module('reg r [0:1];\ninitial $readmemh("gone", r);') }, /^m.v, line 5: cannot find the file "gone"/],
    [
      { 'm.v': module('reg r [0:1]; initial $readmemb("r.txt", r);'), 'r.txt': '1\n2\n' },
      /^r.txt, line 2: expected a binary number/,
    ],
    [
      { 'm.v': INVERT + module('').slice(0, -10) },
      /^m.v, line 6: the module "m" has no endmodule, so the file may be cut off/,
    ],
    [
      { 'a.v': INVERT, 'b.v': INVERT.replace('~', '-') },
      /^b.v, line 1: the module "invert" is also defined in a.v, line 1/,
    ],
  ])('%#', async (files, message) => {
    await expect(open(folder(files))).rejects.toThrow(message);
  });
});

describe('what could not be used', () => {
  const reopened = async (files) =>
    readDesign(await recognize({ files, reopened: { domain: 'fpga' } }, () => {}), {}, () => {}).problem;

  test.each([
    [
      '(* blackbox *) module core(input a, output y); endmodule\nmodule m(input a, output y);\n core c(~a, y);\nendmodule',
      /^m.v, line 3: the black box "core"/,
    ],
    [
      `${INVERT}module m(input [3:0] a, output y, z);\n invert i(a, y);\n assign z = i.y[1];\nendmodule`,
      /^m.v, line 6: Yosys: Identifier `i.y'/,
    ],
  ])('is unchecked, also when the netlist is kept: %#', async (text, entry) => {
    const { files } = await recognize({ files: [file('m.v', text)] }, () => {});
    const kept = files.map((each) => encode(each.name === 'm.v' ? each : { ...each, text: `${each.text}kept` }));
    const { unchecked, synthesisLog } = await reopened(kept);
    expect(unchecked).toEqual([expect.stringMatching(entry)]);
    expect(synthesisLog).toMatch(/kept$/);
  });
});

test('a project of version 0.1.0 keeps its netlist and placement, and says what that version lost', async () => {
  const design = await open(fromDisk(new URL('../fixtures/version-1-verilog.floorwright', import.meta.url).pathname));
  const { metrics, violations, unchecked } = design.evaluate(design.draft.solution);
  expect(violations).toEqual([]);
  // The stored result keeps that version's estimate of the delay, which came from the distance alone.
  const stored = design.project.results[0].metrics;
  expect(stored.criticalPath).toBeCloseTo(0.9, 12);
  expect(metrics).toEqual({ ...stored, criticalPath: expect.closeTo(0.96, 6) });
  expect(unchecked).toEqual([
    expect.stringMatching(/^table.v: .*synchronous resets in the place of asynchronous/),
    expect.stringMatching(/^table.v, line 6: the saved netlist lacks the contents/),
  ]);
});

test('an assignment that is written the wrong way round is a connection, with tri-states as without', async () => {
  const driver = "module driver(input a, output y); assign y = a ? 1'b0 : 1'bz; endmodule";
  const design = await open(
    file('m.v', `${driver} module m(input a, output y); wire w; assign w = y; driver d(a, w); endmodule`),
  );
  expect([0n, 1n].map((a) => run(design, { a }).y$enable)).toEqual([0n, 1n]);
});

test("VTR's hard cells may be instantiated at any width", async () => {
  const text = `module m(input clk, we, input [4:0] at, input [39:0] a, output [2:0] q, output [79:0] p);
    single_port_ram r(.clk(clk), .we(we), .addr(at), .data(a[2:0]), .out(q));
    multiply x(.a(a), .b(a), .out(p));
  endmodule`;
  const step = simulator((await open(file('m.v', text))).problem.packing.logic);
  const a = 2n ** 39n + 5n;
  const outputs = [{ we: 1n, at: 17n, a }, { at: 17n }, { a }].map(step);
  expect(outputs[2]).toEqual({ q: 5n, p: a * a });
});

test('cells of an iCE40 are mapped anew, and its oscillator becomes a pad', async () => {
  const text = `module m(input a, inout pin, output reg y);
    wire clk, seen;
    SB_HFOSC osc(.CLKHFPU(1'b1), .CLKHFEN(1'b1), .CLKHF(clk));
    SB_IO #(.PIN_TYPE(6'b101001)) io(.PACKAGE_PIN(pin), .OUTPUT_ENABLE(a), .D_OUT_0(y), .D_IN_0(seen));
    always @(posedge clk) y <= ~seen;
  endmodule`;
  const design = await open(file('m.v', text));
  expect(design.problem.unchecked).toEqual([]);
  expect(design.names).toEqual(expect.arrayContaining(['osc$CLKHF', 'pin', 'out:pin$out', 'out:pin$enable']));
});
