// Makes a problem from the readers' parts: packs the netlist, chooses a device, and builds the timing graph.

import { InputError, quoteSome, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { countOf } from '../../core/text.ts';
import type { Architecture } from './architecture/architecture.ts';
import { architectureFor } from './architecture/built-in.ts';
import { deviceFor, fits, tooSmall } from './architecture/fit-device.ts';
import { lutArraySettings } from './architecture/lut-array.ts';
import { blifSource } from './formats/blif/index.ts';
import { type Earlier, earlierOn } from './formats/earlier.ts';
import { ispdDesign } from './formats/ispd/design.ts';
import type { FpgaParts, NetlistSource } from './formats/parts.ts';
import { countByType, type FpgaProblem, type PackedDesign } from './model.ts';
import { readSynthesized } from './netlist/synthesis/record.ts';
import { findMacGrid } from './place/systolic/grid.ts';
import type { DesignSettings } from './settings.ts';
import { packedTiming } from './timing/cells.ts';
import { DelayLookup } from './timing/lookup.ts';
import { subblockTiming } from './timing/subblocks.ts';

/** Packs a netlist and chooses its device. If clusters do not fit, they are packed again, densely. */
function fitted(
  source: Pick<NetlistSource, 'pack'>,
  given: Architecture | undefined,
  settings: DesignSettings,
  findings: Findings,
  earlier?: Earlier,
): FpgaProblem {
  let design = source.pack(given, false, findings, earlier);
  const { architecture } = design;
  const usable = architecture.lutBlock ? lutArraySettings(architecture, settings, findings) : settings;
  const former = earlierOn(architecture, earlier);
  let device = deviceFor(design, usable, former);
  const densely = (kept?: Earlier): PackedDesign => source.pack(given, true, new Findings(() => {}, true), kept);
  // A larger array would take the pads of two sides along, so a revision first tries to squeeze its new cells in.
  if (design.packing && former && (device.width > former.width || !fits(device, design))) {
    const tight = densely(former);
    const smaller = deviceFor(tight, usable, former);
    if (smaller.width <= former.width && fits(smaller, tight)) [design, device] = [tight, smaller];
  }
  if (design.packing && !fits(device, design)) {
    design = densely();
    device = deviceFor(design, usable);
  }
  if (!fits(device, design)) throw tooSmall(device, design, usable);
  const { packing, circuit } = design;
  const graph = packing ? packedTiming(packing, circuit) : subblockTiming(circuit, architecture);
  const timing = graph && { ...graph, lookup: new DelayLookup(graph.links, graph.routing, design) };
  if (timing?.loops.length) {
    const names = quoteSome(timing.loops.map((node) => timing.nodeNames[node]));
    const loops = countOf(timing.loops.length, 'combinational loop');
    findings.warn(`${loops} cut for timing, at ${names}`, { file: circuit.file });
  }
  return { ...design, device, timing, macGrid: packing && findMacGrid(packing, settings.macNames) };
}

/** The features of the architecture that this design relies on, and that are not modelled. */
function unmodelledFeatures({ architecture, typeOfBlock }: FpgaProblem): string[] {
  const tiles = architecture.tiles.filter((_, type) => countByType(typeOfBlock)[type] > 0);
  return [architecture, ...tiles].flatMap(({ unchecked }) => unchecked ?? []);
}

export function assemble(
  parts: Partial<FpgaParts>,
  settings: DesignSettings,
  warn: Warn,
  isStored?: boolean,
): FpgaProblem {
  const synthesized = parts['synthesized netlist'] && readSynthesized(parts['synthesized netlist']);
  const packed = parts['packed netlist'];
  const notes = packed ? undefined : synthesized?.notes;
  // The user has never seen the synthesized netlist, so a warning about it names their source file instead.
  const warnAtSource: Warn = (message, at) =>
    warn(message, notes && at?.file === synthesized?.blif.name ? { file: notes.file } : at);
  const findings = new Findings(warnAtSource, isStored, parts.mistakes);
  for (const warning of notes?.warnings ?? []) warn(warning);
  const unpacked = synthesized
    ? { ...blifSource(synthesized.blif), needsClusters: true, top: notes?.top }
    : parts.netlist;
  const source = packed ?? (synthesized ? unpacked : unpacked?.choose?.(settings.top, findings));
  if (settings.parameters && !notes) findings.refuse('setting parameters: only Verilog has any');
  const ispd = ispdDesign(parts, source?.file, findings);
  if (packed && unpacked) warn(`${packed.file} is placed as it is packed, so ${unpacked.file} plays no part`);
  const netlist = ispd ?? source;
  if (!netlist)
    throw new InputError('the netlist is missing: open a .blif, .net, .v or .json file together with these');
  const architecture = source && architectureFor(parts.architecture, settings, source.needsClusters, findings.warn);
  const problem = fitted(netlist, architecture, settings, findings, parts.earlier);
  const extras = ispd ? ispd.placesIn(problem) : { top: source?.top, routesFile: parts.routes };
  const unchecked = [...(notes?.unchecked ?? []), ...findings.unchecked, ...unmodelledFeatures(problem)];
  return { ...problem, ...extras, synthesisLog: synthesized?.log, unchecked };
}
