// The routing of a VTR architecture: its wires and switches, and where the pins of a tile meet them.

import { range } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import {
  childNamed,
  childrenNamed,
  countAttribute,
  numberAttribute,
  wordsOf,
  type XmlElement,
} from '../../../../formats/text/xml.ts';
import type { Port, Tile } from '../../architecture/architecture.ts';
import {
  type Channels,
  type Flexibility,
  MAX_WIRE_LENGTH,
  type PinSpot,
  type Segment,
  SIDES,
  type SitePin,
  SWITCH_PATTERNS,
} from '../../architecture/wiring.ts';
import { NANOSECONDS, pinRange } from './block-types.ts';

const value = (element: XmlElement | undefined, name: string): number =>
  element ? Math.max(numberAttribute(element, name, 0), 0) : 0;
const delayOf = (element?: XmlElement): number =>
  NANOSECONDS * (value(element, 'Tdel') || value(childNamed(element, 'Tdel'), 'delay'));

function patternOf(element?: XmlElement): boolean[] | undefined {
  return element && wordsOf(element.text).map((word) => /^[1t]/i.test(word));
}

/** Returns nothing if no segment has a switch that drives it. */
export function readChannels(root: XmlElement): Channels | undefined {
  const switches = childrenNamed(childNamed(root, 'switchlist'), 'switch');
  const switchNamed = (name?: string): XmlElement | undefined => switches.find((one) => one.attributes.name === name);
  const elements = childrenNamed(childNamed(root, 'segmentlist'), 'segment');
  const segments = elements.flatMap((segment): Segment | [] => {
    const driver = switchNamed(childrenNamed(segment, 'mux', 'mux_inc', 'wire_switch').at(0)?.attributes.name);
    const frequency = numberAttribute(segment, 'freq', 1);
    if (!driver || frequency <= 0) return [];
    const isLong = segment.attributes.length === 'longline';
    const [ohms, inFarads, outFarads] = ['R', 'Cin', 'Cout'].map((name) => value(driver, name));
    return {
      frequency,
      length: isLong ? Number.POSITIVE_INFINITY : countAttribute(segment, 'length', MAX_WIRE_LENGTH, 1),
      pinsAt: patternOf(childNamed(segment, 'cb')),
      switchesAt: patternOf(childNamed(segment, 'sb')),
      metalOhms: value(segment, 'Rmetal'),
      metalFarads: value(segment, 'Cmetal'),
      driver: { ns: delayOf(driver), ohms, inFarads, outFarads },
    };
  });
  if (segments.length === 0) return undefined;
  const device = childNamed(root, 'device');
  const input = switchNamed(childNamed(device, 'connection_block')?.attributes.input_switch_name);
  const timing = childNamed(device, 'timing');
  const type = childNamed(device, 'switch_block')?.attributes.type;
  return {
    directional: elements.some(({ attributes }) => attributes.type === 'unidir'),
    pattern: SWITCH_PATTERNS.find((pattern) => pattern === type) ?? 'wilton',
    segments,
    input: {
      ns: delayOf(input) + NANOSECONDS * value(timing, 'T_ipin_cblock'),
      inFarads: value(input, 'Cin') + value(timing, 'C_ipin_cblock'),
    },
  };
}

/** Why the switch blocks cannot be built, if they cannot. */
export function whyNoSwitchBlocks(root: XmlElement): string | undefined {
  const { type = 'wilton', fs = '3' } = childNamed(childNamed(root, 'device'), 'switch_block')?.attributes ?? {};
  if (!SWITCH_PATTERNS.some((pattern) => pattern === type))
    return `switch blocks of the type ${quote(type)} are not supported`;
  return Number(fs) === 3 ? undefined : 'switch blocks with an fs other than 3 are not supported';
}

function flexibilityOf(fc: XmlElement | undefined, way: 'in' | 'out'): Flexibility {
  const stated = (name: string): string | undefined =>
    [`${way}_${name}`, `default_${way}_${name}`].find((key) => fc && key in fc.attributes);
  const [type, amount] = [fc?.attributes[stated('type') ?? ''], stated('val')];
  return { value: amount && type !== 'full' ? value(fc, amount) : 1, absolute: type === 'abs' };
}

export function pinsOfTile({ block }: Tile): (Port & { bit: number })[] {
  return block.ports.flatMap((port) => range(port.width).map((bit) => ({ ...port, bit })));
}

/** For each pin, the sides that a custom pattern lists it on. */
export function customSpots(tile: Tile, locations: XmlElement | undefined): PinSpot[][] {
  const pins = pinsOfTile(tile);
  const spots = pins.map((): PinSpot[] => []);
  for (const location of childrenNamed(locations, 'loc')) {
    const x = Math.floor(numberAttribute(location, 'xoffset', 0));
    const y = Math.floor(numberAttribute(location, 'yoffset', numberAttribute(location, 'offset', 0)));
    if (x < 0 || y < 0 || x >= tile.width || y >= tile.height)
      throw new InputError('these pins lie outside their tile', location);
    const side = SIDES.find((name) => name === location.attributes.side) ?? 'top';
    for (const { port, bits } of wordsOf(location.text).map((word) => pinRange(word, location))) {
      pins.forEach(({ name, bit }, pin) => {
        if (name === port && (!bits || (bit >= bits[0] && bit <= bits[1]))) spots[pin].push({ x, y, side });
      });
    }
  }
  return spots;
}

/**
 * `site` is the element with the tile's ports. Pins that no pattern places take the four sides in turn, and the pins of
 * a pad take all four.
 */
export function readSitePins(tile: Tile, site: XmlElement, root: XmlElement): SitePin[] {
  const { direct, pinPlaces, use } = tile;
  const fc = childNamed(site, 'fc') ?? childNamed(childNamed(root, 'device'), 'default_fc');
  const spots = customSpots(tile, childNamed(site, 'pinlocations'));
  const equivalent = childrenNamed(site, 'input').flatMap(({ attributes }) =>
    ['true', 'full'].includes(attributes.equivalent ?? '') ? attributes.name : [],
  );
  return pinsOfTile(tile).map(({ name, role, bit }, pin) => {
    const [x, y] = pinPlaces?.[pin] ?? [0, 0];
    const sides = use === 'pad' ? SIDES : [SIDES[Math.floor(pin / (tile.width * tile.height)) % SIDES.length]];
    return {
      role: role === 'clock' || name === direct?.fromPort || name === direct?.toPort ? 'unrouted' : role,
      class: equivalent.includes(name) ? pin - bit : pin,
      spots: spots[pin].length > 0 ? spots[pin] : sides.map((side) => ({ x, y, side })),
      flexibility: flexibilityOf(fc, role === 'output' ? 'out' : 'in'),
    };
  });
}
