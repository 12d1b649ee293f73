import fc from 'fast-check';
import { Random } from '../../../src/core/random.ts';
import { NO_LOCKS } from '../../../src/core/reading.ts';
import { file, fixture, open } from '../../support.ts';

export const TINY = ['tiny.lef', 'tiny.def'];
export const QUAD = ['quad.aux', 'quad.nodes', 'quad.nets', 'quad.wts', 'quad.pl', 'rows.scl'];
export const DUO = ['duo.pb.txt', 'duo.plc'];

export const ENGINES = ['auto', 'analytic', 'anneal', 'wiremask-ea', 'wiremask-rs', 'wiremask-bo', 'rl'];
/** A request for a short run. It has enough evaluations for `wiremask-bo` to fit its model. */
export const quick = (engine) => ({ engine, settings: engine.startsWith('wiremask') ? { evaluations: 45 } : {} });

export const text = (name) => fixture(`macro/${name}`);

/** Opens fixtures. `changes` has, by a file's name, text to find and what to put in its place. */
export function openFixtures(names, changes = {}, settings = {}) {
  const changed = (name) => {
    const result = changes[name] ? text(name).replace(...changes[name]) : text(name);
    if (changes[name] && result === text(name)) throw new Error(`${name} has no ${changes[name][0]}`);
    return result;
  };
  return open(
    names.map((name) => file(name, changed(name))),
    settings,
  );
}

export function written({ domain, problem }, extension, solution) {
  return domain.outputFormats.find(({ extensions }) => extensions[0] === extension).write(problem, solution, NO_LOCKS);
}

/** A copy in which the named blocks have another x, y and perhaps orientation. */
export function moved(design, solution, places) {
  const copy = structuredClone(solution);
  for (const [name, [x, y, orientation]] of Object.entries(places)) {
    const block = design.names.indexOf(name);
    [copy.x[block], copy.y[block], copy.orientation[block]] = [x, y, orientation ?? copy.orientation[block]];
  }
  return copy;
}

export const faultsOf = (design, solution) => design.evaluate(solution).violations.map(({ message }) => message);

const OWN_BLOCKAGE = 'BLOCKAGES 1 ; - PLACEMENT + COMPONENT m2 RECT ( 29000 9000 ) ( 32000 14000 ) ; END BLOCKAGES';
/** A fence of two rectangles, a region in two parts, a guide, and a fence for no block. */
const REGIONS = `REGIONS 4 ;
- vault ( 40000 9000 ) ( 61000 21000 ) ( 52000 21000 ) ( 61000 33000 ) + TYPE FENCE ;
- halves ( 1000 1000 ) ( 9000 9000 ) ( 14000 1000 ) ( 20000 9000 ) ;
- hint ( 30000 35000 ) ( 44000 47000 ) + TYPE GUIDE ;
- void ( 30000 1000 ) ( 34000 5000 ) + TYPE FENCE ;
END REGIONS
GROUPS 3 ; - a m1 c2* + REGION vault ; - b c3* + REGION halves ; - c m3 c4* + REGION hint ; END GROUPS`;

/** A roomy design on the fixtures' library, with whatever a DEF may hold that bears on placement. */
export function generatedDef({ seed, macros, cells, isL, hasHalos, hasRows = true, hasRegions, hasShapes, hasClock }) {
  const random = new Random(seed);
  const halo = () => (hasHalos ? ` + HALO ${[0, 1, 2, 3].map(() => 100 * random.below(12)).join(' ')}` : '');
  const blocks = [
    ...Array.from({ length: macros }, (_, index) => [
      `m${index}`,
      hasShapes && index % 2 ? 'ELL' : 'RAM',
      'D',
      'Q',
      `${hasShapes && index === 2 ? ' + PLACED ( 20000 10000 ) N' : ''}${halo()}`,
    ]),
    ...Array.from({ length: cells }, (_, index) =>
      index % 5 ? [`c${index}`, 'INV', 'A', 'Y', ''] : [`c${index}`, 'FLOP', 'D', 'Q', ''],
    ),
    ['rock', 'RAM', 'D', 'Q', ' + FIXED ( 31230 21070 ) W'],
    ['tap', 'INV', 'A', 'Y', ' + FIXED ( 11000 11000 ) N'],
  ];
  const nets = blocks.slice(1).map(([name, , , output], net) => {
    const readers = Array.from({ length: 1 + random.below(4) }, () => blocks[random.below(blocks.length)]);
    return `- n${net} ( ${name} ${output} ) ${readers.map(([other, , input]) => `( ${other} ${input} )`).join(' ')} ${net % 9 ? '' : '( PIN io )'} ;`;
  });
  if (hasClock) nets.push(`- clock ${blocks.map(([name, , input]) => `( ${name} ${input} )`).join(' ')} + WEIGHT 3 ;`);
  const rows =
    'ROW a unit 1000 1000 FS DO 120 BY 12 STEP 500 4000 ; ROW b unit 1000 3000 N DO 120 BY 12 STEP 500 4000 ;';
  const die = isL ? '( 62000 0 ) ( 62000 40000 ) ( 48000 40000 ) ( 48000 50000 ) ( 0 50000 )' : '( 62000 50000 )';
  return `DESIGN made ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ${die} ; ${hasRows ? rows : ''}
COMPONENTS ${blocks.length + 1} ;\n${blocks.map(([name, master, , , rest]) => `- ${name} ${master}${rest} ;`).join('\n')}
- gap FILL ;\nEND COMPONENTS
PINS 1 ; - io + FIXED ( 0 20000 ) N ; END PINS
BLOCKAGES 1 ; - PLACEMENT RECT ( 50300 700 ) ( 56100 6200 ) ; END BLOCKAGES
${hasShapes && macros > 2 ? OWN_BLOCKAGE : ''}
${hasRegions ? REGIONS : ''}
NETS ${nets.length} ;\n${nets.join('\n')}\nEND NETS\nEND DESIGN\n`;
}

export function openGenerated(shape, settings) {
  return open([file('tiny.lef', text('tiny.lef')), file('made.def', generatedDef(shape))], settings);
}

export const arbitraryShape = fc.record({
  seed: fc.nat(),
  macros: fc.integer({ min: 1, max: 7 }),
  cells: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 120 })),
  isL: fc.boolean(),
  hasRegions: fc.boolean(),
  hasShapes: fc.boolean(),
  hasHalos: fc.boolean(),
  hasClock: fc.boolean(),
  hasRows: fc.constantFrom(true, true, true, false),
});

export const arbitrarySettings = fc.record({
  objective: fc.constantFrom('hpwl', 'hpwl', 'proxy'),
  snap: fc.constantFrom('rows', 'grid'),
  proxyBins: fc.constant(6),
});

/** A design on the fixtures' library with rows all over a die of so many µm. `body` has its sections. */
export function openSections(width, height, body, settings = {}, lef = text('tiny.lef')) {
  const rows = `ROW r unit 0 0 N DO ${2 * width} BY ${height / 2} STEP 500 2000 ;`;
  const die = `DIEAREA ( 0 0 ) ( ${1000 * width} ${1000 * height} ) ;`;
  const def = `DESIGN d ; UNITS DISTANCE MICRONS 1000 ; ${die} ${rows}\n${body}\nEND DESIGN\n`;
  return open([file('tiny.lef', lef), file('d.def', def)], settings);
}

export const section = (name, ...items) =>
  `${name} ${items.length} ;\n${items.map((item) => `- ${item} ;\n`).join('')}END ${name}\n`;

export const verdictOf = (design, solution = design.draft.solution) => {
  const { violations, unchecked } = design.evaluate(solution);
  return [...violations.map(({ message }) => message), ...unchecked.map((entry) => `unchecked: ${entry}`)];
};
