import { runYosys } from '../../../../compute/yosys/run.ts';
import { InputError, type Location, locate, quote } from '../../../../core/errors.ts';
import type { Program } from '../../../../formats/verilog/rtl/program.ts';
import type { Fabric } from '../../architecture/fabric.ts';
import type { Architecture } from '../../model.ts';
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
  for (const [type, { attributes }] of new Map(
    boxes.map((cell) => [/^(?:\$paramod[^\\]*\\)?([^\\]*)/.exec(cell.type)?.[1] ?? '', cell]),
  )) {
    const at = program.placeIn(attributes?.src ?? '') ?? program.mainFile;
    if (ICE40_PERIPHERY.test(type))
      notes.warnings.push(locate(`${quote(type)} lies outside the logic array, so pads stand for its pins`, at));
    else
      notes.unchecked.push(
        locate(
          `the black box ${quote(type)} is not placed, and pads stand for its pins; open its Verilog, or an architecture that has it`,
          at,
        ),
      );
  }
  return notes;
}

/** The BLIF that Yosys makes of the sources. */
export async function synthesizeNetlist(
  sources: Sources,
  settings: DesignSettings,
  architecture: Architecture | Fabric,
): Promise<Omit<Notes, 'digest'> & { blif: string; log: string }> {
  const models = hardModels(architecture);
  const { program, top, module, log: firstLog, leftOut } = await flatten(sources, settings, models);
  fitHardCells(module, models);
  const boxes = boxNotes(exposeBlackBoxes(module, models), program);
  resolveTristates(module);
  const { json } = module;
  if (!Object.values(json.ports).some(({ direction }) => direction === 'output'))
    throw new InputError(`expected outputs on the top module ${quote(top)}, found none`, program.mainFile);

  const mapping = mappingFor(targetOf(architecture), 'builtIn' in architecture);
  // A second Yosys counts the names that it makes up from 1 again.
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
    throw new InputError(
      `${conflict.message.replace(/:$/, '')}; a net can have only one that is always on`,
      conflict.at ?? program.mainFile,
    );
  if (outcome.error !== undefined) throw program.errorOf(outcome, placeOfNet);

  const written = outcome.textOf(RESULT);
  const [unmapped, type] = /^\.subckt (\$\S+).*(\n\.(attr|param) .*)*/m.exec(written) ?? [];
  if (unmapped)
    throw new InputError(
      `Yosys cannot make hardware of this ${quote(type)}`,
      program.placeIn(unmapped) ?? program.mainFile,
    );
  // A bit of a bus and a wire called `bus[0]` are one name in BLIF, and Yosys joins that name to itself.
  const blif = written.replace(/^(\.names (\S+) \2\n1 1|\.attr .*)\n/gm, '');
  const { warnings, unchecked } = program.sorted(remarks);
  return {
    top,
    file: program.mainFile.file,
    blif,
    log: program.translated(log),
    warnings: [...leftOut, ...boxes.warnings, ...warnings],
    unchecked: [...boxes.unchecked, ...unchecked],
  };
}
