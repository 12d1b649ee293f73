import type { MistakeParts } from '../../core/findings.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { MappingSettings } from './settings.ts';
import type { Floor } from './topology/floor.ts';
import type { Graph } from './topology/graph.ts';
import type { Target } from './topology/target.ts';

export interface GraphFile {
  readonly file: string;
  readonly graph: Graph;
  /** A few words for the user on where the weights come from. */
  readonly weighting: string;
  /** It is set if the file gives each task several weights. The graph holds only the first. */
  readonly weightsPerTask?: number;
}

export interface MappingParts extends MistakeParts {
  readonly 'task graph': GraphFile;
}

export interface MappingProblem extends GraphFile {
  /** It has a block for each task, and a net of two pins for each edge. */
  readonly netlist: Netlist;
  readonly target: Target;
  readonly floor: Floor;
  readonly settings: MappingSettings;
  readonly meanLoad: number;
  /** Engines aim for loads that differ by at most this. It is a rule only if `settings.imbalance` is set. */
  readonly allowedSpread: number;
  readonly unchecked: readonly string[];
}

export const UNMAPPED = -1;

export interface Mapping {
  /** A task without a processor has `UNMAPPED`. */
  readonly processorOf: Int32Array;
}
