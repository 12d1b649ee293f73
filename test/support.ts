import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { readConstraints } from '../src/runner/editing/constraint-file.ts';
import { draftOf } from '../src/runner/editing/draft.ts';
import { impose } from '../src/runner/editing/impose.ts';
import { givenConstraints } from '../src/runner/editing/preplaced.ts';
import { readSolution, recognize } from '../src/runner/open/read.ts';
import { readWorkspace } from '../src/runner/open/workspace.ts';
import { Run } from '../src/runner/run.ts';
import { DEFAULT_PICTURE_VIEW } from '../src/runner/session/picture-view.ts';

fc.configureGlobal({ seed: 20_261_220 });

export const file = (name, text) => ({ name, bytes: typeof text === 'string' ? new TextEncoder().encode(text) : text });
export const fromDisk = (path) => file(path, readFileSync(path));
export const fixture = (name) => readFileSync(new URL(`./fixtures/${name}`, import.meta.url), 'utf8');

export const viewOf = (choices) => ({ ...DEFAULT_PICTURE_VIEW, ...choices });

export const sightOf = (design, draft, extra) => ({ design, draft, judge: draft, extra });

/** Opens files or an example, and keeps the warnings on the design. */
export async function open(source, settings = {}) {
  const warnings = [];
  const request = typeof source === 'string' ? { example: source, files: [] } : { files: [source].flat() };
  const warn = (message, at) => warnings.push({ message, ...at });
  const { design, draft, project } = await readWorkspace(await recognize(request, warn, settings), settings, warn);
  return {
    ...design,
    draft,
    project,
    warnings,
    names: design.netlist.blockNames,
    evaluate: (solution) => design.domain.evaluate(design.problem, solution),
    read: (text, name = 'given.place') => readSolution(design, file(name, text), () => {}),
  };
}

/** A draft with the constraints that a file would state. */
export function constrained(design, text, solution = design.draft.solution) {
  return impose(
    design,
    draftOf(solution, 'given', givenConstraints(design)),
    readConstraints({ name: 'a.constraints', text }),
  );
}

/** `start` is re-optimized; `locks` are patterns, and `constraints` the text of a file. */
export function startRun(design, { start, locks = [], constraints = '', ...options } = {}, warn = () => {}) {
  const draft = constrained(design, `${locks.map((pattern) => `lock ${pattern}\n`).join('')}${constraints}`, start);
  const reoptimize = start && { scope: 'all', shake: 0 };
  return new Run(design, { effort: 'fast', seed: 1, threads: 1, settings: {}, draft, reoptimize, ...options }, warn);
}

export async function place(design, options = {}, warn = undefined) {
  const run = startRun(design, options, warn);
  await run.advance(Number.POSITIVE_INFINITY);
  return run.solution;
}

/** Each net as "name: driver reader…", to compare circuits whatever the order of their files. */
export function wiring({ problem }) {
  const { netNames, blockNames, netStart, blockOfPin, isGlobal } = problem.circuit.netlist;
  return netNames
    .map((name, net) => {
      const [driver, ...readers] = [...blockOfPin.subarray(netStart[net], netStart[net + 1])].map(
        (block) => blockNames[block],
      );
      return `${name}${isGlobal[net] ? ' (global)' : ''}: ${[driver, ...readers.sort()].join(' ')}`;
    })
    .sort();
}

/** Valid BLIF with feedback, repeated pins, wide LUTs and, since low numbers are favoured, nets of many pins. */
export const arbitraryBlif = (maxCells = 60) =>
  fc
    .record({
      inputs: fc.integer({ min: 1, max: 12 }),
      cells: fc.array(fc.record({ reads: fc.array(fc.nat(), { minLength: 1, maxLength: 7 }), latched: fc.boolean() }), {
        minLength: 1,
        maxLength: maxCells,
        size: 'max',
      }),
    })
    .map(({ inputs, cells }) => {
      const nets = [...Array(inputs).keys()].map((i) => `i${i}`).concat(cells.map((_, i) => `n${i}`));
      const used = new Set();
      const body = cells.map(({ reads, latched }, i) => {
        const sources = reads.map((pick) => nets[pick % 3 === 0 ? pick % 2 : pick % nets.length]);
        for (const net of sources) used.add(net);
        const lut = `.names ${sources.join(' ')} ${latched ? `d${i}` : `n${i}`}\n${'1'.repeat(reads.length)} 1\n`;
        return latched ? `${lut}.latch d${i} n${i} re clk 0\n` : lut;
      });
      const outputs = nets.slice(inputs).filter((net) => !used.has(net));
      return `.model m\n.inputs clk ${nets.slice(0, inputs).join(' ')}\n.outputs ${outputs.join(' ')}\n${body.join('')}.end\n`;
    });

/** A design on a device with some room to spare, as a promise. */
export const arbitraryDesign = fc
  .record({ text: arbitraryBlif(), spare: fc.nat(6), padsPerSite: fc.integer({ min: 1, max: 5 }) })
  .map(async ({ text, spare, padsPerSite }) => {
    const tight = await open(file('a.blif', text), { padsPerSite });
    const side = tight.problem.device.width - 2;
    return open(file('a.blif', text), { padsPerSite, width: side + spare, height: side });
  });
