// Which domain an example, a set of files or a project is of.

import { sum } from 'd3-array';
import type { GivenFile } from '../../core/contracts/format.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { DOMAINS } from '../../domains/registry.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { headOf } from '../../formats/text/sniffing.ts';
import { GENERAL_EXTENSIONS } from '../gallery.ts';
import type { Project } from '../project/project.ts';
import { formatOf, readableFormats } from './formats.ts';

export function findExample(name: string): { manifest: DomainManifest; settings?: GivenSettings } {
  const family = (example: string): string => example.split('-')[0];
  for (const manifest of DOMAINS) {
    const listed = manifest.examples.find((example) => family(example.name) === family(name));
    if (listed) return { manifest, settings: listed.settings };
  }
  const known = DOMAINS.flatMap(({ examples }) => examples.map((example) => example.name));
  throw new InputError(`unknown example ${quote(name)}; expected one of ${known.join(', ')}`);
}

/** The manifests of the domains that could make a design of some of the files. No domain is loaded for this. */
export function domainsFor(files: readonly GivenFile[]): DomainManifest[] {
  const heads = files.map((file) => ({ ...file, text: headOf(file) }));
  return DOMAINS.filter(
    ({ mainExtensions, declines }) =>
      heads.some(({ name }) => hasExtension(name, mainExtensions)) && !declines?.(heads),
  );
}

/** How well a domain knows the files: how many it recognizes by their content, and then how many by name alone. */
async function fitOf(manifest: DomainManifest, files: readonly GivenFile[]): Promise<number> {
  const formats = readableFormats(await manifest.load());
  return sum(files, (file) => {
    const format = formatOf(formats, file);
    if (format?.sniff(headOf(file))) return files.length + 1;
    // The name of a `package.json` in a folder says nothing.
    return Number(format !== undefined && !(file.bundled && hasExtension(file.name, GENERAL_EXTENSIONS)));
  });
}

/**
 * The domain of a set of files. The manifests usually leave one candidate. Where several domains share an ending, or the
 * names say nothing, the domains are loaded and their formats look at the content.
 */
export async function manifestOfFiles(files: readonly GivenFile[]): Promise<DomainManifest> {
  const withMain = domainsFor(files);
  const named = DOMAINS.filter(({ extensions }) => files.some((file) => hasExtension(file.name, extensions)));
  const candidates = [withMain, named].find(({ length }) => length > 0) ?? DOMAINS;
  const fits = await Promise.all(candidates.map((manifest) => fitOf(manifest, files)));
  const best = Math.max(...fits);
  const tied = candidates.filter((_, index) => fits[index] === best);
  // Files that no domain recognizes go to the first, whose reader then says what is wrong with them.
  if (tied.length === 1 || withMain.length === 0 || best <= files.length) return tied[0];
  const ids = tied.map(({ id }) => id).join(' or ');
  throw new InputError(`these files could be a design of ${ids}; leave some out, or choose with --domain`);
}

export function manifestNamed(domain: string): DomainManifest {
  const manifest = DOMAINS.find(({ id }) => id === domain);
  if (manifest) return manifest;
  throw new InputError(`unknown domain ${quote(domain)}; expected one of ${DOMAINS.map(({ id }) => id).join(', ')}`);
}

export function manifestOfProject({ domain }: Pick<Project, 'domain'>): DomainManifest {
  if (DOMAINS.some(({ id }) => id === domain)) return manifestNamed(domain);
  throw new InputError(`this project is of the domain ${quote(domain)}, which needs a newer Floorwright`);
}
