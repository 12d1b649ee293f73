import type { Domain, DomainManifest } from '../core/contracts/domain.ts';
import type { Netlist } from '../core/netlist.ts';
import type { GivenSettings } from '../core/settings/info.ts';

/** A problem that has been read, with the domain that understands it. */
export interface Design {
  readonly manifest: DomainManifest;
  /** The first of its metrics is this design's objective. */
  readonly domain: Domain;
  readonly problem: unknown;
  /** The design's settings, as they were given. */
  readonly settings: GivenSettings;
  readonly name: string;
  readonly netlist: Netlist;
  /** The blocks that the design itself holds in place. */
  readonly fixed: Int32Array;
}
