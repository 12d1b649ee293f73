import type { Domain } from '../core/contracts/domain.ts';
import type { Canvas, Layout } from '../core/contracts/editing.ts';
import type { DomainManifest } from '../core/contracts/manifest.ts';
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

export function layoutOf({ domain, problem }: Design, solution: unknown): Layout {
  return domain.editing.layout(problem, solution);
}

export function namesOf({ netlist }: Design, blocks: ArrayLike<number>): string[] {
  return Array.from(blocks, (block) => netlist.blockNames[block]);
}
