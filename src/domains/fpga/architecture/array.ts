// The classic device: one kind of logic block inside a ring of pads.
import { InputError, quote, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { readIsland } from '../formats/vpr/channels.ts';
import { type Architecture, type Circuit, type FpgaProblem, isPad } from '../model.ts';
import { type Island, SIDES } from '../route/routing.ts';
import type { DesignSettings } from '../settings.ts';
import { subblockTiming } from '../timing/subblocks.ts';
import { type Device, MAX_SIDE, NO_SITE, type SiteType } from './device.ts';
import { needByType, roomByType } from './sites.ts';

const LOGIC = 0;
const PAD = 1;
const DEFAULT_PADS_PER_SITE = 2;
const DEFAULT_LUT_SIZE = 4;

/** Of the array for a design that has no architecture. */
export function plainLutSize({ widestLut }: Circuit): number {
  return Math.max(widestLut.inputs, DEFAULT_LUT_SIZE);
}

/** Logic sites inside a ring of pad sites, with empty corners. */
function islandDevice(columns: number, rows: number, padsPerSite: number): Device {
  const width = columns + 2;
  const height = rows + 2;
  const typeOfCell = new Int8Array(width * height).fill(PAD);
  for (let y = 1; y <= rows; y++) typeOfCell.fill(LOGIC, y * width + 1, (y + 1) * width - 1);
  for (const corner of [0, width - 1, (height - 1) * width, height * width - 1]) typeOfCell[corner] = NO_SITE;
  const siteTypes: SiteType[] = [
    { name: 'logic', use: 'logic', capacity: 1, width: 1, height: 1 },
    { name: 'pad', use: 'pad', capacity: padsPerSite, width: 1, height: 1 },
  ];
  return { width, height, siteTypes, typeOfCell };
}

/** A list of wires fixes the device, and gives each pad of a site wires of its own. */
function listedDevice(
  { size, wiring, padsPerSite, file }: Architecture,
  settings: DesignSettings,
  findings: Findings,
): Device | undefined {
  if (!size || !('slots' in wiring)) return undefined;
  const fixed = { width: size[0], height: size[1], padsPerSite };
  for (const key of ['width', 'height', 'padsPerSite'] as const)
    if ((settings[key] ?? fixed[key]) !== fixed[key])
      findings.refuse(`setting ${key}: ${file} fixes it at ${fixed[key]}`);
  const device = islandDevice(size[0], size[1], padsPerSite);
  device.typeOfCell.fill(NO_SITE);
  for (const { x, y, isPad: forPad } of wiring.slots) device.typeOfCell[y * device.width + x] = forPad ? PAD : LOGIC;
  return { ...device, looseSubblocks: true };
}

/** The routing of a design without an architecture: its pins go round the sides, and each meets every track. */
function plainIsland(circuit: Circuit): Island {
  const { netlist, kindOfBlock, pinNumbers, pinsPerBlock } = circuit;
  const roles = Array.from({ length: pinsPerBlock ?? plainLutSize(circuit) + 1 }, () => 'inpin');
  if (!pinNumbers) roles[roles.length - 1] = 'outpin';
  for (const pin of netlist.netStart.subarray(0, netlist.netCount))
    if (pinNumbers && !isPad(kindOfBlock[netlist.blockOfPin[pin]])) roles[pinNumbers[pin]] = 'outpin';
  return readIsland(roles.map((role, pin) => ({ file: '', line: 0, words: [role, SIDES[(pin + 2) % SIDES.length]] })));
}

function checkArchitecture(circuit: Circuit, architecture: Architecture, warn: Warn): void {
  const { widestLut, pinsPerBlock, file } = circuit;
  if (widestLut.inputs > architecture.lutSize) {
    const advice = pinsPerBlock === undefined ? '; set remap=true to map the design anew' : '';
    throw new InputError(
      `this LUT has ${widestLut.inputs} inputs, but those of ${architecture.file} have ${architecture.lutSize}${advice}`,
      { file, line: widestLut.line },
    );
  }
  if (pinsPerBlock !== undefined && pinsPerBlock !== architecture.pins.length) {
    throw new InputError(
      `logic blocks list ${pinsPerBlock} pins here, but those of ${architecture.file} have ${architecture.pins.length}`,
      { file, line: circuit.lineOfBlock[circuit.kindOfBlock.findIndex((kind) => !isPad(kind))] },
    );
  }
  if (pinsPerBlock === undefined && architecture.lutsPerBlock > 1) {
    warn(`a logic block holds ${architecture.lutsPerBlock} LUTs, but BLIF is not clustered: each LUT takes a block`, {
      file: architecture.file,
    });
  }
}

function checkFit(
  { circuit, device, typeOfBlock, architecture }: FpgaProblem,
  needed: readonly number[],
  side: number,
): void {
  const room = roomByType(device);
  const used = room.map(() => 0);
  const block = typeOfBlock.findIndex((type) => ++used[type] > room[type]);
  if (block < 0) return;
  const type = typeOfBlock[block];
  const square = side > MAX_SIDE ? `the largest array is ${MAX_SIDE} x ${MAX_SIDE}` : `it needs ${side} x ${side}`;
  const advice = architecture?.size ? `${architecture.file} has a fixed size` : square;
  throw new InputError(
    `the design is too large for a ${device.width - 2} x ${device.height - 2} array: it has ` +
      `${countOf(needed[type], `${device.siteTypes[type].name} block`)} and there is room for ` +
      `${formatCount(room[type])}, so ${quote(circuit.netlist.blockNames[block])} does not fit; ${advice}`,
    { file: circuit.file, line: circuit.lineOfBlock[block] },
  );
}

export function onArray(
  circuit: Circuit,
  architecture: Architecture | undefined,
  settings: DesignSettings,
  findings: Findings,
): FpgaProblem {
  if (architecture?.cut) findings.refuse(architecture.cut.message, architecture.cut);
  if (architecture) checkArchitecture(circuit, architecture, findings.warn);
  if (settings.layout) findings.refuse('setting layout: only an XML architecture has layouts');
  if (settings.macNames) findings.warn('the setting macNames is passed over, since this device has no multipliers');
  const typeOfBlock = circuit.kindOfBlock.map((kind) => (isPad(kind) ? PAD : LOGIC));
  const needed = needByType(2, typeOfBlock);
  const listed = architecture && listedDevice(architecture, settings, findings);
  const padsPerSite = settings.padsPerSite ?? architecture?.padsPerSite ?? DEFAULT_PADS_PER_SITE;
  const side = Math.max(Math.ceil(Math.sqrt(needed[LOGIC])), Math.ceil(needed[PAD] / (4 * padsPerSite)));
  const columns = settings.width ?? settings.height ?? Math.min(side, MAX_SIDE);
  const device = listed ?? islandDevice(columns, settings.height ?? columns, padsPerSite);
  const timing = architecture?.delays && subblockTiming(circuit, architecture.delays);
  const wiring = architecture?.wiring ?? plainIsland(circuit);
  const problem = { circuit, architecture, device, typeOfBlock, chains: [], timing, wiring };
  checkFit(problem, needed, side);
  return problem;
}
