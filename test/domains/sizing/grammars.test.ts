// Liberty and Verilog as other tools and people write them. Each form must time as the plain one does.
import { describe, expect, test } from 'vitest';
import { compare } from '../../../scripts/differential/index.ts';
import { hasOpenSta } from '../../../scripts/opensta.ts';
import { file, open } from '../../support.ts';
import { givenOf, metricsOf, openPipe, PIPE, slacksOf, uncheckedOf, warningsOf, written } from './support.ts';

const USUAL = { 'first/D': 83, 'second/D': 10.2, out: 40 };
const withCell = (cell) => PIPE.lib.replace(/}\s*$/, `${cell}\n}\n`);
const openWith = (changes, more) =>
  open([...Object.entries({ ...PIPE, ...changes }).map(([ending, text]) => file(`a.${ending}`, text)), ...more]);

function changed(text, from, to) {
  expect(text.replace(from, to)).not.toBe(text);
  return text.replace(from, to);
}

describe('Liberty', () => {
  test.each([
    ['a function without quotes', '"!(A B)"', '!(A & B)'],
    ['one that starts with a parenthesis', '"!(A B)"', "(A B)'"],
    ['escaped quotes', '"!A"', '"!\\"A\\""'],
    ['no semicolons', /;/g, ''],
    [
      'keywords in capitals',
      /\b(library|cell|pin|direction|input|output|negative_unate|table_lookup)\b/g,
      (word) => word.toUpperCase(),
    ],
    [
      'a variable and arithmetic',
      /(default_max_transition : 100;)([\s\S]*?)capacitance : 1;/,
      '$1 half = 0.5;$2capacitance : half * 4 / 2;',
    ],
    [
      'a range of capacitance',
      'capacitance : 1; }',
      'rise_capacitance_range (0.2, 1); fall_capacitance_range (0.3, 1); }',
    ],
    ['a comment right after a word', 'area : 1;', 'area : 1// µm²\n;'],
  ])('may have %s', async (_, from, to) => {
    const design = await openPipe({ lib: changed(PIPE.lib, from, to) });
    expect([slacksOf(design), design.warnings, uncheckedOf(design)]).toEqual([USUAL, [], []]);
  });

  test('an unused latch may be enabled by a function in bare parentheses', async () => {
    const lib = withCell(
      'cell (hold) { latch (IQ, IQN) { enable : (G&E); data_in : D; } pin (G, E, D) { direction : input; } }',
    );
    const design = await openPipe({ lib });
    expect([slacksOf(design), design.warnings]).toEqual([USUAL, []]);
  });

  test('a cell that cannot be read stops only a netlist that uses it', async () => {
    const lib = withCell('cell (odd) { pin (A) { direction : sideways; } }');
    const design = await openPipe({ lib });
    expect([slacksOf(design), warningsOf(design)]).toEqual([USUAL, [expect.stringContaining('"odd"')]]);
    await expect(openPipe({ lib, v: PIPE.v.replace('inv1', 'odd') })).rejects.toThrow(/a\.lib, line \d+: .*"sideways"/);
  });

  test('include_file is followed, and is unchecked if its file is missing', async () => {
    const [, before, cell, after] = /^([\s\S]*?)( {2}cell \(inv4\)[\s\S]*?)( {2}cell \(nand1\)[\s\S]*)$/.exec(PIPE.lib);
    const lib = `${before}include_file (parts/more.lib);\n${after}`;
    const whole = await openWith({ lib, v: PIPE.v.replace('inv1', 'inv4') }, [file('parts/more.lib', cell)]);
    expect([metricsOf(whole).leakageMicrowatts, uncheckedOf(whole)]).toEqual([26, []]);
    expect(uncheckedOf(await openPipe({ lib }))).toEqual([
      expect.stringMatching(/^a\.lib, line \d+: "parts\/more.lib"/),
    ]);
  });

  test.each([
    ['a missing unit of leakage', { lib: PIPE.lib.replace(/leakage_power_unit.*/, '') }, 'leakage_power_unit'],
    ['a missing unit of capacitance', { lib: PIPE.lib.replace(/capacitive_load_unit.*/, '') }, 'capacitive_load_unit'],
    ['a second corner', { liberty: PIPE.lib.replace('"12, 52"', '"19, 59"') }, 'only one corner'],
    ['a delay in other tables', { lib: PIPE.lib.replace(/cell_(rise|fall) /g, '$1_propagation ') }, 'is not timed'],
    [
      'scaling to other conditions',
      {
        lib: withCell(
          'nom_voltage : 1; k_volt_cell_rise : -1; operating_conditions (low) { voltage : 0.9; } default_operating_conditions : low;',
        ),
      },
      'operating conditions',
    ],
  ])('%s is unchecked', async (_, changes, message) => {
    expect(uncheckedOf(await openPipe(changes))).toContainEqual(expect.stringContaining(message));
  });

  test.skipIf(!hasOpenSta)('slews are converted between libraries with other thresholds, as in OpenSTA', () => {
    const [gates, register] = PIPE.lib.split('  cell (dff)');
    const head = gates.split('  cell (')[0].replace('(pipe)', '(registers)');
    const files = {
      lib: `${gates}}`,
      liberty: `${head.replaceAll(': 20;', ': 10;').replaceAll(': 80;', ': 90;')}cell (dff)${register}`,
      v: PIPE.v,
      sdc: 'create_clock -period 100 clk',
    };
    const [{ own, theirs }] = compare(files);
    expect(own).toBeCloseTo(theirs, 2);
    expect(own).toBeGreaterThan(USUAL['second/D'] + 0.1);
  });
});

describe('Verilog', () => {
  const inModule = (header, body, use) =>
    `${header}\n${body}\nendmodule\n${PIPE.v.replace('inv1 u1 (.A(a), .Y(b));', use)}`;

  test.each([
    [
      'a port that joins two wires',
      inModule(
        'module sub (.p({x, y}), o);',
        'input x, y; output o; inv1 g (.A(x), .Y(o));',
        'sub s (.p({a, in}), .o(b));',
      ),
    ],
    [
      'ports by position alone',
      inModule(
        'module sub ({x[1], x[0]}, , o);',
        'input [1:0] x; output o; inv1 g (x[0], o);',
        'sub s ({in, a}, , b);',
      ),
    ],
    [
      'parameters in ranges',
      inModule(
        'module sub #(parameter W = 4) (input [W-1:0] x, output o);',
        'localparam TOP = W / 2 + 1; inv1 g (x[TOP+:1], o);',
        "sub s ({a, {3{1'b0}}}, b);",
      ),
    ],
    [
      'supplies under a condition',
      PIPE.v.replace(
        '(.A(a),',
        '(\n`ifdef POWER\n.SUPPLY(x), // `endif\n`elsif OTHER\n.Q(x),\n`else\n.A(a),\n`endif\n',
      ),
    ],
    ['supplies that the library does not list', PIPE.v.replace('(.A(a),', '(.VDD(vdd), .VSS(vss), .A(a),')],
    [
      'macros',
      `\`define CELL inv1\n\`define NET \`FIRST\n\`define FIRST a // the register's\n${PIPE.v.replace('inv1 u1 (.A(a)', '`CELL u1 (.A(`NET)')}`,
    ],
    ['directives beside code', `\`celldefine \`resetall ${PIPE.v}\`endcelldefine`],
    [
      'strengths, delays and other kinds of net',
      PIPE.v
        .replace(
          'wire a, b, c;',
          "tri0 #0.5 a; uwire b, c, d; wire [3:0] k = 4 'b 1?x0; assign (strong0, weak1) #(1, 2) d = a;",
        )
        .replace('.A(a)', '.A(d)'),
    ],
    ['a label at its end', PIPE.v.replace('endmodule', 'endmodule : pipe')],
    ['a testbench', `${PIPE.v}module bench; reg clk; pipe dut (.clk(clk)); initial $finish; endmodule`],
    [
      'models of the cells',
      `primitive udp (y, a); output y; input a; table 0 : 1; endtable endprimitive\nmodule inv1 (A, Y); input A; output Y; assign Y = ~A; endmodule\n${PIPE.v}`,
    ],
  ])('may have %s', async (_, v) => {
    const design = await openPipe({ v });
    expect([slacksOf(design), uncheckedOf(design)]).toEqual([USUAL, []]);
    expect(slacksOf(await openPipe({ v: written(design, '.v', givenOf(design)) }))).toEqual(USUAL);
  });

  test('an array of instances shares a narrow connection and parts a wide one', async () => {
    const v = PIPE.v.replace(
      'nand1 u2 (.A(b), .B(enable), .Y(c));',
      'nand1 u2 [1:0] (.A({b, in}), .B(enable), .Y({c, spare}));',
    );
    const design = await openPipe({ v });
    expect([design.names.slice(2, 4), slacksOf(design)]).toEqual([['u2[1]', 'u2[0]'], USUAL]);
  });

  test('an included file gives its macros and its modules, which are written once', async () => {
    const part = '`define INPUT a\nmodule sub (x, o); input x; output o; inv1 g (x, o); endmodule\n';
    const v = `\`include "parts/sub.vh"\n${PIPE.v.replace('inv1 u1 (.A(a), .Y(b));', 'sub s (`INPUT, b);')}`;
    const design = await openWith({ v }, [file('parts/sub.vh', part)]);
    expect(slacksOf(design)).toEqual(USUAL);
    expect(slacksOf(await openPipe({ v: written(design, '.v', givenOf(design)) }))).toEqual(USUAL);
  });

  test.each([
    [
      'a top module that is no netlist, beside one that is',
      `${PIPE.v}module chip (x); input x; always @(x) y = x; endmodule`,
      /line 10: .*synthesize it first/,
    ],
    [
      'a parameter that would change the wiring',
      inModule(
        'module sub (x, o);',
        'parameter N = 0; input [1:0] x; output o; inv1 g (x[N], o);',
        'sub #(1) s ({a, in}, b);',
      ),
      /depends on parameters/,
    ],
    [
      'an unknown cell between two ports',
      PIPE.v.replace(/out\);\n/, 'out, x, y);\ninput x; output y; odd u9 (x, y);\n'),
      /"odd" of "u9" is not in the library/,
    ],
    ['a macro that uses itself', `\`define A \`A\n${PIPE.v.replace('.A(a)', '.A(`A)')}`, /uses itself/],
  ])('%s is refused', async (_, v, message) => {
    await expect(openPipe({ v })).rejects.toThrow(message);
  });
});
