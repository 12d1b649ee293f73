// Yosys runs twice: to flatten, and then to map. In between, hard cells, black boxes and tri-states are handled.

import { runYosys } from '../../../../compute/yosys/run.ts';
import { InputError, type Location, locate, quote } from '../../../../core/errors.ts';
import type { Program } from '../../../../formats/verilog/rtl/program.ts';
import type { Architecture } from '../../architecture/architecture.ts';
import type { DesignSettings } from '../../settings.ts';
import { declarations, exposeBlackBoxes, fitHardCells, hardModels } from './black-boxes.ts';
import type { Cell } from './flat-module.ts';
import { FLAT, flatten, type Sources } from './flatten.ts';
import { ICE40_PERIPHERY } from './ice40.ts';
import type { Notes } from './record.ts';
import { mappingFor, RESULT, targetOf } from './target.ts';
import { resolveTristates } from './tristates.ts';

/** One sentence for each kind of black box. */
function boxNotes(boxes: readonly Cell[], program: Program): Pick<Notes, 'warnings' | 'unchecked'> {
  const notes = { warnings: [] as string[], unchecked: [] as string[] };
  const byType = new Map(boxes.map((cell) => [/^(?:\$paramod[^\\]*\\)?([^\\]*)/.exec(cell.type)?.[1] ?? '', cell]));
  for (const [type, { attributes }] of byType) {
    const at = program.placeIn(attributes?.src ?? '') ?? program.mainFile;
    const remedy = 'open its Verilog, or an architecture that has it';
    if (ICE40_PERIPHERY.test(type))
      notes.warnings.push(locate(`${quote(type)} lies outside the logic array, so pads stand for its pins`, at));
    else
      notes.unchecked.push(
        locate(`the black box ${quote(type)} is not placed, and pads stand for its pins; ${remedy}`, at),
      );
  }
  return notes;
}

/** The BLIF that Yosys makes of the sources. */
export async function synthesizeNetlist(
  sources: Sources,
  settings: DesignSettings,
  architecture: Architecture,
): Promise<{ blif: string; log: string; notes: Omit<Notes, 'digest'> }> {
  const models = hardModels(architecture);
  const { program, top, module, log: firstLog, leftOut } = await flatten(sources, settings, models);
  fitHardCells(module, models);
  const boxes = boxNotes(exposeBlackBoxes(module, models), program);
  resolveTristates(module);
  const { json } = module;
  const errorAt = (message: string, at?: Location): InputError => new InputError(message, at ?? program.mainFile);
  if (!Object.values(json.ports).some(({ direction }) => direction === 'output'))
    throw errorAt(`expected outputs on the top module ${quote(top)}, found none`);

  const mapping = mappingFor(targetOf(architecture), 'builtIn' in architecture);
  // The second run numbers its made-up names from 1 again, so those of the first run get another prefix.
  const flat = JSON.stringify({ modules: { [`${top}$flat`]: json } }).replaceAll('"$auto$', '"$flat$');
  const outcome = await runYosys({
    files: { ...mapping.files, [FLAT]: flat, 'hard.v': declarations(models, false) },
    script: [`read_json ${FLAT}`, 'read_verilog -lib hard.v', ...mapping.script],
  });
  const placeOfNet = (message: string): Location | undefined => {
    const { attributes } = json.netnames[/(?:\$flat\.|for )\\(\S+?):?(?: |$)/.exec(message)?.[1] ?? ''] ?? {};
    return program.placeIn(attributes?.src ?? '');
  };
  const log = firstLog + outcome.log;
  const remarks = program.remarks(log, placeOfNet).map((remark) => ({
    ...remark,
    message: remark.message.replaceAll(`${top}$flat.`, '').replaceAll(`${top}$flat`, top),
  }));
  const conflict = remarks.find(({ message }) => message.startsWith('multiple conflicting drivers'));
  if (conflict)
    throw errorAt(`${conflict.message.replace(/:$/, '')}; a net can have only one that is always on`, conflict.at);
  if (outcome.error !== undefined) throw program.errorOf(outcome, placeOfNet);

  const written = outcome.textOf(RESULT);
  const [unmapped, type] = /^\.subckt (\$\S+).*(\n\.(attr|param) .*)*/m.exec(written) ?? [];
  if (unmapped) throw errorAt(`Yosys cannot make hardware of this ${quote(type)}`, program.placeIn(unmapped));
  // A bit of a bus and a wire called `bus[0]` are one name in BLIF, and Yosys joins that name to itself.
  const blif = written.replace(/^(\.names (\S+) \2\n1 1|\.attr .*)\n/gm, '');
  const { warnings, unchecked } = program.sorted(remarks);
  const notes = {
    top,
    file: program.mainFile.file,
    warnings: [...leftOut, ...boxes.warnings, ...warnings],
    unchecked: [...boxes.unchecked, ...unchecked],
  };
  return { blif, log: program.translated(log), notes };
}
