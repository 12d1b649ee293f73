import type { DomainManifest } from '../core/contracts/manifest.ts';
import { cgrraManifest } from './cgrra/manifest.ts';
import { chipletManifest } from './chiplet/manifest.ts';
import { floorplanManifest } from './floorplan/manifest.ts';
import { fpgaManifest } from './fpga/manifest.ts';
import { macroManifest } from './macro/manifest.ts';
import { mappingManifest } from './mapping/manifest.ts';
import { sizingManifest } from './sizing/manifest.ts';
import { waferManifest } from './wafer/manifest.ts';

export const DOMAINS: readonly DomainManifest[] = [
  fpgaManifest,
  floorplanManifest,
  macroManifest,
  cgrraManifest,
  chipletManifest,
  waferManifest,
  sizingManifest,
  mappingManifest,
];
