// The device for a packed design: a layout of the architecture at the size that is asked for, or the least that fits.
import { firstWhere } from '../../../core/bisect.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { baseName } from '../../../formats/text/paths.ts';
import type { FpgaProblem } from '../model.ts';
import { stackChains } from '../pack/chains.ts';
import type { DesignSettings } from '../settings.ts';
import { type Device, MAX_SIDE, type SiteType } from './device.ts';
import type { Fabric, Layout } from './fabric.ts';
import { needByType, roomByType } from './sites.ts';

type Needs = Pick<FpgaProblem, 'typeOfBlock' | 'chains'>;
const RING = 2;

function siteTypesOf({ tiles }: Fabric, padsPerSite?: number): SiteType[] {
  return tiles.map(({ block, use, width, height, capacity, pinPlaces }) => ({
    name: block.name,
    use,
    capacity: use === 'pad' ? (padsPerSite ?? capacity) : capacity,
    width,
    height,
    centre: pinPlaces && [(width - 1) >> 1, (height - 1) >> 1],
  }));
}

/** What the device lacks, if anything. */
export function shortage(device: Device, { typeOfBlock, chains }: Needs): string | undefined {
  const room = roomByType(device);
  const needed = needByType(room.length, typeOfBlock);
  const type = needed.findIndex((count, index) => count > room[index]);
  if (type >= 0)
    return `it has ${countOf(needed[type], `${device.siteTypes[type].name} block`)} and there is room for ${formatCount(room[type])}`;
  if (stackChains({ device, typeOfBlock }, chains)) return undefined;
  const longest = chains.reduce((most, { blocks }) => Math.max(most, blocks.length), 0);
  return `its carry chains, of up to ${countOf(longest, 'block')}, do not fit`;
}

/** The least side that passes a test which only larger sides pass too, or else the largest. */
function leastSide(most: number, fits: (side: number) => boolean): number {
  let [low, high] = [0, 1];
  for (; high < most && !fits(high); high = Math.min(2 * high, most)) low = high;
  return firstWhere(low + 1, high, fits);
}

/** The size, with the ring, of a growing layout whose shorter side (VPR 7) or width (later) has `side` tiles inside. */
function sizeAt({ aspect }: Layout, dialect: Fabric['dialect'], side: number): [number, number] {
  if (dialect !== 'vtr7') return [side + RING, Math.max(Math.round((side + RING) / aspect), 1 + RING)];
  return [Math.round(side * Math.max(aspect, 1)) + RING, Math.round(side / Math.min(aspect, 1)) + RING];
}

/** It may be too small, if the settings or the architecture allow no other. */
export function deviceFor(fabric: Fabric, needs: Needs, settings: DesignSettings): Device {
  const { layouts, dialect, file } = fabric;
  const siteTypes = siteTypesOf(fabric, settings.padsPerSite);
  const deviceOf = (layout: Layout, [width, height]: readonly [number, number]): Device => ({
    width,
    height,
    siteTypes,
    typeOfCell: layout.grid(width, height),
    ringless: dialect === 'ispd',
    looseSubblocks: true,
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
    const most = Math.floor(MAX_SIDE / Math.max(growing.aspect, 1 / growing.aspect));
    const at = (side: number): Device => deviceOf(growing, sizeAt(growing, dialect, side));
    return at(leastSide(most, (side) => !shortage(at(side), needs)));
  }
  const area = ({ size = [0, 0] }: Layout): number => size[0] * size[1];
  const sorted = named.toSorted((a, b) => area(a) - area(b));
  const own = (layout: Layout): Device => deviceOf(layout, layout.size ?? [0, 0]);
  return own(sorted.find((layout) => !shortage(own(layout), needs)) ?? sorted[sorted.length - 1]);
}
