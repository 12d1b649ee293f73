// A LUT array has one kind of logic block inside a ring of pads. VPR 4's `.arch` and a list of wires describe one.

import { InputError, type Warn } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { readIsland } from '../formats/vpr/channels.ts';
import { type Circuit, isPad, type PackedDesign } from '../model.ts';
import type { DesignSettings } from '../settings.ts';
import { type Architecture, type Layout, type LutBlock, Model, type Port, type Tile } from './architecture.ts';
import { NO_SITE, type PinRole } from './device.ts';
import { type ListedSlot, SIDES, type Wiring } from './wiring.ts';

const LOGIC = 0;
const PAD = 1;
const DEFAULT_PADS_PER_SITE = 2;
const DEFAULT_LUT_SIZE = 4;

/** Logic sites inside a ring of pad sites, with empty corners. */
function ringGrid(width: number, height: number): Int8Array {
  const typeOfCell = new Int8Array(width * height).fill(PAD);
  for (let y = 1; y < height - 1; y++) typeOfCell.fill(LOGIC, y * width + 1, (y + 1) * width - 1);
  for (const corner of [0, width - 1, (height - 1) * width, height * width - 1]) typeOfCell[corner] = NO_SITE;
  return typeOfCell;
}

/** The fixed layout of a list of wires, which has sites only where the list has slots. */
export function listedLayout([columns, rows]: readonly number[], slots: readonly ListedSlot[]): Layout {
  const size = [columns + 2, rows + 2] as const;
  const typeOfCell = new Int8Array(size[0] * size[1]).fill(NO_SITE);
  for (const slot of slots) typeOfCell[slot.y * size[0] + slot.x] = slot.isPad ? PAD : LOGIC;
  return { name: 'fixed', size, aspect: 1, grid: () => typeOfCell };
}

/** A block of one LUT and one flip-flop. */
export function singleLutBlock(lutSize: number): LutBlock {
  return { lutSize, lutCount: 1, pins: [...Array<PinRole>(lutSize).fill('input'), 'output', 'clock'] };
}

/** A LUT array that grows to fit the design. */
export function lutArray(file: string, lutBlock: LutBlock, padsPerSite: number, wiring: Wiring): Architecture {
  const ports: Port[] = [{ name: 'in', role: 'input', width: lutBlock.lutSize }];
  const logic = { name: 'logic', count: 1, ports, modes: [], model: Model.lut };
  const tiles: Tile[] = [
    { block: logic, use: 'logic', capacity: 1, width: 1, height: 1 },
    { block: { name: 'pad', count: 1, ports: [], modes: [] }, use: 'pad', capacity: padsPerSite, width: 1, height: 1 },
  ];
  return { file, dialect: 'vpr4', tiles, layouts: [{ name: 'auto', aspect: 1, grid: ringGrid }], wiring, lutBlock };
}

/** The array for a design without an architecture. Its pins go round the sides, and each meets every track. */
function defaultArray({ netlist, kindOfBlock, pinNumbers, pinsPerBlock, widestLut }: Circuit): Architecture {
  const lutSize = Math.max(widestLut.inputs, DEFAULT_LUT_SIZE);
  const roles = Array<string>(pinsPerBlock ?? lutSize + 1).fill('inpin');
  if (!pinNumbers) roles[roles.length - 1] = 'outpin';
  for (let net = 0; pinNumbers && net < netlist.netCount; net++) {
    const pin = netlist.netStart[net];
    if (!isPad(kindOfBlock[netlist.blockOfPin[pin]])) roles[pinNumbers[pin]] = 'outpin';
  }
  const lines = roles.map((role, pin) => ({ file: '', line: 0, words: [role, SIDES[(pin + 2) % SIDES.length]] }));
  return lutArray('', singleLutBlock(lutSize), DEFAULT_PADS_PER_SITE, readIsland(lines));
}

function checkBlocks(circuit: Circuit, { lutSize, lutCount, pins }: LutBlock, archFile: string, warn: Warn): void {
  const { widestLut, pinsPerBlock, file } = circuit;
  if (widestLut.inputs > lutSize) {
    const advice = pinsPerBlock === undefined ? '; set remap=true to map the design anew' : '';
    const message = `this LUT has ${widestLut.inputs} inputs, but those of ${archFile} have ${lutSize}${advice}`;
    throw new InputError(message, { file, line: widestLut.line });
  }
  if (pinsPerBlock !== undefined && pinsPerBlock !== pins.length) {
    const at = { file, line: circuit.lineOfBlock[circuit.kindOfBlock.findIndex((kind) => !isPad(kind))] };
    throw new InputError(
      `logic blocks list ${pinsPerBlock} pins here, but those of ${archFile} have ${pins.length}`,
      at,
    );
  }
  if (pinsPerBlock === undefined && lutCount > 1)
    warn(`a logic block holds ${lutCount} LUTs, but BLIF is not clustered: each LUT takes a block`, { file: archFile });
}

/** Checks a circuit of LUT blocks against its array, or gives it the default one. */
export function onLutArray(circuit: Circuit, architecture: Architecture | undefined, warn: Warn): PackedDesign {
  if (architecture?.lutBlock) checkBlocks(circuit, architecture.lutBlock, architecture.file, warn);
  const typeOfBlock = circuit.kindOfBlock.map((kind) => (isPad(kind) ? PAD : LOGIC));
  return { architecture: architecture ?? defaultArray(circuit), circuit, typeOfBlock, chains: [] };
}

/** Reports the settings that cannot apply to a LUT array, and returns the others. */
export function lutArraySettings(array: Architecture, settings: DesignSettings, findings: Findings): DesignSettings {
  if (settings.layout) findings.refuse('setting layout: only an XML architecture has layouts');
  if (settings.macNames) findings.warn('the setting macNames is passed over, since this device has no multipliers');
  const usable = { ...settings, layout: undefined };
  const [{ size }] = array.layouts;
  if (!size) return usable;
  // A list of wires fixes the device, and gives each pad of a site wires of its own.
  const fixed = { width: size[0] - 2, height: size[1] - 2, padsPerSite: array.tiles[PAD].capacity };
  for (const key of ['width', 'height', 'padsPerSite'] as const) {
    if ((settings[key] ?? fixed[key]) !== fixed[key])
      findings.refuse(`setting ${key}: ${array.file} fixes it at ${fixed[key]}`);
    usable[key] = undefined;
  }
  return usable;
}
