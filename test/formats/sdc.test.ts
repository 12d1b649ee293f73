import { describe, expect, test } from 'vitest';
import { compare, differs, randomFiles } from '../../scripts/differential/index.ts';
import { hasOpenSta } from '../../scripts/opensta.ts';
import { faultsOf, openPipe, openTexts, PIPE, slacksOf, uncheckedOf, warningsOf } from '../domains/sizing/support.ts';
import { file, open, place } from '../support.ts';

const QUICK_SEEDS = 40;

/** `copy` and `core/carry` lie between registers, `a` gets to `y` with no clock, and `ck` leaves by `ck_out`. */
const CHIP = `module engine (ck, d, q);
  input ck, d;
  output q;
  dff catch1 (.CK(ck), .D(d), .Q(m));
  inv1 carry (.A(m), .Y(n));
  dff last (.CK(ck), .D(n), .Q(q));
endmodule
module chip (ck, d, q, a, y, ck_out);
  input ck, d, a;
  output q, y, ck_out;
  dff cfg1 (.CK(ck), .D(d), .Q(m));
  inv1 copy (.A(m), .Y(n));
  engine core (.ck(ck), .d(n), .q(q));
  inv1 pass (.A(a), .Y(y));
  inv1 send (.A(ck), .Y(ck_out));
endmodule
`;
const CLOCK = 'create_clock -name main -period 100 ck\n';
const chipFiles = (sdc) => ({ lib: PIPE.lib, v: CHIP, sdc: CLOCK + sdc });
const openChip = (sdc) => openTexts(chipFiles(sdc));
// 22 ps through the register, 17.4 through the inverter, and 5 of setup.
const USUAL = { 'core/catch1/D': 55.6, 'core/last/D': 55.6 };

const CASES = [
  ['set_false_path -from [get_cells c*1]', { 'core/catch1/D': undefined }],
  ['set_false_path -from [get_cells */c*1]', { 'core/last/D': undefined }],
  ['set_false_path -from [get_cells -hierarchical c*1]', { 'core/catch1/D': undefined, 'core/last/D': undefined }],
  ['set_multicycle_path 2 -through [get_pins core/d]', { 'core/catch1/D': 155.6 }],
  ['set_multicycle_path 2 -through [get_nets core/m]', { 'core/last/D': 155.6 }],
  ['set_disable_timing [get_pins core/d]', { 'core/catch1/D': undefined }],
  [
    'create_clock -name test -period 30 -add ck\nset_sense -type clock -stop_propagation -clocks test [get_pins {cfg1/CK core/*/CK}]',
    {},
  ],
  ['set_clock_latency 5 [get_pins core/ck]', { 'core/catch1/D': 60.6 }],
  ['create_clock -name inner -period 50 [get_pins core/ck]', { 'core/catch1/D': 5.6, 'core/last/D': 5.6 }],
  ['set_max_delay 10 -from [get_ports a] -to [get_ports y]', { y: -2 }],
  // The clock falls at 50 ps, and the inverter takes 12 more.
  ['set_output_delay 70 -clock main ck_out', { ck_out: -32 }],
  [
    'create_clock -name board -period 100\nset_input_delay 90 -clock board d\nset_clock_latency -source -min 10 main\nset_clock_latency -source -max 30 main',
    { 'cfg1/D': 13 },
  ],
];

test.each(CASES)('%s', async (sdc, changes) => {
  const design = await openChip(sdc);
  expect([slacksOf(design), uncheckedOf(design)]).toEqual([{ ...USUAL, ...changes }, []]);
});

describe.skipIf(!hasOpenSta)('OpenSTA finds the same slack at every endpoint', () => {
  test.each(CASES)('under %s', (sdc) => {
    expect(compare(chipFiles(sdc)).filter(differs)).toEqual([]);
  });

  test('of random netlists under random constraints', { timeout: 120_000 }, () => {
    const comparisons = Array.from({ length: QUICK_SEEDS }, (_, seed) =>
      compare(randomFiles(seed)).map((each) => ({ seed, ...each })),
    ).flat();
    expect(comparisons.length).toBeGreaterThan(10 * QUICK_SEEDS);
    expect(comparisons.filter(differs)).toEqual([]);
  });
});

test.each([
  ['[get_cells *]', 'cfg1 copy core pass send'],
  ['[get_pins core/*]', 'core/ck core/d core/q'],
  ['[get_pins -hier */D]', 'cfg1/D core/catch1/D core/last/D'],
  ['[get_cells -regexp {c(opy|fg\\d)}]', 'cfg1 copy'],
  ['[get_ports -nocase CK*]', 'ck ck_out'],
  ['[get_cells -hierarchical -filter "is_sequential && full_name !~ core/l*"]', 'cfg1 core/catch1'],
  ['[get_pins -of_objects [get_cells copy] -filter {direction == out}]', 'copy/Y'],
  ['[get_cells -of_objects [get_nets n]]', 'copy core'],
  ['[get_pins -leaf -of_objects [get_nets -of_objects [get_pins copy/Y]]]', 'copy/Y core/catch1/D'],
  ['[remove_from_collection [all_inputs] [get_ports ck]]', 'd a'],
  ['[lsearch -all -inline -not -exact [all_inputs] [get_ports ck]]', 'd a'],
  ['[all_registers -clock main -data_pins]', 'cfg1/D core/catch1/D core/last/D'],
  ['[filter_collection [add_to_collection -unique [all_outputs] [get_ports {y a}]] "name != q"]', 'y ck_out a'],
  ['[current_instance core; get_cells c*]', 'core/catch1 core/carry'],
  ['[get_attribute [get_clocks main] period]', '100.0'],
  ['[foreach_in_collection c [get_cells co*y] { set p [get_pins [get_object_name $c]/A] }; set p]', 'copy/A'],
])('%s is %s', async (query, names) => {
  const { problem } = await openChip(`create_clock -period 1 -name [join ${query}]`);
  expect(problem.graph.constraints.clocks[1].name).toBe(names);
});

describe('source', () => {
  const openAll = (files) =>
    open(Object.entries({ 'a.lib': PIPE.lib, 'a.v': CHIP, ...files }).map(([name, text]) => file(name, text)));

  test("reads the design's files at that place, and only there", async () => {
    const design = await openAll({
      'clock.sdc': 'create_clock -period $period ck',
      'unused.sdc': 'create_clock -period 1 ck',
      'scripts/setup.tcl': 'set period 80\nreturn\nset period 1',
      'top.sdc':
        'source [file dirname [info script]]/scripts/setup.tcl\nif {$period > 9} {source clock.sdc} else {source unused.sdc}',
    });
    expect([slacksOf(design)['core/last/D'], uncheckedOf(design)]).toEqual([35.6, []]);
  });

  test('finds a file whose folder is a variable of the flow', async () => {
    const design = await openAll({ 'flow/clock.tcl': CLOCK, 'top.sdc': 'source $::env(FLOW_HOME)/clock.tcl' });
    expect([slacksOf(design), uncheckedOf(design)]).toEqual([USUAL, []]);
  });

  test('reaches no other file', async () => {
    const design = await openAll({ 'top.sdc': `${CLOCK}source ${import.meta.filename}` });
    expect(uncheckedOf(design)).toEqual([
      expect.stringMatching(/^top\.sdc, line 2: .* is not among the design's files/),
    ]);
  });

  test('ends where two files source each other', async () => {
    await expect(openAll({ 'a.sdc': 'source b.sdc', 'b.sdc': 'source a.sdc' })).rejects.toThrow('nested over');
  });
});

test.each([
  ['set_data_check -from copy/A -to pass/A 5', /line 2: the command "set_data_check" is not supported/],
  ['catch { set_input_delay 1 -reference_pin cfg1/CK d }', /line 2: set_input_delay "-reference_pin" is not supported/],
  ['proc p {} {\n  if 0 {\n  } else {\n    exec touch x\n  }\n}\np', /line 5: the command "exec" is not supported/],
  ['set_false_path -from cfg1 -to [mystery]', /"mystery"/],
  ['set_clock_uncertainty $::env(JITTER) main', /line 2: the variable "::env\(JITTER\)" is not set/],
  ['set_load 1 [get_ports gone]\nset_load 1 [get_ports lost]', /line 2: no port matches.*: "gone", "lost"/],
  ['set p [get_pins gone/A]\nset_false_path -hold -through $p\nset_false_path -through $p', /no pin matches/],
  ['set_units -time ns', /line 2: set_units gives another unit of time/],
  ['set_input_delay 5 d', /line 2: a delay without -clock/],
  ['set_ideal_network [get_ports d]', /only clocks are ideal/],
  ['set sta_preset_clear_arcs_enabled 1', /"sta_preset_clear_arcs_enabled"/],
  ['set_min_pulse_width 60 [all_clocks]', /set_min_pulse_width may not hold/],
  ['foreach i [lrepeat 99 x] {set_resistance 1 m}\nset_resistance 1 n', /"set_resistance" .* \(also on 1 more line\)/],
])('%j is unchecked, and changes no slack', async (sdc, message) => {
  const design = await openChip(sdc);
  expect([slacksOf(design), uncheckedOf(design)]).toEqual([USUAL, [expect.stringMatching(message)]]);
});

test.each([
  'set sdc_version 2.1\nset_units -time 1.0ps -capacitance fF -resistance MOhm -power mW\ncurrent_design chip',
  'set_min_delay 1 -to [get_ports gone]\nset_false_path -hold -from [get_cells gone]\nset_clock_uncertainty -hold 9 main',
  'group_path -name io -from [all_inputs]\nset_max_area 0\nset_max_fanout 8 [current_design]\nputs "at [clock seconds]"',
  'set_min_pulse_width -high 50 [get_pins cfg1/CK]',
  'set_ideal_network [get_ports ck]\nset_dont_touch_network [all_clocks]\nset_wire_load_mode top',
  'set_load 1 [get_ports -quiet gone]\nif {[llength [get_ports scan]]} { set_case_analysis 0 scan }',
  'if {[info exists ::env(FAST)]} { set_clock_uncertainty 9 main }\ncatch { set x $gone }',
])('%j bears on nothing', async (sdc) => {
  const design = await openChip(sdc);
  expect([slacksOf(design), uncheckedOf(design)]).toEqual([USUAL, []]);
});

test.each([
  ['set_max_fanout 2 [current_design]', []],
  ['set_max_fanout 1 [current_design]', [expect.stringMatching(/on 1 net, at worst on "a" with 2 of 1/)]],
  ['set_max_fanout 1 [get_ports d]', []],
  ['set_max_fanout 1 [all_inputs]', [expect.stringMatching(/"a" with 2 of 1/)]],
])('%j counts the sinks of all nets but clocks', async (sdc, faults) => {
  const design = await openTexts({ ...chipFiles(sdc), v: CHIP.replace('send (.A(ck)', 'send (.A(a)') });
  expect(faultsOf(design, design.draft.solution)).toEqual(faults);
});

test('an exception from a pin where no path starts is named', async () => {
  expect(warningsOf(await openChip('set_false_path -from cfg1/Q'))).toContainEqual(
    expect.stringContaining('has no effect'),
  );
});

test('a clock comes in by a bidirectional pad', async () => {
  const lib = PIPE.lib.replace(/(cell \(inv4\)[\s\S]*?direction : )input/, '$1inout');
  const v = PIPE.v.replace('dff second (.CK(clk)', 'inv4 pad (clk, n); inv1 k (n, inner); dff second (.CK(inner)');
  expect(slacksOf(await openPipe({ lib, v }))['second/D']).toBe(10.2);
});

test('registers that no clock reaches are unchecked', async () => {
  const design = await openTexts({ ...chipFiles(''), sdc: 'create_clock -period 100 core/ck' });
  expect(uncheckedOf(design)).toEqual([expect.stringMatching(/no clock reaches 1 register.*"cfg1"/)]);
});

describe('a propagated clock', () => {
  const v = PIPE.v.replace('dff second (.CK(clk)', 'inv1 k1 (clk, n), k2 (n, late);\n  dff second (.CK(late)');
  const sdc = `${PIPE.sdc}set_propagated_clock [all_clocks]\n`;

  test('has the delays of its tree, whose cells the sizer keeps', async () => {
    const design = await openPipe({ v, sdc, spef: undefined }, { period: 40 });
    const ideal = await openPipe({ v, spef: undefined }, { period: 40 });
    // The inverters take 12 ps and 17.8.
    expect(slacksOf(design)['second/D'] - slacksOf(ideal)['second/D']).toBeCloseTo(29.8, 3);
    expect(uncheckedOf(design, await place(design))).toEqual([]);
    expect(uncheckedOf(design, design.read('k2 inv4', 'a.sizes'))).toEqual([
      expect.stringMatching(/propagated clock.*"k2"/),
    ]);
  });

  test('is unchecked after logic that data moves too', async () => {
    const gated = v.replace(', k2 (n, late)', '; nand1 k2 (n, enable, late)');
    expect(uncheckedOf(await openPipe({ v: gated, sdc, spef: undefined }))).toEqual([
      expect.stringContaining('"late"'),
    ]);
  });
});

test('limits may be set on a clock and on the area', async () => {
  expect(faultsOf(await openPipe({ sdc: `${PIPE.sdc}set_max_transition 49 [all_clocks]\nset_max_area 14` }))).toEqual([
    expect.stringContaining('50 of 49 ps'),
    expect.stringContaining('15 of 14'),
  ]);
});

test('a latch is timed to its opening edge, and is unchecked once it borrows', async () => {
  const [gates, register] = PIPE.lib.split('  cell (dff)');
  const latch = register
    .replace(/ff .*/, 'latch (IQ, IQN) { data_in : "D"; enable : "!CK"; }')
    .replace('rising_edge', 'falling_edge');
  const lib = `${gates}cell (dff)${register.replace(/}\s*$/, '')}cell (low)${latch}`;
  const files = { lib, v: PIPE.v.replace('dff second', 'low second') };
  // Falling data takes 82.8 ps, and the latch opens after half a period.
  const [slow, fast] = await Promise.all([200, 100].map((period) => openPipe(files, { period })));
  expect([slacksOf(slow)['second/D'], uncheckedOf(slow)]).toEqual([17.2, []]);
  expect(uncheckedOf(fast)).toEqual([expect.stringMatching(/after a latch opens at "second\/D"/)]);
});
