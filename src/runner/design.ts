import type { Domain, Evaluation } from '../core/contracts/domain.ts';
import type { Canvas, Layout, Placement } from '../core/contracts/editing.ts';
import type { DomainManifest } from '../core/contracts/manifest.ts';
import { differs, liesElsewhere } from '../core/layout.ts';
import { indexByName } from '../core/lists.ts';
import { oncePer } from '../core/memo.ts';
import type { Netlist } from '../core/netlist.ts';
import type { GivenSettings } from '../core/settings/info.ts';

/** A problem that has been read, with the domain that understands it. */
export interface Design extends Canvas {
  readonly manifest: DomainManifest;
  /** Its metrics are reordered so that this design's objective comes first. */
  readonly domain: Domain;
  readonly problem: unknown;
  /** The design's settings, as the user gave them. */
  readonly settings: GivenSettings;
  readonly name: string;
  readonly netlist: Netlist;
  readonly goal: readonly string[];
}

/** An edit and its record in the history ask again and again for the layouts before and after it, so the last two are kept. */
const recentLayouts = oncePer((_: Design): { solution: unknown; layout: Layout }[] => []);

export function layoutOf(design: Design, solution: unknown): Layout {
  const recent = recentLayouts(design);
  const known = recent.find((each) => each.solution === solution);
  const entry = known ?? { solution, layout: design.domain.editing.layout(design.problem, solution) };
  if (entry !== recent[0]) recent.splice(0, 2, entry, ...recent.slice(0, 1));
  return entry.layout;
}

/** What the domain's `evaluate` has said of each solution. A solution never changes, so it is evaluated only once. */
export const evaluationsOf = oncePer((_: Design) => new WeakMap<object, Evaluation>());

export function evaluationOf(design: Design, solution: unknown): Evaluation {
  const known = evaluationsOf(design);
  const evaluation = known.get(solution as object) ?? design.domain.evaluate(design.problem, solution);
  known.set(solution as object, evaluation);
  return evaluation;
}

export function put({ domain, problem }: Design, solution: unknown, placements: readonly Placement[]): unknown {
  return domain.editing.put(problem, solution, placements);
}

/** Whether a block differs in something that a lock holds. Its slot in a site is not held, since a site is renumbered when a neighbour leaves. */
export function hasMoved({ domain }: Design, one: Layout, other: Layout, block: number): boolean {
  return (domain.editing.choose ? differs : liesElsewhere)(one, other, block);
}

export function namesOf({ netlist }: Design, blocks: ArrayLike<number>): string[] {
  return Array.from(blocks, (block) => netlist.blockNames[block]);
}

/** The number of the block of each name. */
export const blocksByName = oncePer(
  ({ netlist }: Design): ReadonlyMap<string, number> => indexByName(netlist.blockNames),
);
