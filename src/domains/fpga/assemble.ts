import * as z from 'zod/mini';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { described } from '../../core/settings.ts';
import { countOf, formatCount } from '../../core/text.ts';
import {
  type Architecture,
  type Circuit,
  type Device,
  type FpgaParts,
  type FpgaProblem,
  isPad,
  NO_SITE,
} from './model.ts';

const LOGIC = 0;
const PAD = 1;
const DEFAULT_PADS_PER_SITE = 2;
const MAX_SIDE = 2048;
export const MAX_PADS_PER_SITE = 256;

const optionalCount = (most: number): z.ZodMiniOptional<z.ZodMiniNumberFormat> =>
  z.optional(z.int().check(z.gte(1), z.lte(most)));

export const deviceSettings = z.object({
  width: described(
    optionalCount(MAX_SIDE),
    'Array width',
    'Columns of logic sites. Unset: the height, or else the smallest square that fits.',
  ),
  height: described(optionalCount(MAX_SIDE), 'Array height', 'Rows of logic sites. Unset: the width.'),
  padsPerSite: described(
    optionalCount(MAX_PADS_PER_SITE),
    'Pads a site',
    "Capacity of a pad site. Unset: the architecture's io_rat, or else 2.",
  ),
});
export type DeviceSettings = z.infer<typeof deviceSettings>;

/** Logic sites inside a ring of pad sites, with empty corners. */
function islandDevice(columns: number, rows: number, padsPerSite: number): Device {
  const width = columns + 2;
  const height = rows + 2;
  const typeOfCell = new Int8Array(width * height).fill(PAD);
  for (let y = 1; y <= rows; y++) typeOfCell.fill(LOGIC, y * width + 1, (y + 1) * width - 1);
  for (const corner of [0, width - 1, (height - 1) * width, height * width - 1]) typeOfCell[corner] = NO_SITE;
  const siteTypes = [
    { name: 'logic', capacity: 1 },
    { name: 'pad', capacity: padsPerSite },
  ];
  return { width, height, siteTypes, typeOfCell };
}

function checkArchitecture(circuit: Circuit, architecture: Architecture, warn: Warn): void {
  const { widestLut, pinsPerBlock, file } = circuit;
  if (widestLut.inputs > architecture.lutSize) {
    throw new InputError(
      `this LUT has ${widestLut.inputs} inputs, but those of ${architecture.file} have ${architecture.lutSize}`,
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

function checkFit({ circuit, device, typeOfBlock }: FpgaProblem, needed: readonly number[], side: number): void {
  const room = device.siteTypes.map(() => 0);
  for (const type of device.typeOfCell) if (type !== NO_SITE) room[type] += device.siteTypes[type].capacity;
  const used = room.map(() => 0);
  const block = typeOfBlock.findIndex((type) => ++used[type] > room[type]);
  if (block < 0) return;
  const type = typeOfBlock[block];
  const advice = side > MAX_SIDE ? `the largest array is ${MAX_SIDE} x ${MAX_SIDE}` : `it needs ${side} x ${side}`;
  throw new InputError(
    `the design is too large for a ${device.width - 2} x ${device.height - 2} array: it has ` +
      `${countOf(needed[type], `${device.siteTypes[type].name} block`)} and there is room for ` +
      `${formatCount(room[type])}, so ${quote(circuit.netlist.blockNames[block])} does not fit; ${advice}`,
    { file: circuit.file, line: circuit.lineOfBlock[block] },
  );
}

export function assemble(parts: Partial<FpgaParts>, settings: DeviceSettings, warn: Warn): FpgaProblem {
  const { circuit, architecture } = parts;
  if (!circuit) throw new InputError('the netlist is missing: open a .blif or .net file together with these');
  if (architecture) checkArchitecture(circuit, architecture, warn);

  const typeOfBlock = circuit.kindOfBlock.map((kind) => (isPad(kind) ? PAD : LOGIC));
  const needed = [0, 0];
  for (const type of typeOfBlock) needed[type]++;
  const padsPerSite = settings.padsPerSite ?? architecture?.padsPerSite ?? DEFAULT_PADS_PER_SITE;
  const side = Math.max(Math.ceil(Math.sqrt(needed[LOGIC])), Math.ceil(needed[PAD] / (4 * padsPerSite)));
  const columns = settings.width ?? settings.height ?? Math.min(side, MAX_SIDE);
  const device = islandDevice(columns, settings.height ?? columns, padsPerSite);
  const problem = { circuit, architecture, device, typeOfBlock };
  checkFit(problem, needed, side);
  return problem;
}
