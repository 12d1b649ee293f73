import type { TextFile } from '../../../core/contracts/format.ts';
import type { Findings } from '../../../core/findings.ts';
import type { Fabric } from '../architecture/fabric.ts';
import type { Architecture, Circuit } from '../model.ts';
import type { Packing } from '../pack/packing.ts';
import type { IspdParts } from './ispd/members.ts';

/** A netlist file, which cannot be read to its end before the architecture is known. */
export interface NetlistSource {
  readonly file: string;
  /** Whether it should get the built-in heterogeneous architecture if it comes without one. */
  readonly prefersFabric: boolean;
  /** The name of its top model, if it has several. */
  readonly top?: string;
  /** For a format of several models: the source for the one that the setting `top` names, or else for the usual one. */
  choose?(top: string | undefined, findings: Findings): NetlistSource;
  onArray(findings: Findings): Circuit;
  /** `dense` asks for the fewest blocks, at the cost of wire. */
  onFabric(fabric: Fabric, dense: boolean, findings: Findings): Packing;
}

/** The parts that design files supply. */
export interface FpgaParts extends IspdParts {
  readonly netlist: NetlistSource;
  /** A `.net`, which takes the place of the netlist that it was packed from. */
  readonly 'packed netlist': NetlistSource;
  readonly 'synthesized netlist': TextFile;
  /** VPR keeps them in a file apart from the placement. */
  readonly routes: TextFile;
  readonly architecture: Architecture | Fabric;
}
