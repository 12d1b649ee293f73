// A device's grid of sites, whichever architecture it comes from.

export const MAX_SIDE = 2048;
export const MAX_CAPACITY = 256;

export const PIN_ROLES = ['input', 'output', 'clock'] as const;
export type PinRole = (typeof PIN_ROLES)[number];

/** A connection through the routing takes `baseNs`, and `perSiteNs` for each site between its blocks. */
export interface RoutingDelays {
  readonly baseNs: number;
  readonly perSiteNs: number;
}

export interface SiteType {
  readonly name: string;
  /** How many blocks one site holds. */
  readonly capacity: number;
  readonly use: 'logic' | 'pad' | 'hard';
  /** The size is in cells. The position of a site is that of its lower left cell. */
  readonly width: number;
  readonly height: number;
  /** The middle cell of a site whose pins are spread over several cells. */
  readonly centre?: Point;
}

export const NO_SITE = -1;

/** A grid of typed sites. Its size includes the pad ring. */
export interface Device {
  readonly width: number;
  readonly height: number;
  readonly siteTypes: readonly SiteType[];
  /** For cell `y * width + x`, the type of the site whose lower left cell it is, or `NO_SITE`. */
  readonly typeOfCell: Int8Array;
  /** Set if the device has no pad ring, so that channels run all round the outermost cells. */
  readonly ringless?: boolean;
  /** Set if the subblock numbers of a site may have gaps, which VPR 4 does not allow. */
  readonly looseSubblocks?: boolean;
}

export function siteTypeAt(device: Device, x: number, y: number): number {
  const inside = x >= 0 && y >= 0 && x < device.width && y < device.height;
  return inside ? device.typeOfCell[y * device.width + x] : NO_SITE;
}

export type Point = readonly [x: number, y: number];

export type SlotPosition = Readonly<Record<'x' | 'y' | 'subblock', number>>;

export function pointOf({ width }: Device, cell: number): Point {
  return [cell % width, Math.floor(cell / width)];
}
