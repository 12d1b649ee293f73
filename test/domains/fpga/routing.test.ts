import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { finished } from '../../../src/core/steps.ts';
import { triptych } from '../../../src/domains/fpga/architecture/triptych.ts';
import { Annealer } from '../../../src/domains/fpga/engines/mst-spar/annealer.ts';
import { SteinerTrees } from '../../../src/domains/fpga/engines/mst-spar/steiner.ts';
import { buildTables } from '../../../src/domains/fpga/engines/mst-spar/tables.ts';
import { freePads } from '../../../src/domains/fpga/engines/route/pads.ts';
import { WidthSearch } from '../../../src/domains/fpga/engines/route/widths.ts';
import { initialPlacement } from '../../../src/domains/fpga/place/initial.ts';
import { edgesFrom, isWire, Node } from '../../../src/domains/fpga/route/graph.ts';
import { graphFor } from '../../../src/domains/fpga/route/nets.ts';
import { treeOf } from '../../../src/domains/fpga/route/routing.ts';
import { applyCommand } from '../../../src/runner/editing/commands.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { arbitraryBlif, constrained, file, fixture, open, place, startRun, viewOf } from '../../support.ts';
import { arbitraryCells, crashOf, damaged, written } from './support.ts';

const route = (design, settings = {}, options = {}) => place(design, { engine: 'route', settings, ...options });
const treesOf = ({ routing }) =>
  Array.from(routing.netStart.subarray(1), (_, net) => [...treeOf(routing, net).nodes].sort().join());

/** A ring of registers, each fed by two before it and an input. */
const ring = (size) => {
  const cell = (at) =>
    `.names q${(at + 1) % size} q${(at + 3) % size} i${at % 4} d${at}\n111 1\n.latch d${at} q${at} re c 0\n`;
  return file(
    'ring.blif',
    `.inputs c i0 i1 i2 i3\n.outputs q0 q2\n${Array.from({ length: size }, (_, at) => cell(at)).join('')}.end\n`,
  );
};

const classicArch = ({ pattern, length, input, output, share }) => `io_rat 2
${['bottom', 'left', 'top', 'right', 'left', 'top', 'right'].map((side) => `inpin class: 0 ${side}`).join('\n')}
outpin class: 1 bottom right\ninpin class: 2 global top\nsubblocks_per_clb 1\nsubblock_lut_size 7
switch_block_type ${pattern}\nFc_type fractional\nFc_input ${input}\nFc_output ${output}\nFc_pad 1
segment frequency: 0.5 length: 1 wire_switch: 0 opin_switch: 0 Frac_cb: 1 Frac_sb: 1
segment frequency: 0.5 length: ${length} wire_switch: 0 opin_switch: 0 Frac_cb: ${share} Frac_sb: ${share}
switch 0 buffered: yes Tdel: 1e-10\nT_subblock T_comb: 2e-10 T_seq_in: 0 T_seq_out: 0\n`;
const arbitraryArch = fc.record({
  pattern: fc.constantFrom('subset', 'wilton', 'universal'),
  length: fc.constantFrom('1', '2', '4', 'longline'),
  input: fc.constantFrom(0.5, 1),
  output: fc.constantFrom(0.25, 1),
  share: fc.constantFrom(0.5, 1),
});

/** Two logic sites between two pads. The upper wire is the only way past the first site. */
const CORRIDOR = `size 2 1\nlut 2\ndelay lut 1
wire left 1 0.5 0.5 1.5 1.2 1.5 drives over
wire over 2 3 1.2 1.9 2.2 1.9
wire middle 1 0.25 1.8 1.5 2.2 1.5
wire right 1 0.125 2.8 1.5 3.2 1.5
logic 1 1 reads left drives middle\nlogic 2 1 reads middle over drives right
pad 0 1 drives left\npad 3 1 reads right\nend\n`;
const TWO_LUTS = file('a.blif', '.inputs a\n.outputs y\n.names a n\n0 1\n.names a n y\n11 1\n.end\n');
const IN_ORDER = 'a 0 1 0\nn 1 1 0\ny 2 1 0\nout:y 3 1 0\n';

describe('the graph', () => {
  test.each(['subset', 'wilton', 'universal'])(
    'of %s switches joins each wire to one on each other side, both ways',
    async (pattern) => {
      const arch = classicArch({ pattern, length: 1, input: 0.5, output: 0.25, share: 1 });
      const graph = graphFor((await open([ring(16), file('a.arch', arch)])).problem, 8);
      const wiresFrom = (node) => [...edgesFrom(graph, node)].filter((to) => isWire(graph.kind[to]));
      for (let track = 0; track < 8; track++) {
        const wire = graph.find(`CHANX (2,2) Track: ${track}`);
        expect(new Set(wiresFrom(wire).map((to) => graph.describe(to).split(' Track')[0])).size).toBe(6);
        for (const to of wiresFrom(wire)) expect(wiresFrom(to)).toContain(wire);
        const keepsTrack = wiresFrom(wire).every((to) => graph.describe(to).endsWith(`: ${track}`));
        expect(keepsTrack).toBe(pattern === 'subset');
      }
      expect(wiresFrom(graph.find('OPIN (2,2) Pin: 7'))).toHaveLength(2 * 2);
    },
  );

  test('with directions drives a wire at one end only, and needs an even width', async () => {
    const { problem } = await open('fir-2');
    const graph = graphFor(problem, 24);
    for (let from = 0; from < graph.nodeCount; from++) {
      for (const to of edgesFrom(graph, from).filter(
        (node) => graph.kind[node] === Node.horizontal && isWire(graph.kind[from]),
      )) {
        const [left, , right] = graph.ends(to);
        const start = /[02468]$/.test(graph.describe(to)) ? left : right;
        const [x1, , x2] = graph.ends(from);
        expect(Math.max(x1 - start, start - x2)).toBeLessThan(0.5);
      }
    }
    expect(() => graphFor(problem, 23)).toThrow(/that is even/);
  });

  test('is the same in every release, since stored routes lie on it', async () => {
    const arch = classicArch({ pattern: 'wilton', length: 4, input: 0.5, output: 0.25, share: 0.5 });
    const designs = await Promise.all([
      open('fir-2'),
      open([ring(9), file('a.arch', arch)]),
      open(ring(9)),
      open(ring(9), { fabric: 'triptych4-8x32' }),
    ]);
    const digests = designs.map(({ problem }) => {
      const graph = graphFor(problem, 10);
      const edges = Array.from(graph.kind, (_, from) =>
        Array.from(edgesFrom(graph, from), (to) => `${graph.describe(from)}>${graph.describe(to)}`),
      );
      return createHash('sha256').update(edges.flat().sort().join()).digest('hex').slice(0, 12);
    });
    expect(digests).toMatchInlineSnapshot(`
      [
        "462ef1c3b49b",
        "6ddc72d25f22",
        "ce0bfe942285",
        "b40dd595bd95",
      ]
    `);
  });
});

describe('the checker', () => {
  const ROUTES = `${IN_ORDER}Routing:
Net 0 (a)\nSOURCE (0,1) Block: 0\nWIRE left\nSINK (1,1) Block: 0\nWIRE left\nWIRE over\nSINK (2,1) Block: 0
Net 1 (n)\nSOURCE (1,1) Block: 0\nWIRE middle\nSINK (2,1) Block: 0
Net 2 (y)\nSOURCE (2,1) Block: 0\nWIRE right\nSINK (3,1) Block: 0\n`;
  const judged = async (text, wires = CORRIDOR) => {
    const design = await open([TWO_LUTS, file('a.wires', wires)]);
    return design.evaluate(design.read(text, 'a.route'));
  };

  test('measures wires and delays', async () => {
    expect(await judged(ROUTES)).toMatchObject({
      violations: [],
      metrics: { routedWirelength: 4, criticalPath: 0.5 + 3 + 1 + 0.125 },
    });
  });

  test.each([
    ['WIRE left\nWIRE over\nSINK (2,1) Block: 0\n', '', /route of "a" does not reach "y"/],
    ['WIRE over', 'WIRE right', /goes from WIRE left to WIRE right, where there is no switch/],
    ['SOURCE (1,1)', 'SOURCE (0,1)', /"n" starts at SOURCE \(0,1\) Block: 0, which is not its driver/],
  ])('finds a broken route: %#', async (old, changed, message) => {
    expect((await judged(ROUTES.replace(old, changed))).violations[0].message).toMatch(message);
  });

  test('finds a shared wire', async () => {
    const { violations, metrics } = await judged(
      ROUTES.replace('WIRE over', 'WIRE middle'),
      CORRIDOR.replace('drives over', 'drives middle'),
    );
    expect([violations.map(({ message }) => message), metrics.sharedWires]).toEqual([
      ['WIRE middle is shared by "a", "n"'],
      1,
    ]);
  });

  test('is given a design or an error by files that are cut or garbled', () =>
    fc.assert(
      fc.asyncProperty(damaged(CORRIDOR, ' \n019.dl'), damaged(ROUTES, ' \n(,)019'), async (wires, routes) => {
        expect(await crashOf([TWO_LUTS, file('a.wires', wires)])).toBeUndefined();
        await judged(routes).catch((error) => expect(error.name, error.stack).toBe('InputError'));
      }),
      { numRuns: 300, endOnFailure: true },
    ));

  describe("VPR's own .route, which is apart from the placement,", () => {
    const routes = `Array size: 2 x 1 logic blocks.\n\n${ROUTES.slice(ROUTES.indexOf('Routing:'))}`;
    const opened = (route) => open([TWO_LUTS, file('a.wires', CORRIDOR), file('a.place', IN_ORDER), route]);

    test('is checked with the .place', async () => {
      const design = await opened(file('a.route', routes));
      expect(design.evaluate(design.draft.solution)).toEqual(await judged(ROUTES));
    });

    test('is unchecked if it is of another device', async () => {
      const design = await opened(file('a.route', `${routes}Node: 12 CHANX (9,9) Track: 1\n`));
      expect(design.evaluate(design.draft.solution).unchecked).toEqual([
        expect.stringMatching(/^a.route, line \d+: .*not checked/),
      ]);
    });

    test('is passed over in a folder, where it may be of any placement', async () => {
      const design = await opened({ ...file('a.route', routes), bundled: true });
      expect(design.warnings).toMatchObject([{ file: 'a.route', message: expect.stringMatching(/passed over/) }]);
      expect(design.draft.solution.routing).toBeUndefined();
    });
  });

  test.each([
    ['drives over', 'drives under', /a.wires, line 4: there is no wire "under"/],
    ['wire over 2', 'wire over 0', /line 5: expected a weight from 1 to 100, found "0"/],
    ['pad 3 1', 'pad 2 1', /line 11: a pad must be in the ring/],
    ['end\n', '', /may be cut off/],
  ])('is not reached by a faulty list of wires: %s as %s', async (old, changed, message) => {
    await expect(judged(ROUTES, CORRIDOR.replace(old, changed))).rejects.toThrow(message);
  });
});

describe('route', () => {
  test('gives legal routes on any island, which read back as they were', () =>
    fc.assert(
      fc.asyncProperty(
        arbitraryBlif(25),
        arbitraryArch,
        fc.constantFrom('placed', 'free'),
        async (text, arch, pads) => {
          const design = await open([file('a.blif', text), file('a.arch', classicArch(arch))]);
          const result = await route(design, { pads });
          const verdict = design.evaluate(result);
          expect(verdict.violations).toEqual([]);
          expect(design.evaluate(design.read(written(design, 'a.route', result), 'a.route'))).toEqual(verdict);
        },
      ),
      { numRuns: 30, endOnFailure: true },
    ));

  test('gives legal routes among clusters, tall blocks and chains', () =>
    fc.assert(
      fc.asyncProperty(arbitraryCells(true, 14), async (text) => {
        const design = await open(file('a.blif', text), { fabric: 'k6-n10' });
        expect(design.evaluate(await route(design)).violations).toEqual([]);
      }),
      { numRuns: 5, endOnFailure: true },
    ));

  test('routes a packed netlist that has no architecture', async () => {
    const design = await open(file('counter.net', fixture('counter.net')));
    expect(design.evaluate(await route(design))).toMatchObject({
      violations: [],
      metrics: { channelWidth: expect.any(Number) },
    });
  });

  test('keeps the placement, finds a width below which it fails, and shows where', async () => {
    const design = await open('crc-16', { fabric: 'k4' });
    const start = await place(design);
    const result = await route(design, {}, { draft: draftOf(start, 'anneal') });
    expect([result.x, result.y]).toEqual([start.x, start.y]);
    const failed = await route(
      design,
      { channelWidth: result.routing.channelWidth - 1 },
      { draft: draftOf(start, 'anneal') },
    );
    const { violations, metrics } = design.evaluate(failed);
    expect(violations[0].message).toMatch(/^(CHAN[XY]|IPIN) \(\d+,\d+\) \w+: \d+ is shared by "/);
    const red = design.domain
      .scene(design.problem, failed, viewOf())
      .pages[0].layers.findLast(({ id }) => id === 'routes');
    expect([red.stroke, red.segments.length / 4]).toEqual(['danger', metrics.sharedWires]);
  });

  test('ends its search for the width only when the next narrower one has failed', () =>
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 90 }), fc.integer({ min: 1, max: 90 }), fc.nat(9), (least, guess, hard) => {
        const search = new WidthSearch(guess, 1);
        const tried = [];
        const outcomeAt = (width) => (width < least ? 'fails' : width < least + hard ? 'hard' : 'easy');
        do tried.push(search.width);
        while (search.next(outcomeAt(search.width)));
        expect(tried).toEqual(expect.arrayContaining([least - 1, least]));
      }),
    ));

  test('that fails is not replaced by its start, counts each shared wire, and does not spoil a global routing', async () => {
    const design = await open('crc-32', { fabric: 'k4' });
    const failed = await route(design, { channelWidth: 1 }, { start: await place(design) });
    const { violations, metrics } = design.evaluate(failed);
    expect(metrics.sharedWires).toBeGreaterThan(101);
    expect(violations).toHaveLength(metrics.sharedWires);
    const global = await place(design, { engine: 'locus-route', start: failed });
    expect(design.evaluate(global)).toMatchObject({ violations: [], metrics: { balanceCost: expect.any(Number) } });
  });

  test('shows congestion as the routes have it, and an estimate only without them', async () => {
    const design = await open('crc-16', { fabric: 'k4' });
    const mapOf = (placement) => {
      const { pages } = design.domain.scene(design.problem, placement, viewOf({ layers: { congestion: true } }));
      const { legend, values } = pages[0].layers.find(({ id }) => id === 'congestion').tones;
      return { unit: legend.unit, total: values.reduce((sum, tone) => sum + (tone * legend.high) / 255, 0) };
    };
    const start = await place(design);
    const [routed, global] = [
      await route(design, {}, { start }),
      await place(design, { engine: 'locus-route', start }),
    ];
    expect([start, routed, global].map((each) => mapOf(each).unit)).toEqual([
      'tracks, estimated',
      'tracks in use',
      'global routes',
    ]);
    // A tile of wire lies beside two logic sites, or one at the edge, and counts a quarter for each.
    const share = mapOf(routed).total / design.evaluate(routed).metrics.routedWirelength;
    expect(share).toBeGreaterThan(0.25);
    expect(share).toBeLessThan(0.5);
  });

  test.each(['route', 'locus-route'])('%s mends a start that has the right sites but is illegal', async (engine) => {
    const design = await open(TWO_LUTS, { width: 2, height: 1 });
    for (const fault of ['out:y 0 1 0\n', 'out:y 3 1 1\n', 'out:y 3 1 0\nstranger 1 2 0\n']) {
      const start = design.read(IN_ORDER.replace('out:y 3 1 0\n', fault));
      const warnings = [];
      const result = await place(design, { engine, draft: draftOf(start, 'given') }, (text) => warnings.push(text));
      expect([result.x, result.y, design.evaluate(result).violations]).toEqual([start.x, start.y, []]);
      expect(warnings.some((text) => text.includes('"stranger"'))).toBe(fault.includes('stranger'));
    }
  });

  test('has a timing report that says where its delays come from', async () => {
    const design = await open([TWO_LUTS, file('a.wires', CORRIDOR)]);
    const start = design.read(IN_ORDER);
    const result = await route(design, {}, { draft: draftOf(start, 'given') });
    expect(written(design, 'a.rpt', start)).toMatch(/^Critical path .* estimated from distances/);
    expect(written(design, 'a.rpt', result)).toMatch(/^Critical path .* along the routes/);
  });

  test('on a list of wires shows all of them, used or not', async () => {
    const { domain, problem, draft } = await open([TWO_LUTS, file('a.wires', CORRIDOR)]);
    const { segments } = domain
      .scene(problem, draft.solution, viewOf())
      .pages[0].layers.find(({ id }) => id === 'wires');
    expect(segments).toEqual(Float32Array.from(problem.architecture.wiring.wires.flatMap(({ ends }) => ends)));
  });

  test('names a sink that no wire leads to', async () => {
    const design = await open([TWO_LUTS, file('a.wires', CORRIDOR.replace(' drives over', ''))]);
    const result = await route(design, {}, { draft: draftOf(design.read(IN_ORDER), 'given') });
    expect(design.evaluate(result).violations.map(({ message }) => message)).toEqual([
      'the route of "a" does not reach "y"',
    ]);
  });

  test('is faster when timing-driven', async () => {
    const design = await open('multiplier-10', { fabric: 'k4' });
    // The gain depends on the placement, so it is summed over several.
    const starts = await Promise.all([1, 2, 3, 4, 5].map((seed) => place(design, { seed, settings: { timing: 0 } })));
    const path = async (timingDriven) => {
      const results = await Promise.all(
        starts.map((start) => route(design, { timingDriven, channelWidth: 6 }, { start })),
      );
      return results.reduce((total, result) => total + design.evaluate(result).metrics.criticalPath, 0);
    };
    expect(await path(true)).toBeLessThan(0.95 * (await path(false)));
  });

  test('after an edit, routes the nets of the moved blocks and no others; and projects keep the routes', async () => {
    const design = await open('crc-16', { fabric: 'k4', width: 14 });
    const routed = await route(design, { channelWidth: 12 });
    const block = design.problem.typeOfBlock.indexOf(0);
    const draft = applyCommand(design, draftOf(routed, 'route'), {
      move: { kind: 'shift', blocks: Int32Array.of(block), x: 2, y: -3 },
      pin: true,
    });
    const { netStart, blockOfPin } = design.netlist;
    const touched = (net) =>
      blockOfPin.subarray(netStart[net], netStart[net + 1]).some((own) => draft.edited.includes(own));
    const [before, after] = [routed, draft.solution].map(treesOf);
    const changed = [...before.keys()].filter((net) => before[net] !== after[net]);
    expect(design.evaluate(draft.solution).violations).toEqual([]);
    expect([changed.length > 0, changed.every(touched)]).toEqual([true, true]);
    expect(treesOf(await route(design, {}, { start: draft.solution }))).toEqual(after);
    expect(readSnapshot(design, snapshotOf(design, draft), () => {}).solution.routing).toEqual(draft.solution.routing);
  });

  test('mends what an edit leaves shared', async () => {
    const design = await open('crc-16', { fabric: 'k4' });
    const channelWidth = (await route(design)).routing.channelWidth + 1;
    let draft = draftOf(await route(design, { channelWidth }), 'route');
    const random = new Random(1);
    while (design.evaluate(draft.solution).violations.length === 0) {
      const blocks = Int32Array.of(random.below(design.names.length));
      draft = applyCommand(design, draft, { move: { kind: 'shift', blocks, x: 3, y: 3 }, pin: false });
    }
    const mended = await route(design, {}, { start: draft.solution });
    expect(design.evaluate(mended)).toMatchObject({ violations: [], metrics: { channelWidth } });
    const [before, after] = [draft.solution, mended].map(treesOf);
    expect(before.filter((tree, net) => tree === after[net]).length).toBeGreaterThan(before.length / 2);
  });

  test('routes for another size of array leave the mismatch to be reported', async () => {
    const design = await open(ring(9), { width: 5 });
    const text = written(design, 'a.route', await route(design));
    const smaller = await open(ring(9));
    expect(smaller.evaluate(smaller.read(text, 'a.route')).violations[0].message).toMatch(/is for a 5 x 5 array/);
  });
});

describe('mst-spar', () => {
  const TRIPTYCH = { fabric: 'triptych3-4x16' };

  test('has a fabric of sixteen buses a channel', () => {
    expect(triptych('triptych3-4x16').text.match(/^wire bus\.2\./gm)).toHaveLength(16);
  });

  test('keeps trees that join their nets, and a cost of resources plus three sharings', async () => {
    const { problem } = await open(ring(30), TRIPTYCH);
    const graph = graphFor(problem);
    for (const seed of [1, 2, 3]) {
      const random = new Random(seed);
      const initial = initialPlacement(problem, { warn() {} }, random);
      const { slots, assignment } = initial;
      const pads = freePads(problem, graph, initial);
      const costs = new SteinerTrees(
        { problem, graph, slots, pads, tables: finished(buildTables(graph, pads)) },
        assignment,
        3,
      );
      const annealer = new Annealer(initial, costs, random);
      for (let swap = 0; swap < 2000; swap++) annealer.trySwap(4);
      const nodes = costs.trees.flatMap((tree) => tree.nodes);
      const taken = nodes.flatMap((node) =>
        isWire(graph.kind[node]) ? node : pads.slotOfNode.has(node) ? `pad ${pads.slotOfNode.get(node)}` : [],
      );
      const resources = nodes.reduce((sum, node) => sum + graph.weight[node], 0);
      expect(costs.cost).toBe(resources + 3 * (taken.length - new Set(taken).size));
      const { netStart, blockOfPin, isGlobal } = problem.circuit.netlist;
      costs.trees.forEach(({ nodes: own }, net) => {
        for (const [at, node] of own.entries())
          if (at > 0) expect(own.slice(0, at).some((from) => edgesFrom(graph, from).includes(node))).toBe(true);
        for (const block of blockOfPin.subarray(netStart[net] + 1, netStart[net + 1])) {
          const sink = `SINK (${slots.x[assignment[block]]},${slots.y[assignment[block]]}) Block: 0`;
          if (!isGlobal[net] && !pads.isFree[block]) expect(own).toContain(graph.find(sink));
        }
      });
    }
  });

  test('routes a design that annealing by semiperimeter does not, round a locked pad', async () => {
    const design = await open(ring(16), TRIPTYCH);
    const draft = constrained(design, 'lock i0 0 7\n');
    const [steiner, plain] = [
      await place(design, { engine: 'mst-spar', draft, settings: { swaps: 2000 } }),
      await place(design, { engine: 'mst-spar', draft, settings: { cost: 'semiperimeter' } }),
    ];
    expect(design.evaluate(steiner).violations).toEqual([]);
    expect(design.evaluate(plain).metrics.sharedWires).toBeGreaterThan(0);
    const pad = design.names.indexOf('i0');
    expect([steiner.x[pad], steiner.y[pad]]).toEqual([0, 7]);
  });

  test('works on an island too, and refuses one whose tables would be too large', async () => {
    const design = await open(ring(12));
    expect(design.evaluate(await place(design, { engine: 'mst-spar' })).violations).toEqual([]);
    const run = startRun(await open(ring(12), { width: 70 }), { engine: 'mst-spar', settings: { channelWidth: 6 } });
    await expect(run.advance(Number.POSITIVE_INFINITY)).rejects.toThrow(
      /take [\d,]+ MiB .* limit of mst-spar is 256 MiB/,
    );
  });
});
