import type { MistakeParts } from '../../core/findings.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { Floor } from './floor.ts';
import type { Graph } from './graph.ts';
import type { MappingSettings } from './settings.ts';
import type { Target } from './target.ts';

export interface GraphFile {
  readonly file: string;
  readonly graph: Graph;
  /** Where the weights come from, for people. */
  readonly weighting: string;
  /** Set if the file gives each task several weights. The graph has the first. */
  readonly weightsPerTask?: number;
}

export interface MappingParts extends MistakeParts {
  readonly 'task graph': GraphFile;
}

export interface MappingProblem extends GraphFile {
  /** A block for each task, and a net of two pins for each edge. */
  readonly netlist: Netlist;
  readonly target: Target;
  readonly floor: Floor;
  readonly settings: MappingSettings;
  readonly meanLoad: number;
  /** By how much the loads of two processors should differ at most. It is a rule only if `settings.imbalance` is set. */
  readonly allowedSpread: number;
  readonly unchecked: readonly string[];
}

export const UNMAPPED = -1;

export interface Mapping {
  /** `UNMAPPED` for a task that has none. */
  readonly processorOf: Int32Array;
}
