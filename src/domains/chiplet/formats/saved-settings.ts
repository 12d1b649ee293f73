import type { GivenSettings } from '../../../core/settings/info.ts';
import { writeTable } from '../../../core/settings/table.ts';
import type { ChipletProblem } from '../model.ts';
import { FIGURES, type Technology, technologyName } from '../technologies.ts';
import type { StatedTechnology } from './stated.ts';

export interface SavedDie {
  readonly name: string;
  readonly technology: string;
}

/**
 * The settings that give a design the dies of a result, and its blocks the sizes that they have there. Prices and
 * yields do not move a block, so those of a technology that the design knows stay as they are.
 */
export function savedSettings(
  problem: ChipletProblem,
  dies: readonly SavedDie[],
  technologies: readonly StatedTechnology[] = [],
): GivenSettings {
  const saved = writeTable(dies.map(({ technology, name }) => [technologyName(technology), name]));
  const present = writeTable(problem.dies.map(({ technology, name }) => [technology.name, name]));
  const known = new Map<string, Partial<Technology>>(problem.technologies.map((each) => [each.name, each]));
  let isRescaled = false;
  for (const technology of technologies) {
    const own = known.get(technology.name);
    const { logicArea = own?.logicArea, memoryArea = own?.memoryArea } = technology;
    isRescaled ||= logicArea !== own?.logicArea || memoryArea !== own?.memoryArea;
    known.set(technology.name, { ...technology, ...own, logicArea, memoryArea });
  }
  const rows = Array.from(known, ([name, figures]) => [name, ...FIGURES.map((key) => String(figures[key] ?? ''))]);
  return { ...(saved && saved !== present && { dies: saved }), ...(isRescaled && { technologies: writeTable(rows) }) };
}
