import { InputError, quoteSome, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { countOf } from '../../core/text.ts';
import { onArray } from './architecture/array.ts';
import { architectureFor } from './architecture/built-in.ts';
import type { Fabric } from './architecture/fabric.ts';
import { deviceFor, shortage } from './architecture/fit-device.ts';
import { blifSource } from './formats/blif/index.ts';
import { ispdDesign } from './formats/ispd/design.ts';
import type { FpgaParts, NetlistSource } from './formats/parts.ts';
import type { FpgaProblem } from './model.ts';
import { readSynthesized } from './netlist/synthesis/record.ts';
import { chainsOf, circuitOf } from './pack/circuit.ts';
import type { Packing } from './pack/packing.ts';
import type { DesignSettings } from './settings.ts';
import { findMacGrid } from './systolic/grid.ts';
import { packedTiming } from './timing/cells.ts';

function problemOf(packing: Packing, settings: DesignSettings): FpgaProblem {
  const needs = { typeOfBlock: Uint8Array.from(packing.blocks, ({ tile }) => tile), chains: chainsOf(packing) };
  const { wiring = { refusal: `${packing.fabric.file} does not describe any wires` } } = packing.fabric;
  return { ...needs, packing, wiring, circuit: circuitOf(packing), device: deviceFor(packing.fabric, needs, settings) };
}

/** A design that does not fit its device is packed again, densely. */
function onFabric(
  source: Pick<NetlistSource, 'file' | 'onFabric'>,
  fabric: Fabric,
  settings: DesignSettings,
  findings: Findings,
): FpgaProblem {
  let problem = problemOf(source.onFabric(fabric, false, findings), settings);
  if (shortage(problem.device, problem))
    problem = problemOf(source.onFabric(fabric, true, new Findings(() => {}, true)), settings);
  const { device, packing, circuit } = problem;
  const lack = shortage(device, problem);
  if (lack) {
    const size = `${device.width} x ${device.height} cells${device.ringless ? '' : ', with its pad ring'}`;
    throw new InputError(`the design is too large for a device of ${size}: ${lack}`, { file: source.file });
  }
  return {
    ...problem,
    macGrid: packing && findMacGrid(packing, settings.macNames),
    timing: packing && fabric.routing && packedTiming(packing, circuit, fabric.routing),
  };
}

/** Of the architecture, what this design relies on and we do not model. */
function doubtsOf({ architecture, packing }: FpgaProblem): string[] {
  const tiles = new Set(packing?.blocks.map(({ tile }) => packing.fabric.tiles[tile]));
  return [architecture, packing?.fabric, ...tiles].flatMap((part) => part?.unchecked ?? []);
}

function fromNetlist(
  source: NetlistSource,
  parts: Partial<FpgaParts>,
  settings: DesignSettings,
  findings: Findings,
): FpgaProblem {
  const architecture = architectureFor(parts.architecture, settings, source.prefersFabric, findings.warn);
  const problem =
    architecture && 'tiles' in architecture
      ? onFabric(source, architecture, settings, findings)
      : onArray(source.onArray(findings), architecture, settings, findings);
  const { loops = [], nodeNames = [] } = problem.timing ?? {};
  if (loops.length > 0) {
    const names = quoteSome(loops.map((node) => nodeNames[node]));
    findings.warn(`${countOf(loops.length, 'combinational loop')} cut for timing, at ${names}`, { file: source.file });
  }
  return { ...problem, top: source.top, routesFile: parts.routes };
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
  // A line of the synthesized netlist means nothing to the user.
  const findings = new Findings(
    (message, at) => warn(message, notes && at?.file === synthesized?.blif.name ? { file: notes.file } : at),
    isStored,
  );
  for (const warning of notes?.warnings ?? []) warn(warning);
  const unpacked = synthesized
    ? { ...blifSource(synthesized.blif), prefersFabric: true, top: notes?.top }
    : parts.netlist;
  const source = packed ?? (synthesized ? unpacked : unpacked?.choose?.(settings.top, findings));
  if (settings.parameters && !notes) findings.refuse('setting parameters: only Verilog has any');
  const ispd = ispdDesign(parts, source?.file, findings);
  if (packed && unpacked) warn(`${packed.file} is placed as it is packed, so ${unpacked.file} plays no part`);
  const problem = ispd
    ? ispd.withPlaces(onFabric(ispd, ispd.fabric, settings, findings))
    : source && fromNetlist(source, parts, settings, findings);
  if (!problem)
    throw new InputError('the netlist is missing: open a .blif, .net, .v or .json file together with these');
  const unchecked = [...(notes?.unchecked ?? []), ...findings.unchecked, ...doubtsOf(problem)];
  return { ...problem, synthesisLog: synthesized?.log, unchecked };
}
