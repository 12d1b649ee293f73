// Decides which of the files make up the design, and synthesizes those that need it.

import type { DesignFormat, GivenFile, TextFile } from '../../../core/contracts/format.ts';
import { quoteSome, type Warn } from '../../../core/errors.ts';
import { headOf } from '../../../formats/text/sniffing.ts';
import { verilogFilesOf } from '../../../formats/verilog/rtl/formats.ts';
import { synthesize, yosysJson } from '../netlist/synthesis/index.ts';
import type { DesignSettings } from '../settings.ts';
import { blif } from './blif/index.ts';
import { Models } from './blif/models.ts';
import type { FpgaParts } from './parts.ts';
import { bareRoutes } from './vpr/route.ts';

type Files = ReadonlyMap<GivenFile, DesignFormat<FpgaParts> | undefined>;

/**
 * A folder of Verilog often holds netlists that were built from it, and scripts whose extensions look like ours. These
 * are left out. But if the user named a netlist, that is the design, and the folder's Verilog is left out.
 */
function withoutByproducts(files: Files, warn: Warn): Files {
  const { roots, all } = verilogFilesOf(files);
  if (roots.length === 0) return files;
  const modules = roots.flatMap(({ text }) => Array.from(text.matchAll(/^\s*module\s+(\w+)/gm), ([, name]) => name));
  const isBuilt = (file: GivenFile): boolean =>
    files.get(file as GivenFile) === blif ||
    (files.get(file) === yosysJson &&
      modules.some((name) => new RegExp(`"${name}"\\s*:\\s*\\{\\s*"(attributes|ports)"`).test(file.text)));
  const prefersNetlist = [...files.keys()].some((file) => isBuilt(file) && !file.bundled);
  const skipped = [...files.keys()].filter((file) => {
    if (!file.bundled) return false;
    return all.includes(file) ? prefersNetlist : isBuilt(file) || !files.get(file)?.sniff(headOf(file));
  });
  const design = prefersNetlist ? 'the netlist that was named' : 'the Verilog';
  if (skipped.length > 0)
    warn(`${design} is the design, so these play no part: ${quoteSome(skipped.map(({ name }) => name))}`);
  return new Map([...files].filter(([file]) => !skipped.includes(file)));
}

/** A `.route` file that merely lies in the folder may belong to any placement, or come from a later VPR. */
function withoutUnnamedRoutes(files: Files, warn: Warn): Files {
  const unnamed = [...files.keys()].filter((file) => file.bundled && files.get(file) === bareRoutes);
  for (const { name } of unnamed)
    warn('passed over; to have these routes checked, name the file itself', { file: name });
  return new Map([...files].filter(([file]) => !unnamed.includes(file)));
}

export async function prepare(
  given: Files,
  settings: DesignSettings,
  warn: Warn,
  isStored?: boolean,
): Promise<TextFile[]> {
  const files = withoutUnnamedRoutes(withoutByproducts(given, warn), warn);
  const all = await synthesize(files, settings);
  return all.map((file) =>
    !isStored && files.get(file as GivenFile) === blif ? new Models(file, all).marked() : file,
  );
}
