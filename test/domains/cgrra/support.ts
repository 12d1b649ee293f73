import fc from 'fast-check';
import { file, fixture, open } from '../../support.ts';

export const MAC_DOT = fixture('cgrra/mac.dot');
export const MAC_CSV = fixture('cgrra/mac.csv');

export const openDot = (text, settings = {}) => open(file('a.dot', text), settings);
export const openCsv = (text, settings = { side: 4 }) => open(file('a.csv', text), settings);
export const csvOf = ({ domain, problem }, binding) => domain.storedFormat.write(problem, binding);
export const placeOf = (design, { x, y }, name) => [x, y].map((axis) => axis[design.names.indexOf(name)]);

/** The critical path and the peak stress by plain recursion, with none of the product's code. */
export function measure({ graph, contextOf, delayNs, wireDelayNs }, { x, y }) {
  const arrivals = new Map();
  const arrival = (op) => {
    if (!arrivals.has(op)) {
      const chained = graph.edges.filter(
        ({ from, to, carried }) => to === op && !carried && contextOf[from] === contextOf[op],
      );
      const inputs = chained.map(
        ({ from }) => arrival(from) + wireDelayNs * (Math.abs(x[from] - x[op]) + Math.abs(y[from] - y[op])),
      );
      arrivals.set(op, delayNs[op] + Math.max(0, ...inputs));
    }
    return arrivals.get(op);
  };
  const stress = {};
  for (const op of x.keys()) stress[[x[op], y[op]]] = (stress[[x[op], y[op]]] ?? 0) + delayNs[op];
  return { criticalPath: Math.max(...[...x.keys()].map(arrival)), peakStress: Math.max(...Object.values(stress)) };
}

/** A graph without a cycle, with three delays, repeated operands and a loop-carried edge. */
export const arbitraryDot = (most = 40) =>
  fc
    .array(
      fc.record({
        opcode: fc.constantFrom('add', 'add', 'mul', 'load', 'sqrt'),
        reads: fc.array(fc.nat(5), { maxLength: 3 }),
      }),
      {
        minLength: 1,
        maxLength: most,
        size: 'max',
      },
    )
    .map((ops) => {
      const lines = ops.flatMap(({ opcode, reads }, op) => [
        `n${op} [opcode=${opcode}${opcode === 'sqrt' ? ', delay_ns=1.5' : ''}]`,
        ...reads.filter((back) => back < op).map((back) => `n${op - 1 - back} -> n${op}`),
      ]);
      return `digraph {\n${lines.join('\n')}\nn${ops.length - 1} -> n0 [style=dashed]\n}`;
    });

/** A design, as a promise. */
export const arbitraryKernel = fc
  .record({
    text: arbitraryDot(),
    side: fc.integer({ min: 1, max: 5 }),
    clock: fc.constantFrom(200, 300, 80),
    wireDelay: fc.constantFrom(0.1, 0.1, 0, 0.6),
  })
  .map(({ text, ...settings }) => openDot(text, settings));
