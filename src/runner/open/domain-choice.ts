// Which domain an example, a set of files or a project is of.

import type { DomainManifest, FileHead } from '../../core/contracts/domain.ts';
import { headOf } from '../../core/contracts/format.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { DOMAINS } from '../../domains/registry.ts';
import { hasExtension } from '../../formats/text/paths.ts';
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

export function claimantOf(files: readonly FileHead[]): DomainManifest | undefined {
  const heads = files.map((file) => ({ ...file, text: headOf(file) }));
  return DOMAINS.find(({ claims }) => claims?.(heads));
}

/** The domain that claims the files, or else knows most of the files. Only those whose extensions fit are loaded, if any do. */
export async function manifestOfFiles(files: readonly FileHead[]): Promise<DomainManifest> {
  const named = DOMAINS.filter(({ extensions }) => files.some((file) => hasExtension(file.name, extensions)));
  const claimant = claimantOf(files);
  if (claimant) return claimant;
  const candidates = [named.filter(({ claims }) => !claims), named].find(({ length }) => length > 0) ?? DOMAINS;
  const scores = await Promise.all(
    candidates.map(async (manifest) => {
      const formats = readableFormats(await manifest.load());
      // Several domains have tables, so what a file holds counts far more than its name.
      const worth = (file: FileHead): number => {
        const format = formatOf(formats, file);
        // The name of a `package.json` in a folder says nothing.
        const isStray = file.bundled && hasExtension(file.name, GENERAL_EXTENSIONS);
        const byName = isStray ? 0 : hasExtension(file.name, manifest.borrowed ?? []) ? 0.5 : 1;
        return format ? (format.sniff(headOf(file)) ? files.length + 1 : byName) : 0;
      };
      return files.reduce((sum, file) => sum + worth(file), 0);
    }),
  );
  return candidates[scores.indexOf(Math.max(...scores))];
}

export function manifestOfProject({ domain }: Pick<Project, 'domain'>): DomainManifest {
  const manifest = DOMAINS.find(({ id }) => id === domain);
  if (manifest) return manifest;
  throw new InputError(`this project is of the domain ${quote(domain)}, which needs a newer Floorwright`);
}
