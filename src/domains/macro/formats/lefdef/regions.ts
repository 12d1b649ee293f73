// A DEF's REGIONS, and the components that its GROUPS and their own `+ REGION` assign to them.

import { sum } from 'd3-array';
import { firstWhere } from '../../../../core/bisect.ts';
import type { Location } from '../../../../core/errors.ts';
import { type Findings, type Named, reportNames } from '../../../../core/findings.ts';
import type { Box } from '../../../../core/geometry.ts';
import { formatCount, globMatcher } from '../../../../core/text.ts';
import type { Def } from '../../../../formats/lefdef/def.ts';
import type { DefRegion } from '../../../../formats/lefdef/def-items.ts';
import type { MacroProblem, Region } from '../../model.ts';
import { inMicrons, type NetlistBuilder } from '../stated.ts';

/** This is far above real designs. The engines compare every region with every other. */
const MAX_REGION_BOXES = 2000;
const KINDS = { FENCE: 'fence', GUIDE: 'guide' } as const;

/** Finds the components that a name or a pattern stands for. A pattern is tried only on the names that start as it does. */
function memberFinder({ components }: Def, { blockByName }: NetlistBuilder): (pattern: string) => number[] {
  let sorted: string[] | undefined;
  return (pattern) => {
    const exact = blockByName.get(pattern) ?? components.length;
    if (exact < components.length) return [exact];
    // DEF's wildcard for one character is %.
    const glob = pattern.replaceAll('%', '?');
    const prefix = glob.slice(0, Math.max(glob.search(/[*?]/), 0));
    if (!/[*?]/.test(glob)) return [];
    sorted ??= components.map(({ name }) => name).sort();
    const names = sorted;
    const first = firstWhere(0, names.length, (at) => names[at] >= prefix);
    const end = firstWhere(first, names.length, (at) => !names[at].startsWith(prefix));
    const matching = names.slice(first, end).filter(globMatcher(glob));
    return matching.map((name) => blockByName.get(name) as number);
  };
}

type Regions = Pick<MacroProblem, 'regions' | 'regionOfBlock'>;

export function regionsOf(def: Def, circuit: NetlistBuilder, findings: Findings): Regions {
  const all = [...def.regions];
  const indexByName = new Map(all.map(({ name }, index) => [name, index]));
  const twice: Named[] = all.filter(({ name }, index) => indexByName.get(name) !== index);
  const [undefinedRegions, unmatched, shared]: Named[][] = [[], [], []];
  const indexOf = (region: string | DefRegion, at: Location): number => {
    if (typeof region !== 'string') return all.push(region) - 1;
    if (!indexByName.has(region)) undefinedRegions.push({ ...at, name: region });
    return indexByName.get(region) ?? -1;
  };

  const regionOfBlock = new Int32Array(circuit.blocks.length).fill(-1);
  const find = memberFinder(def, circuit);
  for (const group of def.groups) {
    if (group.region === undefined) continue;
    const region = indexOf(group.region, group);
    for (const pattern of group.members) {
      const blocks = find(pattern);
      if (blocks.length === 0) unmatched.push({ ...group, name: pattern });
      for (const block of blocks) {
        if (regionOfBlock[block] < 0) regionOfBlock[block] = region;
        else if (regionOfBlock[block] !== region && !def.components[block].region)
          shared.push({ ...group, name: def.components[block].name });
      }
    }
  }
  // A component's own region overrides that of its group.
  def.components.forEach((component, block) => {
    if (component.region !== undefined) regionOfBlock[block] = indexOf(component.region, component);
  });

  const report = findings.leaveUnchecked;
  reportNames(report, twice, (names) => `several regions are named ${names}`);
  reportNames(report, undefinedRegions, (names) => `no region is named ${names}`);
  reportNames(report, unmatched, (names) => `a group names ${names}, which matches no component`);
  reportNames(report, shared, (names) => `groups of different regions both have ${names}`);
  if (sum(all, ({ boxes }) => boxes.length) > MAX_REGION_BOXES) {
    findings.leaveUnchecked(`the regions are over the limit of ${formatCount(MAX_REGION_BOXES)} rectangles`, all[0]);
    return { regions: [], regionOfBlock: regionOfBlock.fill(-1) };
  }
  const scaled = (box: Box): Box => inMicrons(box, def.unitsPerMicron);
  const regions = all.map(
    ({ name, type, boxes }): Region => ({ name, kind: type ? KINDS[type] : 'region', boxes: boxes.map(scaled) }),
  );
  return { regions, regionOfBlock };
}
