import type { GivenSettings } from '../settings/info.ts';
import type { Domain } from './domain.ts';
import type { GivenFile, TextFile } from './format.ts';

/** What is known of a domain before its code is loaded. It is part of the first screen, so it must stay small. */
export interface DomainManifest {
  readonly id: string;
  readonly title: string;
  /** The endings of all the files that it reads. */
  readonly extensions: readonly string[];
  /** The endings of the files that make a design. A domain that is given such a file is preferred to one that is not. */
  readonly mainExtensions: readonly string[];
  /** Lets a domain turn down files that have its endings but are meant for another. It sees only the start of each. */
  declines?(files: readonly GivenFile[]): boolean;
  readonly companions: readonly Companions[];
  /** The paths by which a file pulls in others, as Verilog's `include` and SDC's `source` do. Those stay with the design. */
  includes?(file: TextFile): string[];
  readonly examples: readonly ExampleInfo[];
  load(): Promise<Domain>;
}

/** The files that the command line opens beside a named one. Their names differ from it only in the ending. */
export interface Companions {
  /** The endings of the named file. */
  readonly of: readonly string[];
  readonly extensions: readonly string[];
  /** Those of the extensions that results have too. Naming a result does not replace the design's own file. */
  readonly results: readonly string[];
  /** If this is not empty, they are looked for only when a file with one of these endings was named too. */
  readonly onlyWith: readonly string[];
}

export interface ExampleInfo {
  /** It has the form `FAMILY-SIZE`, such as `mesh-32`. Other sizes of a listed family go to the same domain. */
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** The design settings that its family opens with. */
  readonly settings?: GivenSettings;
}
