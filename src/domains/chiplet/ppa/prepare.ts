// Estimates the blocks that are Verilog modules, and adds the estimates to the design's files, unless they are up to
// date.

import { digestOf } from '../../../compute/digest.ts';
import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import type { Tensors } from '../../../core/contracts/learning.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { baseName, stem } from '../../../formats/text/paths.ts';
import { verilogFilesOf } from '../../../formats/verilog/rtl/formats.ts';
import type { VerilogFiles } from '../../../formats/verilog/rtl/sources.ts';
import { weightsFor } from '../../../formats/weights.ts';
import { modelOfText } from '../../../formats/weights-head.ts';
import { jsonDesign } from '../formats/json.ts';
import { DEFAULT_ASPECTS } from '../formats/options.ts';
import type { ChipletParts, ModuleBlock } from '../formats/stated.ts';
import type { ChipletSettings } from '../settings.ts';
import { ESTIMATES_MARK, type Estimates, estimatesFormat } from './estimates.ts';
import { type Build, DEFAULT_UTILIZATION, estimate, forestsIn, PPA_MODEL, technologiesIn } from './model.ts';
import { gatesOf, type Profile } from './profile.ts';

/** The paper's 400 MHz. */
const DEFAULT_PERIOD_NS = 2.5;

type Wanted = Omit<Build, 'aspect'> & { readonly aspects: readonly number[] };
type Elaboration = Pick<Estimates, 'warnings' | 'unchecked'> & { readonly profiles: readonly Profile[] };

async function elaborated(files: VerilogFiles, blocks: readonly ModuleBlock[], defines?: string): Promise<Elaboration> {
  const { elaborate } = await import('./elaborate.ts');
  const instances = blocks.map(({ file, line, rtl }) => ({ file, line, ...rtl }));
  const { modules, warnings, unchecked } = await elaborate(files, instances, defines);
  const profiles = modules.map(({ profile }, block) => {
    if (gatesOf(profile) > 0) return profile;
    const module = quote(instances[block].module);
    throw new InputError(`expected logic that reaches an output of the module ${module}, found none`, blocks[block]);
  });
  return { profiles, warnings, unchecked };
}

function estimated(profile: Profile, { aspects, ...build }: Wanted, tensors: Tensors): Estimates['blocks'][number] {
  const options = technologiesIn(tensors).flatMap((technology) =>
    aspects.map((aspect) => {
      const figures = estimate(forestsIn(tensors, technology), profile, { ...build, aspect });
      const [area, power, tns] = [figures.area, figures.power, figures.tns].map((each) => Number(each.toPrecision(4)));
      return { technology, aspect, area, power, tns, delay: figures.delay };
    }),
  );
  return { profile, periodNs: build.periodNs, options };
}

export async function prepare(
  files: ReadonlyMap<TextFile, DesignFormat<ChipletParts> | undefined>,
  given: ChipletSettings,
  warn: Warn,
): Promise<TextFile[]> {
  const all = [...files.keys()];
  // Warnings are ignored here, because they come again when the design is read.
  const partsIn = (id: string): Partial<ChipletParts>[] =>
    [...files].flatMap(([file, format]) => (format?.id === id ? format.read(file, () => {}) : []));
  const verilog = verilogFilesOf(files);
  const sources = verilog.all;
  // Most designs name no module, and this test spares them being parsed twice.
  const design = all.some(({ text }) => text.includes('"module"')) ? partsIn(jsonDesign.id).at(0) : undefined;
  const blocks = design?.blocks?.filter((block): block is ModuleBlock => block.rtl !== undefined) ?? [];
  if (blocks.length === 0) {
    const idle = [...sources, ...all.filter((file) => modelOfText(file) === PPA_MODEL.id)];
    if (idle.length > 0) warn(`no block names a module, so ${quoteSome(idle.map(({ name }) => name))} plays no part`);
    return all;
  }
  const { period = DEFAULT_PERIOD_NS, utilization = DEFAULT_UTILIZATION } = { ...design?.settings, ...given };
  const wanted = blocks.map(({ rtl }) => ({
    periodNs: rtl.period ?? period,
    utilization: rtl.utilization ?? utilization,
    aspects: rtl.aspects ?? DEFAULT_ASPECTS,
  }));
  const digests = {
    sources: digestOf([
      PPA_MODEL.revision,
      sources.map(({ name, text }) => [baseName(name), text]),
      blocks.map(({ rtl }) => [rtl.module, rtl.parameters]),
      ...(given.defines ? [given.defines] : []),
    ]),
    builds: digestOf([wanted, all.filter((file) => files.get(file)?.id === 'weights').map(({ text }) => text)]),
  };
  const kept = partsIn(estimatesFormat.id).find(({ estimates }) => estimates?.sources === digests.sources)?.estimates;
  const earlier = kept?.blocks.length === blocks.length ? kept : undefined;
  if (earlier?.builds === digests.builds && earlier.blocks[0].options[0]?.delay) return all;
  const opened = partsIn('weights').flatMap(({ weights = [] }) => weights);
  const { tensors } = await weightsFor(PPA_MODEL, opened);
  const { profiles, warnings, unchecked } = earlier
    ? { ...earlier, profiles: earlier.blocks.map(({ profile }) => profile) }
    : await elaborated(verilog, blocks, given.defines);
  const perBlock = profiles.map((profile, block) => estimated(profile, wanted[block], tensors));
  const estimates: Estimates = { format: ESTIMATES_MARK, ...digests, warnings, unchecked, blocks: perBlock };
  const name = stem(blocks[0].file) + estimatesFormat.extensions[0];
  return [...all.filter((file) => files.get(file) !== estimatesFormat), { name, text: JSON.stringify(estimates) }];
}
