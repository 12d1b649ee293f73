import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { pinName } from '../../../src/core/gates/netlist.ts';
import { timingOf } from '../../../src/domains/sizing/evaluate.ts';
import { Sketch, sdcText, spefHeader } from '../../../src/domains/sizing/examples/sketch.ts';
import { cellsOf, familyOf } from '../../../src/domains/sizing/model.ts';
import { KINDS, libraryText } from '../../../src/formats/liberty/sample-library.ts';
import { file, open } from '../../support.ts';

const read = (ending) => readFileSync(new URL(`../../fixtures/sizing/pipe.${ending}`, import.meta.url), 'utf8');

/** in → first → u1 → u2 → second → out, on a library whose tables are planes, so that timing can be done by hand. */
export const PIPE = { lib: read('lib'), v: read('v'), sdc: read('sdc'), spef: read('spef') };
export const SAMPLE_LIBRARY = libraryText();

/** `texts` is by ending. */
export function openTexts(texts, settings = {}) {
  const given = Object.entries(texts).filter(([, text]) => text !== undefined);
  return open(
    given.map(([ending, text]) => file(`a.${ending}`, text)),
    settings,
  );
}

export const openPipe = (changes = {}, settings = {}) => openTexts({ ...PIPE, ...changes }, settings);
export const givenOf = ({ domain, problem }) => domain.initial(problem).solution();
export const metricsOf = (design, sizes = givenOf(design)) => design.evaluate(sizes).metrics;
export const faultsOf = (design, sizes = givenOf(design)) => design.evaluate(sizes).violations.map((v) => v.message);
export const uncheckedOf = (design, sizes = givenOf(design)) => design.evaluate(sizes).unchecked;
export const warningsOf = ({ warnings }) => warnings.map(({ message }) => message);
export const cellIn = ({ problem, names }, sizes, gate) => cellsOf(problem)[sizes[names.indexOf(gate)]].name;

export function written({ domain, problem }, ending, sizes) {
  return domain.outputFormats.find(({ extensions }) => extensions.includes(ending)).write(problem, sizes);
}

/** By the name of each endpoint that a timed path reaches. */
export function slacksOf(design, sizes = givenOf(design)) {
  const { circuit, endPins, netCount } = design.problem.graph;
  const timer = timingOf(design.problem, sizes);
  const slacks = Array.from(endPins, (pin, end) => [
    pinName(circuit, pin),
    Number(timer.slack(netCount + end).toFixed(3)),
  ]);
  return Object.fromEntries(slacks.filter(([, slack]) => Number.isFinite(slack)));
}

/** Turns any two numbers into a gate and a cell that fits it. */
export function choiceOf({ problem }, [gatePick, cellPick]) {
  const gate = gatePick % problem.graph.circuit.gateCount;
  const family = familyOf(problem, gate);
  return [gate, family[cellPick % family.length]];
}

export function resized(design, picks) {
  return picks.reduce((sizes, pick) => sizes.with(...choiceOf(design, pick)), givenOf(design));
}

export const arbitraryPicks = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 25, size: 'max' });

/** A chain of resistors from the driver through the sinks, or one capacitance. */
function netSpef({ gates, outputs }, driver, load, resistance) {
  const { name, kind, output } = driver;
  const sinks = gates.flatMap((gate) =>
    gate.inputs.flatMap((net, pin) => (net === output ? `${gate.name}:${KINDS[gate.kind].inputs[pin]}` : [])),
  );
  if (!resistance || sinks.length === 0 || outputs.includes(output)) return `*D_NET ${output} ${load}\n*END\n`;
  const pins = [`${name}:${kind === 'DFF' ? 'Q' : 'Y'}`, ...sinks];
  return [
    `*D_NET ${output} ${load}\n*CONN`,
    ...pins.map((pin, at) => `*I ${pin} ${at ? 'I' : 'O'}`),
    '*CAP',
    ...pins.map((pin, at) => `${at + 1} ${pin} ${load / pins.length}`),
    '*RES',
    ...sinks.map((pin, at) => `${at + 1} ${pins[at]} ${pin} ${resistance}`),
    '*END\n',
  ].join('\n');
}

/** The texts of a netlist on the sample library, with feedback through registers and a net on two pins of a gate. */
export function arbitraryFiles({ most = 30, resistive = true } = {}) {
  const gate = fc.record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    reads: fc.tuple(fc.nat(), fc.nat(), fc.nat()),
    load: fc.integer({ min: 1, max: 12 }),
    resistance: fc.constantFrom(0, ...(resistive ? [0.05, 0.8] : [])),
  });
  return fc.array(gate, { minLength: 2, maxLength: most, size: 'max' }).map((gates) => {
    const sketch = new Sketch('any', 2);
    const nets = ['in[0]', 'in[1]', ...gates.map((_, at) => `n${at}`)];
    gates.forEach(({ kind, reads }, at) => {
      const earlier = (pick) => nets[at + 1 - (pick % Math.min(at + 2, 5))];
      if (kind === 'DFF') sketch.add(kind, nets[reads[0] % nets.length]);
      else sketch.add(kind, ...reads.slice(0, KINDS[kind].inputs.length).map(earlier));
    });
    sketch.outputs.push(...nets.slice(-2));
    const wires = gates.map(({ load, resistance }, at) => netSpef(sketch, sketch.gates[at], load, resistance));
    return { lib: SAMPLE_LIBRARY, v: sketch.verilog(), sdc: sdcText(300), spef: spefHeader('any') + wires.join('') };
  });
}
