// Chooses the device for a packed design: a layout at the size that the user sets, or else the smallest that fits.

import { range, sum } from 'd3-array';
import { firstWhere } from '../../../core/bisect.ts';
import { InputError, quote } from '../../../core/errors.ts';
import type { Size } from '../../../core/geometry.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { baseName } from '../../../formats/text/paths.ts';
import { countByType, type PackedDesign } from '../model.ts';
import { longestFirst, stackChains } from '../place/chains.ts';
import type { DesignSettings } from '../settings.ts';
import type { Architecture, Dialect, Layout } from './architecture.ts';
import { type Device, MAX_SIDE, type SiteType } from './device.ts';
import { roomByType } from './sites.ts';

const RING = 2;
/** How much longer than it need be the side of an earlier revision's array may be. */
const MAX_SPARE = 1.1;

function siteTypesOf({ tiles }: Architecture, padsPerSite?: number): SiteType[] {
  return tiles.map(({ block, use, width, height, capacity, pinPlaces }) => ({
    name: block.name,
    use,
    capacity: use === 'pad' ? (padsPerSite ?? capacity) : capacity,
    width,
    height,
    centre: pinPlaces && [(width - 1) >> 1, (height - 1) >> 1],
  }));
}

/** The first block for which the device has no slot left, or -1. */
function firstOverflow(device: Device, { typeOfBlock }: PackedDesign): number {
  const room = roomByType(device);
  return typeOfBlock.findIndex((type) => --room[type] < 0);
}

export function fits(device: Device, design: PackedDesign): boolean {
  const room = roomByType(device);
  const hasRoom = countByType(design.typeOfBlock).every((count, type) => count <= room[type]);
  return hasRoom && stackChains({ ...design, device }, design.chains) !== undefined;
}

/**
 * The size, with the ring, of a growing layout. `side` counts the tiles inside the ring: along the shorter side for
 * VPR 7, and along the width for other versions.
 */
function sizeAt({ aspect }: Layout, dialect: Dialect, side: number): [number, number] {
  if (dialect !== 'vtr7') return [side + RING, Math.max(Math.round((side + RING) / aspect), 1 + RING)];
  return [Math.round(side * Math.max(aspect, 1)) + RING, Math.round(side / Math.min(aspect, 1)) + RING];
}

/**
 * The device may be too small for the design, if the settings or the architecture allow no larger one. A design that has
 * shrunk only a little keeps the size of its `earlier` revision, so that its blocks can keep their sites.
 */
export function deviceFor(design: PackedDesign, settings: DesignSettings, earlier?: Size): Device {
  const { layouts, dialect, file } = design.architecture;
  const siteTypes = siteTypesOf(design.architecture, settings.padsPerSite);
  const deviceOf = (layout: Layout, [width, height] = layout.size ?? [0, 0]): Device => ({
    width,
    height,
    siteTypes,
    typeOfCell: layout.grid(width, height),
    ringless: dialect === 'ispd',
    looseSubblocks: dialect !== 'vpr4',
  });
  const named = layouts.filter(({ name }) => settings.layout === undefined || name === settings.layout);
  if (named.length === 0) {
    const known = layouts.map(({ name }) => name).join(', ');
    throw new InputError(`${baseName(file)} has no layout ${quote(settings.layout ?? '')}; expected one of ${known}`);
  }
  const growing = named.find(({ size }) => !size);
  const columns = settings.width ?? settings.height;
  if (columns !== undefined) {
    if (!growing)
      throw new InputError(`the layout of ${baseName(file)} has a fixed size, so width and height cannot be set`);
    return deviceOf(growing, [columns + RING, (settings.height ?? columns) + RING]);
  }
  if (growing) {
    const maxSide = Math.floor(MAX_SIDE / Math.max(growing.aspect, 1 / growing.aspect));
    const at = (side: number): Device => deviceOf(growing, sizeAt(growing, dialect, side));
    // Large grids are slow to lay out. So the side is doubled from 1 before it is bisected, and a grid with fewer cells
    // than the design needs sites is not laid out at all.
    const sites = sum(countByType(design.typeOfBlock), (count, type) => count / siteTypes[type].capacity);
    const fitsAt = (side: number): boolean =>
      sizeAt(growing, dialect, side).reduce((width, height) => width * height) >= sites && fits(at(side), design);
    let [low, high] = [0, 1];
    for (; high < maxSide && !fitsAt(high); high = Math.min(2 * high, maxSide)) low = high;
    const least = firstWhere(low + 1, high, fitsAt);
    const sides = range(least, Math.min(Math.ceil(MAX_SPARE * least), maxSide) + 1);
    const isEarlier = (side: number): boolean =>
      sizeAt(growing, dialect, side).join() === `${earlier?.width},${earlier?.height}`;
    return at(sides.find((side) => isEarlier(side) && fits(at(side), design)) ?? least);
  }
  const area = ({ size = [0, 0] }: Layout): number => size[0] * size[1];
  const sorted = named.toSorted((a, b) => area(a) - area(b));
  return deviceOf(sorted.find((layout) => fits(deviceOf(layout), design)) ?? sorted[sorted.length - 1]);
}

/** Says what a device that is too small lacks, and which size would do. */
export function tooSmall(device: Device, design: PackedDesign, settings: DesignSettings): InputError {
  const { circuit, typeOfBlock, chains, architecture } = design;
  const arraySize = ({ width, height }: Device): string => `${width - RING} x ${height - RING}`;
  const block = firstOverflow(device, design);
  const type = typeOfBlock[block];
  const shortage =
    block < 0
      ? `its carry chains, of up to ${countOf(longestFirst(chains)[0].blocks.length, 'block')}, do not fit`
      : `it has ${countOf(typeOfBlock.filter((own) => own === type).length, `${device.siteTypes[type].name} block`)} ` +
        `and there is room for ${formatCount(roomByType(device)[type])}, so ${quote(circuit.netlist.blockNames[block])} does not fit`;
  const smallest = deviceFor(design, { ...settings, width: undefined, height: undefined });
  const isFixed = architecture.layouts.every(({ name, size }) => size || name !== (settings.layout ?? name));
  const limit = isFixed ? `${architecture.file} has a fixed size` : `the largest array is ${arraySize(smallest)}`;
  const advice = fits(smallest, design) ? `it needs ${arraySize(smallest)}` : limit;
  const size = device.ringless ? `device of ${device.width} x ${device.height} cells` : `${arraySize(device)} array`;
  const at = { file: circuit.file, line: circuit.lineOfBlock[block] };
  return new InputError(`the design is too large for a ${size}: ${shortage}; ${advice}`, at);
}
