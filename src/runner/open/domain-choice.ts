// Which domain an example, a set of files or a project is of.

import { sort } from 'd3-array';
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

interface Fit {
  readonly manifest: DomainManifest;
  readonly byContent: number;
  readonly byName: number;
}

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

/** How many of the files a domain recognizes by their content, and how many more by their name alone. */
async function fitOf(manifest: DomainManifest, files: readonly GivenFile[]): Promise<Fit> {
  const formats = readableFormats(await manifest.load());
  let [byContent, byName] = [0, 0];
  for (const file of files) {
    const format = formatOf(formats, file);
    if (format?.sniff(headOf(file))) byContent++;
    // The name of a `package.json` in a folder says nothing.
    else if (format && !(file.bundled && hasExtension(file.name, GENERAL_EXTENSIONS))) byName++;
  }
  return { manifest, byContent, byName };
}

/** The best fit comes first. Among equals, the domain that reads the fewest kinds of file is the likeliest. */
async function fitsOf(manifests: readonly DomainManifest[], files: readonly GivenFile[]): Promise<Fit[]> {
  const fits = await Promise.all(manifests.map((manifest) => fitOf(manifest, files)));
  return sort(
    fits,
    (fit) => -fit.byContent,
    (fit) => -fit.byName,
    (fit) => fit.manifest.extensions.length,
  );
}

/**
 * The domain of a set of files. The manifests usually leave one candidate. Where several domains share an ending, or no
 * file has the ending of a design, their formats decide by the content.
 */
export async function manifestOfFiles(files: readonly GivenFile[]): Promise<DomainManifest> {
  const fits = await fitsOf(domainsFor(files), files);
  if (fits.length === 0 || fits[0].byContent === 0) {
    const named = DOMAINS.filter(({ extensions }) => files.some((file) => hasExtension(file.name, extensions)));
    const [widest] = await fitsOf(named.length > 0 ? named : DOMAINS, files);
    // If no domain recognizes any content, the likeliest one's reader says what is wrong with it.
    return (widest.byContent > 0 ? widest : (fits[0] ?? widest)).manifest;
  }
  const tied = fits.filter(({ byContent }) => byContent === fits[0].byContent);
  if (tied.length === 1 || fits[0].byName > 0) return fits[0].manifest;
  const ids = tied.map(({ manifest }) => manifest.id).join(' or ');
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
