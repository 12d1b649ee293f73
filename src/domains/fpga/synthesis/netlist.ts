import { type Recipe, runYosys as run, type Source } from '../../../compute/yosys.ts';
import { InputError, type Warn } from '../../../core/errors.ts';
import { RESULT } from './target.ts';

/** A netlist for iCE40 parts is mapped anew, from Yosys's models of their cells. */
const ICE40 = {
  cells: /"type"\s*:\s*"SB_/,
  commands: ['delete =A:blackbox =A:whitebox', 'read_verilog -defer +/ice40/cells_sim.v'],
};

/** A netlist of gates without its library ends up here too. */
function withAdvice(error: unknown): never {
  if (!(error instanceof InputError) || !error.message.includes('is not part of the design')) throw error;
  throw new InputError(
    `${error.message}\nOpen the file that defines it too. If it is a standard cell, open its Liberty library (.lib) with the netlist to size the gates.`,
  );
}

/** The BLIF that a recipe makes of the sources. */
export async function runYosys(
  sources: readonly Source[],
  { files, script }: Recipe,
  warn: Warn,
): Promise<{ netlist: string; log: string }> {
  const isIce40 = sources.some(({ file, language }) => language === 'json' && ICE40.cells.test(file.text));
  const recipe = { files, script: [...(isIce40 ? ICE40.commands : []), ...script] };
  const { log, textOf } = await run(sources, recipe, warn).catch(withAdvice);
  if (/^Replacing \S+ \(\$\S*\)/m.test(log))
    warn('flip-flops here have no asynchronous set or reset, so LUTs and a synchronous one stand in');
  const netlist = textOf(RESULT);
  const main = sources.find(({ language }) => language)?.file.name ?? '';
  if (!/^\.model /m.test(netlist))
    throw new InputError('expected a module with something in it, found none', { file: main });
  // A bit of a bus and a wire called `bus[0]` are one name in BLIF, and Yosys joins that name to itself.
  return { netlist: netlist.replace(/^\.names (\S+) \1\n1 1\n/gm, ''), log };
}
