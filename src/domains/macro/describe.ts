import { sum } from 'd3-array';
import type { Grouping, Outline, SettingNote } from '../../core/contracts/domain.ts';
import { masterNameOf, pinNamesOn } from '../../core/gates/netlist.ts';
import { groupBy } from '../../core/grouping.ts';
import { oncePer } from '../../core/memo.ts';
import { ORIENTATION_NAMES } from '../../core/orientation.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { haloTable } from './halos.ts';
import { halfPerimeter, netBoxes, pinPlaces } from './metrics/wirelength.ts';
import {
  CELL,
  CLUSTER,
  FILLER,
  isBookshelf,
  KIND_NAMES,
  MACRO,
  type MacroProblem,
  type Placement,
  PORT,
} from './model.ts';
import { allReleased } from './preplaced.ts';
import { regionOf } from './regions.ts';
import { areaOfBoxes, ownPieces } from './shapes.ts';

/** This many groups have colours of their own. */
const MAX_MODULES = 11;
/** A module is shown as its parts if it holds more than this share of the area. */
const LARGEST_MODULE = 0.4;

const MAX_PINS_NAMED = 12;
const REGION_TITLES = { region: 'Region', fence: 'Fence', guide: 'Guide' } as const;

export const groupByKind = oncePer(({ kind, fixed }: MacroProblem): Grouping => {
  const labelOf = (block: number): string => (fixed[block] && kind[block] !== PORT ? 'Fixed' : KIND_NAMES[kind[block]]);
  const present = new Set(Array.from(kind, (_, block) => labelOf(block)));
  const names = [...KIND_NAMES, 'Fixed'].filter((name) => present.has(name));
  return { names, groupOfBlock: Uint16Array.from(kind, (_, block) => names.indexOf(labelOf(block))) };
});

/** Groups blocks by the modules in their names, as in `path/to/block`. A module that dominates is split further. */
function modulesOf({ netlist, kind }: MacroProblem): Grouping | undefined {
  const { blockNames, blockCount } = netlist;
  const ends = new Int32Array(blockCount);
  const pathOf = (block: number): string => blockNames[block].slice(0, ends[block]);
  let opened: string | undefined = '';
  let sizes: [string, number][] = [];
  while (opened !== undefined) {
    const counts = new Map<string, number>();
    let deepened = 0;
    for (let block = 0; block < blockCount; block++) {
      const slash =
        ends[block] === opened.length && pathOf(block) === opened ? blockNames[block].indexOf('/', opened.length) : -1;
      if (slash >= 0) ends[block] = slash + 1;
      deepened += Number(slash >= 0);
      if (kind[block] !== PORT) counts.set(pathOf(block), (counts.get(pathOf(block)) ?? 0) + 1);
    }
    sizes = [...counts].filter(([path]) => path !== '').sort(([, a], [, b]) => b - a);
    const [largest, size] = sizes.at(0) ?? ['', 0];
    opened = deepened > 0 && size > LARGEST_MODULE * blockCount && largest !== opened ? largest : undefined;
  }
  const named = new Map(sizes.slice(0, MAX_MODULES - 1).map(([path]) => [path, path.split('/').at(-2) ?? path]));
  if (named.size < 2) return undefined;
  return groupBy(blockCount, (block) => (kind[block] === PORT ? 'I/O pins' : (named.get(pathOf(block)) ?? 'Others')));
}

export const groupByModule = oncePer(modulesOf);

/** Returns nothing if no block is in a region. Only the first few regions get a group of their own. */
export const groupByRegion = oncePer(({ regions, regionOfBlock, kind }: MacroProblem): Grouping | undefined => {
  const used = [...new Set(regionOfBlock)].filter((region) => region >= 0);
  const named = new Map(used.slice(0, MAX_MODULES - 2).map((region) => [region, regions[region].name]));
  const labelOf = (block: number): string =>
    regionOfBlock[block] < 0 ? 'In no region' : (named.get(regionOfBlock[block]) ?? 'Other regions');
  if (used.length === 0) return undefined;
  return groupBy(kind.length, (block) => (kind[block] === PORT ? 'I/O pins' : labelOf(block)));
});

export function outline(problem: MacroProblem): Outline {
  const { name, netlist, kind, core, unit, proxy, rows, objective } = problem;
  const countOfKind = (wanted: number): string | false => {
    const count = sum(kind, (own) => Number(own === wanted));
    return count > 0 && formatCount(count);
  };
  const area = sum(kind, (own, block) => (own === PORT || own === FILLER ? 0 : areaOfBoxes(ownPieces(problem, block))));
  const facts = factsOf({
    Macros: countOfKind(MACRO),
    Cells: countOfKind(CELL),
    Clusters: countOfKind(CLUSTER),
    Ports: countOfKind(PORT),
    Nets: formatCount(netlist.netCount),
    Core: `${formatNumber(core.width, 5)} × ${formatNumber(core.height, 5)} ${unit}${problem.isDieAssumed ? ', assumed' : ''}`,
    Rows: rows.length > 0 && formatCount(rows.length),
    Regions: problem.regions.length > 0 && formatCount(problem.regions.length),
    Utilization: `${formatNumber((100 * area) / (core.width * core.height), 3)}%`,
  });
  const conventions = {
    objective,
    netWeights: netlist.netWeight.some((weight) => weight !== 1) ? 'applied' : 'none',
    proxyGrid: `${proxy.columns} x ${proxy.rows}`,
  };
  const groups = groupByKind(allReleased(problem));
  const settingNotes: SettingNote[] = [{ kind: 'blocks', ...haloTable(problem) }];
  if (kind.every((own, block) => own !== MACRO || problem.ownHalos.has(block)))
    settingNotes.push({ kind: 'idle', key: 'halo' });
  return { name, facts, netlist, groups, conventions, directed: !isBookshelf(problem), settingNotes };
}

export function inspectBlock(problem: MacroProblem, placement: Placement, block: number): Fact[] {
  const { kind, fixed, halos } = allReleased(problem);
  const region = regionOf(problem, block);
  const isPort = kind[block] === PORT;
  return factsOf({
    Type: `${KIND_NAMES[kind[block]]}${fixed[block] && !isPort ? ', fixed' : ''}`,
    Master: masterNameOf(problem.gates, block),
    Orientation: !isPort && ORIENTATION_NAMES[placement.orientation[block]],
    ...(region && { [REGION_TITLES[region.kind]]: region.name }),
    Halo: halos.get(block)?.soft && 'soft',
  });
}

export function inspectNet(problem: MacroProblem, placement: Placement, net: number): Fact[] {
  const { netlist, gates, unit } = problem;
  const length = halfPerimeter(netBoxes(problem, pinPlaces(problem, placement)), net);
  const pins = pinNamesOn(gates, net);
  const more = pins.length > MAX_PINS_NAMED ? ` and ${formatCount(pins.length - MAX_PINS_NAMED)} more` : '';
  return factsOf({
    Pins: formatCount(pins.length),
    Connects: pins.slice(0, MAX_PINS_NAMED).join(', ') + more,
    'Half-perimeter': `${formatNumber(length, 5)} ${unit}`,
    Weight: netlist.netWeight[net] !== 1 && formatNumber(netlist.netWeight[net]),
  });
}
