import { expect, test } from 'vitest';
import { Timer } from '../../../src/algorithms/timing/timer.ts';
import { Findings } from '../../../src/core/findings.ts';
import { masterNameOf, pinName, pinNamesOn } from '../../../src/core/gates/netlist.ts';
import { lef } from '../../../src/formats/lefdef/lef.ts';
import { readLiberty } from '../../../src/formats/liberty/index.ts';
import { timeNetlist } from '../../../src/formats/timed-design.ts';
import { link } from '../../../src/formats/verilog/netlist/link.ts';
import { readVerilog } from '../../../src/formats/verilog/netlist/parse.ts';
import { openPipe, PIPE, slacksOf } from '../sizing/support.ts';
import { DUO, openFixtures, openSections, QUAD, section } from './support.ts';

const pin = (name, direction) => `PIN ${name} DIRECTION ${direction} ; END ${name}`;
const SUPPLY = 'PIN VDD DIRECTION INOUT ; USE POWER ; END VDD';
const macro = (name, ...pins) =>
  `MACRO ${name} CLASS CORE ; SIZE 1 BY 2 ;\n${[SUPPLY, ...pins].join('\n')}\nEND ${name}`;

// The pins are in another order than in the Liberty file, which has no supplies and no tap cell.
const LEF = [
  'SITE unit\nSIZE 0.5 BY 2 ; END unit',
  macro('dff', pin('Q', 'OUTPUT'), pin('D', 'INPUT'), pin('CK', 'INPUT')),
  macro('inv1', pin('Y', 'OUTPUT'), pin('A', 'INPUT')),
  macro('nand1', pin('B', 'INPUT'), pin('Y', 'OUTPUT'), pin('A', 'INPUT')),
  macro('tap'),
  macro('ram', pin('D[0]', 'INPUT'), pin('D[1]', 'INPUT')),
].join('\n');

const DEF = [
  section('COMPONENTS', 'edge tap', 'second dff', 'u2 nand1', 'u1 inv1', 'first dff'),
  section('PINS', ...['clk', 'in', 'enable'].map((name) => `${name} + DIRECTION INPUT`), 'out + DIRECTION OUTPUT'),
  section(
    'NETS',
    'out ( PIN out ) ( second Q )',
    'c ( second D ) ( u2 Y )',
    'b ( u1 Y ) ( u2 A )',
    'a ( first Q ) ( u1 A )',
    'clk ( first CK ) ( PIN clk ) ( second CK )',
    'in ( PIN in ) ( first D )',
    'enable ( PIN enable ) ( u2 B )',
    'VDD ( * VDD ) + USE POWER',
  ),
].join('');

const ignore = () => {};
const gatesOfDef = async (def = DEF) => (await openSections(20, 20, def, {}, LEF)).problem.gates;

function gatesOfVerilog(text) {
  const [{ masters }] = lef.read({ name: 'a.lef', text: LEF }, ignore).libraries;
  return link(readVerilog({ name: 'a.v', text }), { cells: masters }, {}, new Findings(ignore)).netlist;
}

function timed(gates, sdc = PIPE.sdc) {
  const libraries = readLiberty({ name: 'a.lib', text: PIPE.lib }, ignore);
  const files = { sdc: [{ name: 'a.sdc', text: sdc }], spef: [{ name: 'a.spef', text: PIPE.spef }] };
  const { graph, unchecked } = timeNetlist(gates, { libraries, ...files }, {}, ignore);
  const timer = new Timer(graph, graph.circuit.cellOfGate);
  const slacks = Array.from(graph.endPins, (end, at) => [
    pinName(graph.circuit, end),
    Number(timer.slack(graph.netCount + at).toFixed(3)),
  ]);
  return { graph, unchecked, slacks: Object.fromEntries(slacks.filter(([, slack]) => Number.isFinite(slack))) };
}

test.each([
  '',
  'set_false_path -through [get_nets b*]',
  'set_multicycle_path 2 -from [get_cells f*]',
  'set_case_analysis 0 u2/B',
])('a LEF/DEF design has the slacks of the same circuit in Verilog, with "%s"', async (more) => {
  const sdc = `${PIPE.sdc}\n${more}`;
  const expected = slacksOf(await openPipe({ sdc }));
  expect(Object.keys(expected)).toContain('out');
  for (const gates of [await gatesOfDef(), gatesOfVerilog(PIPE.v)]) {
    const { graph, slacks, unchecked } = timed(gates, sdc);
    expect(slacks).toEqual(expected);
    expect(unchecked).toEqual([]);
    expect([graph.circuit.blockNames, graph.circuit.netNames]).toEqual([gates.blockNames, gates.netNames]);
  }
});

test('a connection that the timer cannot follow is unchecked', async () => {
  const withRam = DEF.replace('edge tap', 'edge ram').replace('( u2 A )', '( u2 A ) ( edge D[1] )');
  expect(timed(await gatesOfDef(withRam)).unchecked).toEqual([
    'd.def: no path is timed through a pin that the library lacks: "edge/D[1]"',
  ]);
  const shorted = DEF.replace('( u2 Y )', '( u2 Y ) ( u2 B )');
  expect(timed(await gatesOfDef(shorted)).unchecked).toEqual([
    'd.def: a pin on several nets is timed on the last: "u2/B"',
  ]);
});

test('Verilog links to LEF macros without a Liberty library, and keeps its hierarchy', () => {
  const gates = gatesOfVerilog(`module top (a, b); input a, b; bank left (.d({a, b})); endmodule
    module bank (d); input [1:0] d; ram words (.D(d), .VDD()); endmodule`);
  expect(pinNamesOn(gates, gates.netNames.indexOf('a'))).toEqual(['left/words/D[1]', 'a']);
  expect(gates.hierarchy.root.children.get(0)).toMatchObject({ prefix: 'left/', firstGate: 0, endGate: 1 });
});

test("a net's pins are named as far as the format names them, the driver first", async () => {
  const gates = await gatesOfDef();
  expect(pinNamesOn(gates, gates.netNames.indexOf('c'))).toEqual(['u2/Y', 'second/D']);
  expect([1, 5].map((block) => masterNameOf(gates, block))).toEqual(['dff', undefined]);

  const training = (await openFixtures(DUO)).problem.gates;
  const names = training.netNames.flatMap((_, net) => pinNamesOn(training, net));
  expect(names.some((name) => name.includes('/'))).toBe(true);

  const { gates: bookshelf, netlist } = (await openFixtures(QUAD)).problem;
  expect(bookshelf.netNames.flatMap((_, net) => pinNamesOn(bookshelf, net))).toEqual(
    Array.from(netlist.blockOfPin, (block) => netlist.blockNames[block]),
  );
});
