import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hasOpenSta, openStaSlack } from '../../scripts/opensta.ts';
import { IncrementalTimer } from '../../src/algorithms/timing/incremental.ts';
import { inTopologicalNumbers } from '../../src/algorithms/timing/renumber.ts';
import { Timer } from '../../src/algorithms/timing/timer.ts';
import { pinName } from '../../src/core/gates/netlist.ts';
import { spefHeader } from '../../src/domains/sizing/examples/sketch.ts';
import { readLiberty } from '../../src/formats/liberty/index.ts';
import { cellName, outputOf } from '../../src/formats/liberty/sample-library.ts';
import { loadDesign } from '../../src/formats/timed-design.ts';
import { readVerilog } from '../../src/formats/verilog/netlist/parse.ts';
import {
  arbitraryFiles,
  arbitraryPicks,
  choiceOf,
  faultsOf,
  givenOf,
  metricsOf,
  openPipe,
  openTexts,
  PIPE,
  resized,
  SAMPLE_LIBRARY,
  slacksOf,
  uncheckedOf,
  written,
} from '../domains/sizing/support.ts';

// Into second/D: 24 ps through the register, 33.8 and 25 through the gates, and 7 of setup. From `enable`, 39 in all.
const USUAL = { 'first/D': 83, 'second/D': 10.2, out: 40 };

test('slacks, slew and leakage are those worked out on paper', async () => {
  const design = await openPipe();
  expect(design.warnings).toEqual([]);
  expect(slacksOf(design)).toEqual(USUAL);
  expect(metricsOf(design)).toMatchObject({ leakageMicrowatts: 23, worstSlewPs: 50, area: 15, resizedGates: 0 });
  expect(written(design, '.rpt', givenOf(design))).toMatch(
    /^Endpoint: second\/D\n.*first\/CK.*33\.800.*v u2\/A \(nand1\).*10\.200 {2}slack \(MET\)/s,
  );
});

const SECOND_CLOCK = 'create_clock -name other -period 150\nset_output_delay 0 -clock other out';
const CONSTRAINTS = [
  ['set_clock_uncertainty 4 [all_clocks]', { 'first/D': 79, 'second/D': 6.2, out: 36 }],
  ['set_clock_uncertainty -hold 4 [all_clocks]', {}],
  ['set_clock_latency 9 [get_clocks main]', {}],
  ['set_clock_transition 10 [get_clocks main]', { 'second/D': 9.2, out: 39 }],
  ['set_load 3 [get_ports out]', { out: 34 }],
  ['set_load 0 [get_nets b]', { 'second/D': 29.4 }],
  ['set_input_delay -max 70 -clock main enable', { 'second/D': 1 }],
  ['set_input_delay -min 70 -clock main enable', {}],
  ['set_input_delay -rise 50 -clock main in', { 'first/D': 45 }],
  ['set_input_delay 10 -clock main -clock_fall in', { 'first/D': 33 }],
  ['set_driving_cell -lib_cell inv1 [get_ports in]', { 'first/D': 79 }],
  ['set_false_path -from [get_cells first]', { 'second/D': 61 }],
  ['set_false_path -from [get_pins first/CK] -to [get_ports out]', {}],
  ['set_false_path -to [get_ports out]', { out: undefined }],
  ['set_multicycle_path 2 -setup -to [get_pins second/D]', { 'second/D': 110.2 }],
  ['set_multicycle_path 2 -from [get_cells first]', { 'second/D': 61 }],
  ['set_max_delay 95 -to [get_pins second/D]\nset_multicycle_path 3 -to [get_pins second/D]', { 'second/D': 5.2 }],
  ['set_case_analysis 0 enable', { 'second/D': undefined }],
  ['set_case_analysis 1 enable', {}],
  ['set_disable_timing -from A -to Y [get_cells u2]', { 'second/D': 61 }],
  ['set_false_path -through [get_pins u1/Y]', { 'second/D': 61 }],
  ['set_false_path -through [get_nets c] -through [get_pins u1/Y]', {}],
  ['proc twice {pin} { set_multicycle_path 2 -through [get_pins $pin] }\ntwice u1/Y', { 'second/D': 61 }],
  // No path starts at a register's output, but a maximum delay may.
  ['set_false_path -from [get_pins first/Q]', {}],
  ['set_max_delay 60 -from [get_pins first/Q]', { 'second/D': -5.8 }],
  ['set_timing_derate -late 1.5', { 'second/D': -31.2, out: 25 }],
  ['set_timing_derate -late 2 -cell_check', { 'first/D': 76, 'second/D': 3.2 }],
  ['set_timing_derate -early 0.5', {}],
  // Between two registers, what the clock's source adds cancels out.
  ['set_clock_latency -source -min 2 main\nset_clock_latency -source -max 7 main', { 'first/D': 78, out: 35 }],
  ['set_clock_latency -min 2 main\nset_clock_latency -max 7 main', { 'first/D': 78, 'second/D': 5.2, out: 35 }],
  ['set_clock_latency 4 [get_pins second/CK]', { 'second/D': 14.2, out: 36 }],
  // Launched at 100 ps and caught at 150.
  [SECOND_CLOCK, { out: 20 }],
  [`${SECOND_CLOCK}\nset_clock_groups -asynchronous -group main -group other`, { out: undefined }],
  [`set_clock_groups -asynchronous -group main\n${SECOND_CLOCK}`, { out: undefined }],
];

test.each(CONSTRAINTS)('%s moves the slacks that it should, and no other', async (command, changes) => {
  expect(slacksOf(await openPipe({ sdc: PIPE.sdc + command }))).toEqual({ ...USUAL, ...changes });
});

test('the period and the margin can be set, and no clock is invented', async () => {
  expect(slacksOf(await openPipe({}, { period: 80, margin: 1 }))['second/D']).toBe(-10.8);
  const design = await openPipe({ sdc: undefined });
  expect(slacksOf(design)).toEqual({});
  expect(uncheckedOf(design)).toEqual([expect.stringMatching(/^a\.v: no path is timed.*"period"/)]);
  const clocked = await openPipe({ sdc: undefined }, { period: 1000 });
  expect([slacksOf(clocked)['second/D'], uncheckedOf(clocked)]).toEqual([910.2, []]);
});

test('a late endpoint, a slow slew and a heavy load are each named', async () => {
  expect(faultsOf(await openPipe({ spef: PIPE.spef.replace('b 4', 'b 24') }))).toEqual([
    'the clock is not met at 1 endpoint, at worst at "second/D" by 85.8 ps',
    'the slew is over its limit on 1 net, at worst on "b" with 210 of 100 ps',
    'the load is over its limit on 1 net, at worst on "b" with 25 of 20 fF',
  ]);
  expect(faultsOf(await openPipe({ sdc: `${PIPE.sdc}set_max_transition 49 [current_design]` }))).toEqual([
    expect.stringContaining('50 of 49 ps'),
  ]);
});

test('a combinational loop is named gate by gate, and can be cut', async () => {
  const v = PIPE.v.replace('.A(a)', '.A(c)');
  await expect(openPipe({ v })).rejects.toThrow(/combinational loop of 2 gates: "(u\d)" → "u\d" → "\1"/);
  const inputs = {
    libraries: readLiberty({ name: 'a.lib', text: PIPE.lib }, () => {}),
    modules: readVerilog({ name: 'a.v', text: v }),
  };
  const stored = loadDesign(inputs, { period: 100, isStored: true }, () => {});
  expect(stored.unchecked).toEqual([expect.stringContaining('combinational loop')]);
  const cutAtPin = await openPipe({ v, sdc: `${PIPE.sdc}set_disable_timing [get_pins u1/Y]` });
  expect(slacksOf(cutAtPin)['second/D']).toBeGreaterThan(0);
  const cut = await openPipe({ v, sdc: `${PIPE.sdc}set_disable_timing [get_cells u1]` });
  expect(slacksOf(cut)['second/D']).toBeGreaterThan(0);
});

test('after any resizings, incremental timing equals full timing to the bit', async () => {
  const exceptions = fc.constantFrom(
    '',
    'set_multicycle_path 2 -from {in[0]}',
    'set_max_delay 90 -to {out[1]}',
    'set_max_delay 70 -through [get_nets n1]',
    'set_max_delay 50 -from [get_pins */A]',
  );
  await fc.assert(
    fc.asyncProperty(arbitraryFiles(), exceptions, arbitraryPicks, async (files, exception, picks) => {
      const design = await openTexts({ ...files, sdc: files.sdc + exception }, { period: 120 });
      const { graph } = design.problem;
      const timer = new IncrementalTimer(graph, givenOf(design));
      for (const pick of picks) {
        timer.resize(...choiceOf(design, pick));
        // Changes may pile up, and required times may lag behind arrivals.
        if (pick[0] % 3 === 0) continue;
        if (pick[0] % 3 === 1) timer.updateArrivals();
        else timer.update();
      }
      timer.update();
      const full = new Timer(graph, timer.cellOfGate).requireAll();
      for (const figure of ['load', 'slew', 'delay', 'arrival', 'required', 'maxLoad', 'maxSlew'])
        expect(timer[figure], figure).toEqual(full[figure]);
      const { lateness, excess } = new IncrementalTimer(graph, timer.cellOfGate);
      expect([timer.lateness, timer.excess]).toEqual([lateness, excess]);
      expect(lateness + excess === 0).toBe(faultsOf(design, timer.cellOfGate).length === 0);
    }),
    { numRuns: 40 },
  );
}, 60_000);

describe.skipIf(!hasOpenSta)('OpenSTA finds the same worst slack', () => {
  test.each(CONSTRAINTS)('under %s', async (command) => {
    // Not every version knows -no_clocks.
    const sdc = `${PIPE.sdc.replace('[all_inputs -no_clocks]', '{in enable}')}${command}\n`;
    const { worstSlackPs } = metricsOf(await openPipe({ sdc }));
    expect(worstSlackPs).toBeCloseTo(openStaSlack({ ...PIPE, sdc }), 2);
  });

  test('in the Verilog of any resized netlist with lumped wires', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryFiles({ resistive: false }), arbitraryPicks, async (files, picks) => {
        const design = await openTexts(files);
        const sizes = resized(design, picks);
        const theirs = openStaSlack({ ...files, v: written(design, '.v', sizes) });
        expect(metricsOf(design, sizes).worstSlackPs).toBeCloseTo(theirs, 2);
      }),
      { numRuns: 15 },
    );
  }, 60_000);
});

test('a graph in topological numbers gives each gate, net and endpoint the figures that it had', async () => {
  const figuresOf = (graph, sizes) => {
    const timer = new IncrementalTimer(graph, sizes);
    const { circuit, endPins, netCount } = graph;
    const ofNet = (net) => [timer.slack(net), timer.worstSlew(net), timer.maxSlew[net], timer.excessOf(net)];
    const entries = [
      ...circuit.blockNames.map((name, block) => [`block ${name}`, [timer.blockSlack(block)]]),
      ...circuit.netNames.map((name, net) => [`net ${name}`, ofNet(net)]),
      ...[...endPins].map((pin, end) => [`end ${pinName(circuit, pin)}`, [timer.slack(netCount + end)]]),
    ];
    return entries.map(([name, figures]) => `${name} ${figures.map((figure) => figure.toFixed(4))}`).sort();
  };
  const check = ({ problem }, sizes) => {
    const { graph, blocks } = inTopologicalNumbers(problem.graph);
    expect(figuresOf(graph, blocks.sorted(sizes))).toEqual(figuresOf(problem.graph, sizes));
  };
  for (const [sdc] of [...CONSTRAINTS, ['set_max_transition 9 [get_pins u2/A]']]) {
    const design = await openPipe({ sdc: `${PIPE.sdc}\n${sdc}` });
    check(design, givenOf(design));
  }
  await fc.assert(
    fc.asyncProperty(arbitraryFiles(), arbitraryPicks, async (files, picks) => {
      const design = await openTexts(files);
      check(design, resized(design, picks));
    }),
    { numRuns: 15 },
  );
});

test('the wire of a wide net is measured again once its gates have been resized', async () => {
  const gates = Array.from({ length: 250 }, (_, gate) => `g${gate}`);
  const lines = (line) => gates.map((gate, at) => `${line(gate, at + 1)}\n`).join('');
  const design = await openTexts({
    lib: SAMPLE_LIBRARY,
    v: `module a (in, out);\ninput in;\noutput [250:1] out;\n${lines((gate, at) => `${cellName('INV')} ${gate} (.A(in), .${outputOf('INV')}(out[${at}]));`)}endmodule`,
    sdc: 'set_max_delay 50 -to [all_outputs]',
    spef: `${spefHeader('a')}*D_NET in 25\n*CONN\n*P in I\n${lines((gate) => `*I ${gate}:A I`)}*CAP\n${lines((gate, at) => `${at} ${gate}:A 0.1`)}*RES\n${lines((gate, at) => `${at} in ${gate}:A 2`)}*END\n`,
  });
  const { graph, families } = design.problem;
  const timer = new IncrementalTimer(graph, givenOf(design));
  const before = timer.elmore.slice();
  const largest = families[timer.cellOfGate[0]].at(-1);
  timer.setCell(0, largest);
  timer.measureWideNets();
  for (const vertex of graph.order) timer.retime(vertex);
  timer.resize(1, largest);
  timer.update();
  const fresh = new Timer(graph, timer.cellOfGate);
  expect(timer.elmore).not.toEqual(before);
  expect([timer.elmore, timer.arrival]).toEqual([fresh.elmore, fresh.arrival]);
});
