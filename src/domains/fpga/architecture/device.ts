// A device's grid of sites, whichever architecture it comes from.

export const MAX_SIDE = 2048;
export const MAX_CAPACITY = 256;

export type PinRole = 'input' | 'output' | 'clock';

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
  /** In cells. A site is named by its lower left one. */
  readonly width: number;
  readonly height: number;
  /** For a site whose pins are spread over its cells, the middle one of those. */
  readonly centre?: readonly [number, number];
}

export const NO_SITE = -1;

/** A grid of typed sites. Its size includes the pad ring. */
export interface Device {
  readonly width: number;
  readonly height: number;
  readonly siteTypes: readonly SiteType[];
  /** For cell `y * width + x`, the index into `siteTypes` of the site that it names, or `NO_SITE`. */
  readonly typeOfCell: Int8Array;
  /** Set if the outermost cells are like any others, with routing all round them. */
  readonly ringless?: boolean;
  /** Set if the subblock numbers of a site may have gaps, which VPR 4 does not allow. */
  readonly looseSubblocks?: boolean;
}

export function siteTypeAt(device: Device, x: number, y: number): number {
  const inside = x >= 0 && y >= 0 && x < device.width && y < device.height;
  return inside ? device.typeOfCell[y * device.width + x] : NO_SITE;
}
