import type { TextFile } from '../../../core/contracts/format.ts';
import type { Findings } from '../../../core/findings.ts';
import type { Architecture } from '../architecture/architecture.ts';
import type { PackedDesign } from '../model.ts';
import type { Earlier } from './earlier.ts';
import type { IspdParts } from './ispd/members.ts';

/** A netlist file. It cannot be read to its end until the architecture is known. */
export interface NetlistSource {
  readonly file: string;
  /** Whether the netlist needs the built-in clustered architecture if it comes without one. */
  readonly needsClusters: boolean;
  /** The name of its top model, if it has several. */
  readonly top?: string;
  /** In a format with several models, picks the one that the setting `top` names, or else the default one. */
  choose?(top: string | undefined, findings: Findings): NetlistSource;
  /** Without an architecture, the default LUT array is used. `dense` asks for the fewest blocks, at the cost of wire. */
  pack(architecture: Architecture | undefined, dense: boolean, findings: Findings, earlier?: Earlier): PackedDesign;
}

/** The parts that design files supply. */
export interface FpgaParts extends IspdParts {
  readonly netlist: NetlistSource;
  /** A `.net`, which takes the place of the netlist that it was packed from. */
  readonly 'packed netlist': NetlistSource;
  readonly 'synthesized netlist': TextFile;
  /** VPR keeps its routes in a file apart from the placement. */
  readonly routes: TextFile;
  readonly architecture: Architecture;
  readonly earlier: Earlier;
}
