// Collects what the manifests say, for the first screen and for finding files. It loads no domain's code.

import type { TextFile } from '../core/contracts/format.ts';
import type { Companions, DomainManifest, ExampleInfo } from '../core/contracts/manifest.ts';
import { DOMAINS } from '../domains/registry.ts';
import { PROJECT_EXTENSION } from './project/project.ts';

export const GALLERY: readonly (ExampleInfo & { readonly domain: string })[] = DOMAINS.flatMap(({ title, examples }) =>
  examples.map((example) => ({ ...example, domain: title })),
);

export const READS: readonly Pick<DomainManifest, 'title' | 'extensions'>[] = [
  ...DOMAINS,
  { title: 'Project', extensions: [PROJECT_EXTENSION] },
];

export const COMPANIONS: readonly Companions[] = DOMAINS.flatMap(({ companions }) => companions);

export const READABLE_EXTENSIONS: readonly string[] = [...new Set(READS.flatMap(({ extensions }) => extensions))];

/** These extensions tell a file's syntax, but not what it is about. */
export const GENERAL_EXTENSIONS: readonly string[] = ['.json', '.xml', '.csv'];

/** The paths that a file may include, whichever domain it turns out to be of. */
export function includesOf(file: TextFile): string[] {
  return [...new Set(DOMAINS.flatMap(({ includes }) => includes?.(file) ?? []))];
}
