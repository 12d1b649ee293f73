import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError, isOtherDesign } from '../../../src/core/errors.ts';
import { binding, bindingAsDesign } from '../../../src/domains/cgrra/formats/binding.ts';
import { dot } from '../../../src/domains/cgrra/formats/dot.ts';
import { file, open } from '../../support.ts';
import { arbitraryKernel, csvOf, MAC_CSV, MAC_DOT, openCsv, openDot } from './support.ts';

const graphOf = (text) => dot.read({ name: 'a.dot', text }, () => {}).graph;
const edgesOf = ({ operations, edges }) =>
  edges
    .map(({ from, to, carried }) => `${operations[from].name}${carried ? '~' : '>'}${operations[to].name}`)
    .join(' ');

describe('a graph', () => {
  test.each([
    ['n [label = MUL ]', 'mul'],
    ['n [label = ADD_48]', 'add'],
    ['n [label="LOD_15_AUX_0"]', 'lod'],
    ['n [label=" phi z.1 BB=for.body HyIns=SELECT,\n0, ASAP=2"]', 'select'],
    ['n [opcode=load, label=x]', 'load'],
    ['n [op=Sub]', 'sub'],
    ['n [type=op, opcode=SR]', 'sr'],
    ['"7" [type=const, value=7]', 'const'],
    ['n [label="*"]', 'mul'],
    ['n [label=<<b>xor</b>>]', 'xor'],
    ['n [label="mu" + "l"] [color=red]', 'mul'],
    ['node [opcode=div]; subgraph s { n }', 'div'],
    ['subgraph s { node [opcode=div] } store3', 'store'],
    ['mul12 [label="\\N"]', 'mul'],
    ['n:out:se [opcode=mul]', 'mul'],
    ['NODE [opcode=div;]; rankdir=LR; n', 'div'],
    ['subgraph s { node [opcode=div] } subgraph s { n }', 'div'],
    ['n [label="say \\"x\\" \\\\", opcode="m\\\nul"]', 'mul'],
    ['9', ''],
  ])('%j has the opcode %j', (body, opcode) => {
    expect(graphOf(`digraph {\n${body}\n}`).operations.map((operation) => operation.opcode)).toEqual([opcode]);
  });

  test.each([
    ['digraph { a -> b -> c }', 'a>b b>c'],
    ['digraph { a:p -> {b c} }', 'a>b a>c'],
    ['digraph { a -> b; a -> b }', 'a>b a>b'],
    ['strict digraph { a -> b; a -> b }', 'a>b'],
    ['digraph { node1 -> edge2 // "x\n# "y\n/* a -> b */ }', 'node1>edge2'],
    ['digraph { a, b:n -> c, d }', 'a>c a>d b>c b>d'],
    ['digraph { a -> subgraph s { b -> c } }', 'b>c a>b a>c'],
    ['digraph { subgraph s { a { b } } subgraph s {} -> c }', 'a>c b>c'],
    ['strict digraph { a -> b -> a; b -> a [style=dashed] }', 'a>b b~a'],
    ['digraph { x; y; z; in -> z -> x -> y -> z -> out }', 'in>z z~x x>y y>z z>out'],
    ['digraph { 2mul -> -1.5 }', '2mul>-1.5'],
    ['digraph { a -> a }', 'a~a'],
    ['digraph { a -> b; b -> a [style="bold,dashed"] }', 'a>b b~a'],
    ['digraph { a -> b [distance=0]; b -> a [distance=1] }', 'a>b b~a'],
    ['digraph { const0 -> phi1 -> add2 -> phi1; add2 -> phi3 }', 'const0>phi1 phi1>add2 add2~phi1 add2>phi3'],
  ])('%s has the edges %s', (text, edges) => {
    expect(edgesOf(graphOf(text))).toBe(edges);
  });

  test.each([
    ['digraph {\na [label="x\ny"]\nb -> ;\n}', /line 4: expected a name .*, found ";"/],
    ['digraph {\na -> b\n', /line 3: .*found the end of the file/],
    ['digraph {\na [label="open]\nb }', /line 2: this string is never closed/],
    ['digraph {\na -- b }', /line 2: expected "->"/],
    ['graph { a -- b }', /line 1: expected "digraph", found "graph"/],
    ['digraph {}', /line 1: expected operations, found an empty graph/],
    ['digraph { a }\ndigraph { b }', /line 2: expected the end of the file, after its one graph/],
    ['digraph { a\n/* b }', /line 2: expected a name or '}', found "\/\* b }"/],
    ['digraph {\na [delay_ns=soon] }', /line 2: expected the delay_ns of "a" as a number from 0, found "soon"/],
    ['digraph {\n"a b"\na_b }', /line 3: two operations are named "a_b"/],
    ['digraph {\na [context=0]\nb }', /line 3: expected a context for every operation .* none for "b"/],
    [`digraph {${'{'.repeat(50_000)}}`, /^a.dot, line 1: expected subgraphs at most 100 deep/],
  ])('%# is refused with its cause', async (text, message) => {
    await expect(openDot(text)).rejects.toThrow(message);
  });

  test('delays go by the operation, then the setting, then the unit, and an unknown opcode is warned of', async () => {
    const text = 'digraph {\nadd1; mul2; load3; mul4 [delay_ns=1]; sqrt5\nfrob6\n7 }';
    const { problem, warnings } = await openDot(text, { delays: 'MUL = 2.5, sqrt:dmu, fma=1', aluDelay: 0.5 });
    expect([...problem.delayNs]).toEqual([0.5, 2.5, 3.14, 1, 3.14, 0.5, 0.5]);
    expect(warnings).toMatchObject([
      { message: expect.stringMatching(/no operation .* "fma"/) },
      { message: expect.stringMatching(/unknown opcode "frob": 1 operation given the ALU's delay of 0.5 ns/), line: 3 },
      { message: expect.stringMatching(/no opcode for "7"/), line: 4 },
    ]);
    await expect(openDot(text, { delays: 'mul' })).rejects.toThrow(/setting delays: expected OPCODE=NS.*found "mul"/);
    await expect(openDot(text, { clock: 400 })).rejects.toThrow(/"mul2" \(mul\) takes 3.14 ns.* 2.5 ns at 400 MHz/);
  });
});

describe('a binding', () => {
  test('is a design of its own, whose baseline it is, and is written back as it came', async () => {
    const design = await openCsv(MAC_CSV);
    expect(design.warnings).toEqual([]);
    expect(csvOf(design, design.draft.solution)).toBe(MAC_CSV);
    const { metrics, violations } = design.evaluate(design.draft.solution);
    expect(violations).toEqual([]);
    expect(metrics).toMatchObject({ peakStress: 9.42, mttfGain: 1, criticalPath: expect.closeTo(4.11), slack: 0 });
    expect((await openCsv(MAC_CSV, {})).warnings[0].message).toMatch(/only the 2 × 2 PEs that it spans/);
  });

  test('beside its graph needs only places, and both are known without their names', async () => {
    const places = MAC_CSV.replace(/^([^,]+),[^,]+(,[^,]+,[^,]+,[^,]+),.*$/gm, '$1$2');
    const design = await open([file('one', MAC_DOT), file('two', places)], { side: 4 });
    expect(csvOf(design, design.draft.solution)).toBe(MAC_CSV);
    expect(edgesOf(design.problem.graph)).toContain('sum~sum');
  });

  test.each([
    ['semicolons and decimal commas', MAC_CSV.replaceAll(',', ';').replaceAll('.', ',')],
    ['tabs', MAC_CSV.replaceAll(',', '\t')],
    ['a title, blank rows and a comment', `Our mapping\n\n${MAC_CSV.replace('\nm0', '\n,,,,,,\n# second\nm0')}`],
    [
      'quotes and capitals',
      MAC_CSV.replace(/^.*/, (head) => head.toUpperCase().replace('_', ' ')).replace(/[^,\n]+/g, '"$&"'),
    ],
    ['columns in another order', MAC_CSV.replace(/^([^,\n]*),(.*)$/gm, '$2,$1')],
  ])('may have %s', async (_, text) => {
    const design = await openCsv(text);
    expect(csvOf(design, design.draft.solution)).toBe(MAC_CSV);
  });

  test.each([
    [',x,y,', ',col,y,', /line 1: expected a header .* which lacks x/],
    ['delay_ns', 'Delay', /line 1: the column "Delay" is unknown; if it is "delay_ns"/],
    ['m0,mul,2,0,0', 'm0,mul,2,left,0', /line 6: expected x as a whole number, found "left"/],
    ['m0,mul,2,0,0', 'm0,mul,2,0.5,0', /line 6: expected x as a whole number, found "0.5"/],
    ['0.87,pair', '0,87,pair', /line 9: expected 7 cells, found 8/],
    ['0.87,pair', '-1,pair', /line 9: expected a delay from 0/],
    ['b1,load', 'a0,load', /line 5: expected one row for "a0", found another on line 2/],
    ['a1 b1', 'a1 c1', /line 7: .* "c1", which has none/],
    ['sum,add,3', 'sum,add,1', /line 9: "sum" in context 1 runs before its input "pair" in context 2/],
    ['a0 b0', 'a0 pair', /combinational cycle: "m0" -> "pair" -> "m0"/],
    ['out,store,3', 'out,store,999999', /at most 4,096 contexts/],
  ])('with %j as %j is refused', async (from, to, message) => {
    await expect(openCsv(MAC_CSV.replace(from, to))).rejects.toThrow(message);
  });

  test('of another schedule is no result of the design, and one with rows missing is refused', async () => {
    const design = await openCsv(MAC_CSV);
    const faultOf = (text) => {
      try {
        return design.read(text, 'b.csv');
      } catch (error) {
        return [isOtherDesign(error), error.message];
      }
    };
    expect(faultOf(MAC_CSV.replace('out,store,3', 'out,store,4'))).toEqual([
      true,
      expect.stringMatching(/line 10: .*context 3/),
    ]);
    expect(faultOf(MAC_CSV.replace(/^out.*\n/m, ''))).toEqual([false, expect.stringMatching(/none for "out"/)]);
  });

  test('keeps any name as text', async () => {
    const design = await openDot('digraph { "=cmd()" -> "-1" -> "\'=x" -> "a, \\"b\\"" -> "#c" }');
    const text = csvOf(design, design.draft.solution);
    expect(text).not.toMatch(/(^|,)"?[=+@-]/m);
    expect((await openCsv(text)).names).toEqual(['=cmd()', '-1', "'=x", 'a,_"b"', '#c']);
  });

  test('of any design reads back as the same result, and as the same design', () =>
    fc.assert(
      fc.asyncProperty(arbitraryKernel, async (opening) => {
        const design = await opening;
        const text = csvOf(design, design.draft.solution);
        expect(design.read(text, 'b.csv')).toEqual(design.draft.solution);
        const again = await openCsv(text, design.settings);
        expect(again.evaluate(again.draft.solution)).toEqual(design.evaluate(design.draft.solution));
      }),
      { numRuns: 12 },
    ));
});

test('a cycle that has no mark is closed at its first operation, and a warning says where', async () => {
  const design = await openDot('digraph {\nin0; add1; add2\nin0 -> add2 -> add1\nadd1 -> add2 -> out3 }');
  expect(design.warnings).toMatchObject([{ message: expect.stringContaining('"add2 -> add1" is'), line: 3 }]);
});

test('only a clock that the user sets can be missed', async () => {
  const slow = 'digraph { add1; mul2 [delay_ns=5.5] }';
  expect((await openDot(slow)).problem.clockNs).toBe(5.5);
  await expect(openDot(slow, { clock: 200 })).rejects.toThrow(
    /"mul2" \(mul\) takes 5.5 ns, which is slower than the clock/,
  );
  const design = await openCsv(MAC_CSV, { side: 4, clock: 250 });
  expect(design.evaluate(design.problem.baseline).violations[0].message).toMatch(/4.11 ns misses the clock's 4 ns/);
});

test('a delay for a misspelt opcode is refused', async () => {
  await expect(openDot(MAC_DOT, { delays: 'mull=2' })).rejects.toThrow('the nearest opcode is "mul"');
});

test('a damaged file is read or refused, and never crashes a reader', async () => {
  const { problem } = await openCsv(MAC_CSV);
  const damage = fc.record({
    at: fc.nat(),
    cut: fc.nat(12),
    put: fc.constantFrom('', '"', ',', '\n', '{', ']', '->', '-', '1e99', '\\', '<'),
  });
  const readers = [
    [MAC_DOT, (source) => dot.read(source, () => {})],
    [MAC_CSV, (source) => bindingAsDesign.read(source, () => {})],
    [MAC_CSV, (source) => binding.read(source, problem, () => {})],
  ];
  fc.assert(
    fc.property(fc.constantFrom(...readers), damage, ([whole, read], { at, cut, put }) => {
      const text = whole.slice(0, at % whole.length) + put + whole.slice((at % whole.length) + cut);
      try {
        read({ name: 'a', text });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^a(, line \d+)?: \w/);
      }
    }),
    { numRuns: 1500 },
  );
});
