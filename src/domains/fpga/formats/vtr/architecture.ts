// VTR's architecture XML: version 7, version 8, and the current one with <tiles>.

import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, locate, quote, quoteSome, type Warn } from '../../../../core/errors.ts';
import {
  attribute,
  childNamed,
  childrenNamed,
  countAttribute,
  numberAttribute,
  readXml,
  requiredChild,
  type XmlElement,
} from '../../../../formats/text/xml.ts';
import { type Architecture, type Dialect, type Direct, type Tile, useOf } from '../../architecture/architecture.ts';
import { graphOf } from '../../architecture/block-graph.ts';
import { MAX_CAPACITY } from '../../architecture/device.ts';
import type { SitePin } from '../../architecture/wiring.ts';
import { distanceDelays } from '../../timing/wires.ts';
import type { FpgaParts } from '../parts.ts';
import { pinRanges, readBlockType } from './block-types.ts';
import { customSpots, pinsOfTile, readChannels, readSitePins, whyNoSwitchBlocks } from './channels.ts';
import { readLayouts, readOldLayout } from './layouts.ts';

const MAX_TILE_SIDE = 100;
const MAX_TILES = 100;
const NO_WIRES = 'there is no segment with a switch that drives it';
/** Sections that have no bearing on packing, placement or the delay model. */
const IGNORED = ['models', 'power', 'clocks', 'switchblocklist', 'clocknetworks', 'metadata'];
const READ = ['layout', 'device', 'switchlist', 'segmentlist', 'directlist', 'complexblocklist', 'tiles'];
const UNSUPPORTED = new Map([
  ['noc', 'a network on chip (<noc>)'],
  ['vib_arch', 'a versatile interconnect block (<vib_arch>)'],
]);

type Place = readonly [number, number];

/** The cells of a tile, in the order in which VPR deals pins to them: top, right, bottom, left. */
function spreadPlaces(width: number, height: number, dialect: Dialect): Place[] {
  const cells = Array.from({ length: width * height }, (_, at): Place => [Math.floor(at / height), at % height]);
  return dialect === 'vtr7' ? [cells[height - 1], ...cells, cells[0], ...cells] : cells;
}

/** For each pin, its column and row in the tile. */
function placePins(tile: Tile, locations: XmlElement | undefined, dialect: Dialect): Place[] {
  if (locations?.attributes.pattern === 'custom')
    return customSpots(tile, locations).map((spots) => [spots.at(-1)?.x ?? 0, spots.at(-1)?.y ?? 0]);
  const cells = spreadPlaces(tile.width, tile.height, dialect);
  return pinsOfTile(tile).map((_, pin) => cells[pin % cells.length]);
}

/** The element with a tile's pins and capacity, and the name of the one block type that goes on it. */
function siteOf(tile: XmlElement): { site: XmlElement; blockName: string } {
  if (tile.name === 'pb_type') return { site: tile, blockName: attribute(tile, 'name') };
  const [site = tile, second] = childrenNamed(tile, 'sub_tile');
  if (second) throw new InputError('a tile with more than one <sub_tile> is not supported', second);
  const [first, other] = childrenNamed(requiredChild(site, 'equivalent_sites'), 'site');
  if (other) throw new InputError('a tile with more than one of <equivalent_sites> is not supported', other);
  if (!first) throw new InputError('expected a <site> in <equivalent_sites>', site);
  return { site, blockName: attribute(first, 'pb_type') };
}

function directOf(root: XmlElement, tile: string): Direct | undefined {
  const directs = childrenNamed(childNamed(root, 'directlist'), 'direct').flatMap((element) => {
    const [[from], [to]] = [pinRanges(element, 'from_pin'), pinRanges(element, 'to_pin')];
    const [dx, dy] = ['x_offset', 'y_offset'].map((name) => Math.round(numberAttribute(element, name, 0)));
    if (from.block !== to.block || numberAttribute(element, 'z_offset', 0) !== 0 || (dx === 0) === (dy === 0))
      throw new InputError('a <direct> is supported only between tiles of one type, along a row or column', element);
    return from.block === tile ? { element, direct: { fromPort: from.port, toPort: to.port, dx, dy } } : [];
  });
  if (directs.length > 1) throw new InputError('more than one <direct> on a tile is not supported', directs[1].element);
  return directs.at(0)?.direct;
}

/** Tiles that differ only in their names, such as the pads of each side, become one. */
function readTiles(
  root: XmlElement,
  dialect: Dialect,
): { tiles: Tile[]; typeOfTile: Map<string, number>; pins: SitePin[][] } {
  const blockElements = childrenNamed(requiredChild(root, 'complexblocklist'), 'pb_type');
  const elements = childNamed(root, 'tiles') ? childrenNamed(childNamed(root, 'tiles'), 'tile') : blockElements;
  if (elements.length === 0 || elements.length > MAX_TILES)
    throw new InputError(`expected 1 to ${MAX_TILES} tiles`, root);
  const tiles: Tile[] = [];
  const pins: SitePin[][] = [];
  const typeOfTile = new Map<string, number>();
  for (const element of elements) {
    const name = attribute(element, 'name');
    const { site, blockName } = siteOf(element);
    const blockElement = blockElements.find(({ attributes }) => attributes.name?.trim() === blockName);
    if (!blockElement) throw new InputError(`there is no pb_type named ${quote(blockName)}`, site);
    const [width, height] = ['width', 'height'].map((side) => countAttribute(element, side, MAX_TILE_SIDE, 1));
    const capacity = countAttribute(site, 'capacity', MAX_CAPACITY, 1);
    const twin = tiles.find(({ block }) => block.name === blockName);
    if (twin && (site === blockElement || twin.width !== width || twin.height !== height || twin.capacity !== capacity))
      throw new InputError(`tiles of different sizes or capacities for ${quote(blockName)} are not supported`, element);
    typeOfTile.set(name, twin ? tiles.indexOf(twin) : tiles.length);
    if (twin) continue;
    const block = readBlockType(blockElement, dialect);
    if (block.model)
      throw new InputError('a top-level pb_type that is itself a primitive is not supported', blockElement);
    const locations = childNamed(site, 'pinlocations');
    const plain = { block, use: useOf(block), width, height, capacity };
    const pinPlaces = width * height > 1 ? placePins(plain, locations, dialect) : undefined;
    const { pattern = 'spread' } = locations?.attributes ?? {};
    const isModelled = !pinPlaces || pattern === 'spread' || pattern === 'custom';
    const unchecked = isModelled ? [] : [locate(`the pin pattern ${quote(pattern)} is taken as spread`, locations)];
    const tile = { ...plain, pinPlaces, direct: directOf(root, name), unchecked };
    // Building the graph checks the wiring, so that an error shows even if the design does not use this tile.
    graphOf(tile);
    tiles.push(tile);
    pins.push(readSitePins(tile, site, root));
  }
  return { tiles, typeOfTile, pins };
}

export function readArchitecture(file: TextFile, warn: Warn): Architecture {
  const root = readXml(file);
  if (root.name !== 'architecture')
    throw new InputError(`expected <architecture>, found ${quote(`<${root.name}>`)}`, root);
  for (const section of root.children) {
    const feature = UNSUPPORTED.get(section.name);
    if (feature) throw new InputError(`${feature} is not supported`, section);
  }
  const unknown = root.children.filter(({ name }) => ![...READ, ...IGNORED].includes(name));
  const names = quoteSome(unknown.map(({ name }) => `<${name}>`));
  const unchecked = unknown.length > 0 ? [locate(`the unknown section ${names} is not used`, unknown[0])] : [];
  const layout = requiredChild(root, 'layout');
  const dialect = 'auto' in layout.attributes || 'width' in layout.attributes ? 'vtr7' : 'vtr8';
  const { tiles, typeOfTile, pins } = readTiles(root, dialect);
  const layouts =
    dialect === 'vtr7'
      ? [readOldLayout(layout, tiles, childrenNamed(childNamed(root, 'complexblocklist'), 'pb_type'))]
      : readLayouts(layout, tiles, typeOfTile);
  const channels = readChannels(root);
  if (!channels) warn(`${NO_WIRES}, so the design is not timed`, root);
  const refusal = whyNoSwitchBlocks(root);
  const wiring = channels && !refusal ? { ...channels, pins } : { refusal: refusal ?? NO_WIRES };
  return { file: file.name, dialect, tiles, layouts, wiring, routing: channels && distanceDelays(channels), unchecked };
}

export const vtrArchitecture: DesignFormat<FpgaParts> = {
  id: 'vtr-arch',
  title: 'VTR architecture',
  extensions: ['.xml'],
  sniff: (head) => /<architecture[\s>]/.test(head),
  read: (file, warn) => ({ architecture: readArchitecture(file, warn) }),
};
