import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { openDesign, readSolution } from '../src/runner/open.ts';
import { Run } from '../src/runner/run.ts';

fc.configureGlobal({ seed: 20_261_220 });

export const file = (name, text) => ({ name, bytes: typeof text === 'string' ? new TextEncoder().encode(text) : text });
export const fromDisk = (path) => file(path, readFileSync(path));
export const fixture = (name) => readFileSync(new URL(`./fixtures/${name}`, import.meta.url), 'utf8');

/** Opens files or an example, and keeps the warnings on the design. */
export async function open(source, settings = {}) {
  const warnings = [];
  const request = typeof source === 'string' ? { example: source, files: [] } : { files: [source].flat() };
  const design = await openDesign(request, settings, (message, at) => warnings.push({ message, ...at }));
  return {
    ...design,
    warnings,
    names: design.domain.outline(design.problem).netlist.blockNames,
    evaluate: (solution) => design.domain.evaluate(design.problem, solution),
    read: (text, name = 'given.place') => readSolution(design, file(name, text), () => {}),
  };
}

export function startRun(design, options = {}, warn = () => {}) {
  return new Run(design, { effort: 'fast', seed: 1, threads: 1, settings: {}, ...options }, warn);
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
