import type { DomainManifest } from '../core/domain.ts';
import { fpgaManifest } from './fpga/manifest.ts';

export const DOMAINS: readonly DomainManifest[] = [fpgaManifest];
