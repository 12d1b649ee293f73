// What the manifests say together, for the first screen and for finding files. It loads no domain's code.
import type { DomainManifest, ExampleInfo } from '../core/contracts/domain.ts';
import type { TextFile } from '../core/contracts/format.ts';
import { DOMAINS } from '../domains/registry.ts';
import { PROJECT_EXTENSION } from './project/project.ts';

export const GALLERY: readonly (ExampleInfo & { readonly domain: string })[] = DOMAINS.flatMap(({ title, examples }) =>
  examples.map((example) => ({ ...example, domain: title })),
);

export const READS: readonly Pick<DomainManifest, 'title' | 'extensions'>[] = [
  ...DOMAINS,
  { title: 'Project', extensions: [PROJECT_EXTENSION] },
];

export const COMPANIONS: NonNullable<DomainManifest['companions']> = Object.assign(
  {},
  ...DOMAINS.map(({ companions }) => companions),
);

export const LIST_EXTENSIONS: readonly string[] = DOMAINS.flatMap(({ lists }) => lists ?? []);

export const READABLE_EXTENSIONS: readonly string[] = [...new Set(READS.flatMap(({ extensions }) => extensions))];

/** These say how a file is written, but not what it is about. */
export const GENERAL_EXTENSIONS: readonly string[] = ['.json', '.xml', '.csv'];

/** The paths that a file may include, whichever domain it turns out to be of. */
export function includesOf(file: TextFile): string[] {
  return [...new Set(DOMAINS.flatMap(({ includes }) => includes?.(file) ?? []))];
}
