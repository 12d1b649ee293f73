// The first half of synthesis: Yosys elaborates the top module, and flattens it to word-level cells.

import { InputError, type Location, locate, quote, quoteSome } from '../../../../core/errors.ts';
import { countOf } from '../../../../core/text.ts';
import { Hierarchy, listed } from '../../../../formats/verilog/rtl/hierarchy.ts';
import { withParameters } from '../../../../formats/verilog/rtl/parameters.ts';
import { type Netlist, Program } from '../../../../formats/verilog/rtl/program.ts';
import { readSources, type VerilogFiles } from '../../../../formats/verilog/rtl/sources.ts';
import type { Unit } from '../../../../formats/verilog/rtl/units.ts';
import type { DesignSettings } from '../../settings.ts';
import { declarations, type HardModels } from './black-boxes.ts';
import { FlatModule, type ModuleJson } from './flat-module.ts';
import { ICE40_CELL, ICE40_MODELS } from './ice40.ts';

export interface Sources extends VerilogFiles {
  readonly netlists: readonly Netlist[];
}

interface Flattened {
  readonly program: Program;
  readonly top: string;
  readonly module: FlatModule;
  readonly log: string;
  readonly leftOut: readonly string[];
}

export const FLAT = 'flat.json';
const TRISTATE_TOKEN = /^(inout|(buf|not)if[01]|'s?[bodh].*[z?].*|z)$/i;
const TRISTATE_IN_NETLIST = /"(inout|z)"|\$(tribuf|_TBUF_)/;
/**
 * Like `proc`, but each assignment becomes a buffer. Otherwise Yosys would join its two sides into one net, and a pin
 * could not be told from its drivers. `-norom` is needed because a ROM cannot hold a `z`.
 */
const KEEPING_DIRECTIONS = [
  'tee -q insbuf',
  'proc -norom -noopt',
  'techmap -map tribuf.v',
  'simplemap t:$pos',
  'tee -q insbuf',
];
/** Turns the tri-state buffers of a Yosys netlist into multiplexers with a `z`, as Verilog would have them. */
const TRIBUF_RULE = `module \\$tribuf (A, EN, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A; input EN; output [WIDTH-1:0] Y;
  \\$mux #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.A({WIDTH{1'bz}}), .B(A), .S(EN), .Y(Y));
endmodule
module \\$_TBUF_ (input A, E, output Y);
  \\$_MUX_ _TECHMAP_REPLACE_ (.A(1'bz), .B(A), .S(E), .Y(Y));
endmodule
`;
const FOR_SIMULATION = ['print', 'check', 'assert', 'assume', 'cover', 'live', 'fair', 'scopeinfo', 'spec*'];

/** `tops` are the modules that could be the top one, if the user has not chosen. */
function withAdvice(error: unknown, tops: readonly Unit[]): unknown {
  if (!(error instanceof InputError)) return error;
  const advice = [
    // A netlist of gates without its library ends up here too.
    error.message.includes('is not part of the design') &&
      'Open the file that defines it too. If it is a standard cell, open its Liberty library (.lib) with the netlist to size the gates.',
    tops.length > 1 &&
      `${quote(tops[0].name)} was taken as the top module. The setting top can choose another: ${listed(tops.slice(1))}.`,
  ];
  return new InputError([error.message, ...advice.filter(Boolean)].join('\n'));
}

/** Only Yosys knows the modules inside netlists. So with any netlist, it picks the top and gets all the Verilog. */
function programOf(
  { netlists, all }: Sources,
  hierarchy: Hierarchy,
  settings: DesignSettings,
): { program: Program; top?: string; leftOut: string[] } {
  const isOpen = netlists.length > 0 && !hierarchy.defines(settings.top ?? '');
  if (isOpen && settings.parameters)
    throw new InputError('setting parameters: expected the setting top to name a module in Verilog');
  const top = isOpen ? undefined : hierarchy.top(settings.top);
  const roots = top && netlists.length === 0 ? [top] : hierarchy.units.filter(({ isTestbench }) => !isTestbench);
  const units = hierarchy.needed(roots);
  const given = units.map((unit) => (unit === top ? withParameters(unit, settings.parameters) : unit));
  const leftOut = hierarchy.leftOut(units, top ? `the top module ${quote(top.name)}` : 'the design');
  return { program: new Program(given, hierarchy.files, all, netlists), top: top?.name ?? settings.top, leftOut };
}

/** A warning about the modules of netlists that Yosys removed as unused. Library cells are not mentioned. */
function unusedModules(log: string, top: string, at: Location): string[] {
  const removed = Array.from(log.matchAll(/^Removing unused module `(?:\$abstract)?\\(.*)'\.$/gm), ([, name]) => name);
  const used = new Set(Array.from(log.matchAll(/^(?:Used|Top) module: +\S*?\\([^\\\s]+)/gm), ([, name]) => name));
  const names = [...new Set(removed)].filter((name) => !used.has(name) && !ICE40_CELL.test(name));
  const text = `left out ${countOf(names.length, 'module')} that the top module ${quote(top)} does not use: ${quoteSome(names)}`;
  return names.length > 0 ? [locate(text, at)] : [];
}

export async function flatten(sources: Sources, settings: DesignSettings, models: HardModels): Promise<Flattened> {
  const hierarchy = new Hierarchy(readSources(sources, settings.defines));
  try {
    return await elaborate(sources, hierarchy, settings, models);
  } catch (error) {
    throw withAdvice(error, settings.top === undefined && sources.netlists.length === 0 ? hierarchy.candidates() : []);
  }
}

async function elaborate(
  sources: Sources,
  hierarchy: Hierarchy,
  settings: DesignSettings,
  models: HardModels,
): Promise<Flattened> {
  const { program, top, leftOut } = programOf(sources, hierarchy, settings);
  const inNetlists = (pattern: RegExp): boolean => sources.netlists.some(({ file }) => pattern.test(file.text));
  const isIce40 = program.mentions(ICE40_CELL) || inNetlists(/("type"\s*:\s*"|\.subckt )(SB_|ICESTORM_)/);
  const hasTristates = isIce40 || program.mentions(TRISTATE_TOKEN) || inNetlists(TRISTATE_IN_NETLIST);
  // A design may well have an `adder` of its own.
  const undefinedModels = [...models].filter(([model]) => !hierarchy.defines(model));
  const script = [
    ...(isIce40 ? ICE40_MODELS.script : []),
    'read_verilog -nooverwrite -lib hard.v',
    `hierarchy -check ${top === undefined ? '-auto-top' : `-top \\${top}`}`,
    ...['setattr -mod -unset keep_hierarchy', 'setattr -unset keep_hierarchy'],
    ...(hasTristates ? KEEPING_DIRECTIONS : ['proc']),
    'flatten -wb',
    `delete ${FOR_SIMULATION.map((type) => `t:$${type}`).join(' ')}`,
    ...(hasTristates ? [] : ['opt_clean', 'memory_collect']),
    `json -o ${FLAT} A:top`,
  ];
  const files = { ...ICE40_MODELS.files, 'hard.v': declarations(undefinedModels, true), 'tribuf.v': TRIBUF_RULE };
  const { log, textOf } = await program.run({ files, script });
  const at = { file: sources.netlists[0]?.file.name ?? sources.roots[0].name };
  const [name, json] = Object.entries<ModuleJson>(JSON.parse(textOf(FLAT)).modules)[0] ?? [];
  const found = top ? `the empty ${quote(top)}` : 'none';
  if (!json) throw new InputError(`expected a top module with something in it, found ${found}`, at);
  const unused = sources.netlists.length > 0 ? unusedModules(log, name, at) : [];
  return { program, top: name, module: new FlatModule(json), log, leftOut: [...leftOut, ...unused] };
}
