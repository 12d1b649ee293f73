import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blocksOn } from '../../../src/core/netlist.ts';
import { plansOf } from '../../../src/domains/fpga/engines/global-route/candidates.ts';
import { ChannelGrid } from '../../../src/domains/fpga/route/global/channels.ts';
import { connectionsOf, packRoutes } from '../../../src/domains/fpga/route/global/routes.ts';
import { assess } from '../../../src/runner/editing/assess.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { readSnapshot, snapshotOf } from '../../../src/runner/project/stored-draft.ts';
import { paint } from '../../../src/runner/session/picture.ts';
import { arbitraryCommand, carryOut } from '../../runner/commands.ts';
import { arbitraryDesign, file, open, place, sightOf, startRun, viewOf } from '../../support.ts';

const ROUTERS = ['mfa-route', 'locus-route', 'anneal-route'];
const sitesOf = ({ x, y }) => [x, y];
const messagesOf = (design, solution) => design.evaluate(solution).violations.map(({ message }) => message);
const routed = (design, engine = 'locus-route', start = design.draft.solution) => place(design, { engine, start });

describe('mfa', () => {
  const engine = 'mfa';

  test('is legal at every report, with a running cost that matches the evaluator', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, fc.nat(), async (opening, seed) => {
        const design = await opening;
        const run = startRun(design, { engine, seed });
        await run.advance(Number.POSITIVE_INFINITY, ({ series, current }) => {
          if (!series) return false;
          const { metrics, violations } = design.evaluate(current());
          expect([violations, Math.abs(series.cost - metrics.bbCost) < 1e-9]).toEqual([[], true]);
          return false;
        });
        expect(messagesOf(design, run.solution)).toEqual([]);
      }),
      { numRuns: 15 },
    ));

  test('keeps to locks and keep-outs, afresh or not', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(undefined, 0, 1), async (seed, shake) => {
        const design = await open('multiplier-4', { width: 7 });
        const constraints = 'keepout hole 0 2 4 3\n';
        const start = await place(design, { constraints, seed });
        const reoptimize = shake === undefined ? undefined : { scope: 'all', shake };
        const run = startRun(design, { engine, seed, start, constraints, locks: ['row1*', 'a*'], reoptimize });
        await run.advance(Number.POSITIVE_INFINITY);
        const { constraints: held } = run.options.draft;
        expect([held.locked.length > 4, assess(design, run.solution, held).violations]).toEqual([true, []]);
        for (const block of held.locked)
          expect([run.solution.x[block], run.solution.y[block]]).toEqual([start.x[block], start.y[block]]);
      }),
      { numRuns: 12 },
    ));

  test('re-heats if overlaps are too cheap, and comes near the optimum of a full mesh', async () => {
    const design = await open('mesh-8');
    const run = startRun(design, { engine, settings: { balance: 0.1, stiffening: 0 } });
    const phases = new Set();
    await run.advance(Number.POSITIVE_INFINITY, ({ phase }) => !phases.add(phase));
    expect([[...phases], messagesOf(design, run.solution)]).toEqual([
      expect.arrayContaining(['Slow cooling', 'Re-heating']),
      [],
    ]);
    const { bbCost } = design.evaluate(await place(design, { engine, effort: 'default' })).metrics;
    expect(bbCost / (0.04 * 8 * 8 + 0.02 * 8)).toBeLessThan(1.15);
  });

  test('shows clouds in place of the blocks, which condense onto the result', async () => {
    const design = await open('multiplier-5');
    const run = startRun(design, { engine });
    const overlays = [];
    await run.advance(Number.POSITIVE_INFINITY, ({ series, overlay }) => series && !overlays.push(overlay));
    // The dots are listed block by block.
    const misplacedShare = ({ draw }) => {
      const [{ rects }] = draw();
      const dots = [...Array(rects.length / 4).keys()];
      const blockOf = (dot) => Math.floor((dot * design.names.length) / dots.length);
      const isOnSite = (dot) =>
        sitesOf(run.solution).every(
          (sites, axis) => sites[blockOf(dot)] === Math.floor(rects[4 * dot + axis] + rects[4 * dot + 2] / 2),
        );
      return dots.filter((dot) => !isOnSite(dot)).length / dots.length;
    };
    expect(misplacedShare(overlays.at(-1))).toBeLessThan(misplacedShare(overlays[0]) / 3);
    const shown = (view, overlay) =>
      paint(sightOf(design, draftOf(run.solution, ''), overlay), viewOf(view))
        .page.layers.map(({ id }) => id)
        .filter((id) => /blocks|clouds/.test(id));
    expect([shown({}, overlays[0]), shown({}), shown({ layers: { clouds: false } }, overlays[0])]).toEqual([
      ['clouds'],
      ['blocks'],
      ['blocks'],
    ]);
    expect(run.solution).toEqual(await place(design, { engine }));
  });
});

test.each(['mfa', ...ROUTERS])('%s refuses a heterogeneous device, and takes degenerate designs', async (engine) => {
  const clustered = await open('multiplier-4', { fabric: 'k6-n10' });
  expect(() => startRun(clustered, { engine })).toThrow(/not a heterogeneous device|carry chains/);
  for (const text of ['.inputs a\n.outputs a\n.end', '.names y y\n1 1\n.end', '.outputs k\n.names k\n1\n.end']) {
    const design = await open(file('a.blif', text));
    expect(messagesOf(design, await place(design, { engine }))).toEqual([]);
  }
});

describe('the routes of a connection', () => {
  async function subnetsBetween(from, to) {
    const { problem, names } = await open(file('a.blif', '.names p\n1\n.names p q q\n11 1\n.end'), { width: 40 });
    const [x, y] = [0, 1].map((axis) => Int32Array.from(names, (name) => (name === 'p' ? from : to)[axis]));
    const [plan] = plansOf(
      problem,
      { x, y },
      new ChannelGrid(problem.device),
      problem.circuit.netlist.netNames.indexOf('p'),
    );
    return plan.subnets.map((routes) => [
      new Set(routes.map(String)).size,
      ...new Set(routes.map(({ length }) => length)),
    ]);
  }

  test.each([
    [
      'two, dh + dv - 2 and two',
      [6, 5],
      [
        [2, 1],
        [5, 5],
        [2, 1],
      ],
    ],
    [
      'the same towards the lower left',
      [1, 1],
      [
        [2, 1],
        [1, 0],
        [2, 1],
      ],
    ],
    ['the shared segment of neighbours', [3, 2], [[1, 1]]],
    ['eight along a row, since it has two channels', [6, 2], [[8, 5]]],
    [
      'a sample of those of a long one',
      [40, 40],
      [
        [2, 1],
        [32, 74],
        [2, 1],
      ],
    ],
  ])('are %s', async (_, to, countsAndLengths) => expect(await subnetsBetween([2, 2], to)).toEqual(countsAndLengths));
});

describe.each(ROUTERS)('%s', (engine) => {
  test('joins each net by a minimum spanning tree, and leaves the placement alone', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, async (opening) => {
        const design = await opening;
        const start = design.draft.solution;
        const run = startRun(design, { engine, start });
        const costs = [];
        await run.advance(Number.POSITIVE_INFINITY, ({ series }) => series && !costs.push(series.balanceCost));
        const { metrics, violations } = design.evaluate(run.solution);
        expect([violations, sitesOf(run.solution), metrics.balanceCost]).toEqual([
          [],
          sitesOf(start),
          Math.min(...costs),
        ]);
        const { netlist } = design.problem.circuit;
        const distance = (a, b) => Math.abs(start.x[a] - start.x[b]) + Math.abs(start.y[a] - start.y[b]);
        let least = 0;
        for (const net of netlist.netNames.keys()) {
          // Kruskal's method, where the product has Prim's.
          const treeOf = new Map(
            Array.from(netlist.isGlobal[net] ? [] : blocksOn(netlist, net), (block) => [block, block]),
          );
          const pairs = [...treeOf.keys()].flatMap((a) => [...treeOf.keys()].map((b) => [a, b]));
          for (const [a, b] of pairs.sort((one, other) => distance(...one) - distance(...other))) {
            const [kept, merged] = [treeOf.get(a), treeOf.get(b)];
            if (kept !== merged) least += distance(a, b);
            for (const [block, tree] of treeOf) if (tree === merged) treeOf.set(block, kept);
          }
        }
        expect(
          connectionsOf(run.solution.globalRoutes).reduce((sum, { from, to }) => sum + distance(from, to), 0),
        ).toBe(least);
      }),
      { numRuns: 20 },
    ));

  test('places first if it has to, and gives one result for one seed', async () => {
    const design = await open('multiplier-6');
    const result = await place(design, { engine, draft: design.draft });
    expect(sitesOf(result)).toEqual(sitesOf(await place(design)));
    expect([messagesOf(design, result), result]).toEqual([[], await place(design, { engine, draft: design.draft })]);
  });
});

test('rerouting beats one pass, and both kinds of annealing beat rerouting with the same wire', async () => {
  const design = await open('crc-32');
  const start = await place(design);
  const contenders = [
    { engine: 'locus-route', settings: { reroutes: 0 } },
    { engine: 'locus-route' },
    { engine: 'mfa-route' },
    { engine: 'anneal-route' },
  ];
  const [once, locus, ...annealed] = await Promise.all(
    contenders.map(async (own) => design.evaluate(await place(design, { ...own, start, effort: 'default' })).metrics),
  );
  expect(locus.balanceCost).toBeLessThan(once.balanceCost);
  for (const { balanceCost, globalWirelength } of annealed)
    expect([balanceCost < locus.balanceCost, globalWirelength]).toEqual([true, locus.globalWirelength]);
});

describe('global routes', () => {
  const PAIR = '.inputs a\n.outputs y\n.names a y\n1 1\n.end';
  const FILE = `Array size: 2 x 2 logic blocks
a 0 1 0
y 2 2 0
out:y 2 3 0

Global routing:
Net a
Join a y Y(0,1) X(1,1) Y(1,2)
Net y
Join y out:y Y(1,2) X(2,2)
`;
  const pair = () => open(file('a.blif', PAIR), { width: 2 });

  test('are scored by the squares of the densities, and drawn with a histogram', async () => {
    const design = await pair();
    const solution = design.read(FILE, 'a.groute');
    expect(design.evaluate(solution)).toMatchObject({
      metrics: { balanceCost: 7, peakDensity: 2, globalWirelength: 5 },
      violations: [],
    });
    const { pages, histograms } = design.domain.scene(design.problem, solution, viewOf());
    const [map, lines] = pages[0].layers.filter(({ id }) => id === 'density');
    expect([[...map.fill.values].sort(), lines.netStart.at(-1), histograms[0].blocks.length]).toEqual([
      [128, 128, 128, 255],
      9,
      4,
    ]);
  });

  test.each([
    ['X(1,1) ', '', /net "a" from "a" to "y" has a gap after 1/],
    ['Y(0,1) ', '', /does not start beside the first/],
    [' X(2,2)', '', /does not end beside the second/],
    ['Join y out:y Y(1,2) X(2,2)', '', /routes of net "y" do not reach "out:y"/],
  ])('are illegal without %j', async (good, bad, message) => {
    const design = await pair();
    expect(messagesOf(design, design.read(FILE.replace(good, bad), 'a.groute'))).toEqual([
      expect.stringMatching(message),
    ]);
  });

  test.each([
    ['X(1,1)', 'X(0,1)', /line 8: expected a channel segment of this device/],
    [' Y(1,2) X(2,2)', '', /line 10: expected a channel segment .* found the end/],
    ['Net a', 'Net b', /line 7: expected a net of the design, found "b"/],
    ['Net a\n', '', /line 7: expected "Net"/],
    ['Join a y', 'Join a out:y', /line 8: expected a block of net "a"/],
  ])('with %j as %j are refused', async (good, bad, message) => {
    const { read } = await pair();
    expect(() => read(FILE.replace(good, bad), 'a.groute')).toThrow(message);
  });

  test('stay legal through any edits, and survive a project', () =>
    fc.assert(
      fc.asyncProperty(arbitraryDesign, fc.array(arbitraryCommand, { maxLength: 5 }), async (opening, commands) => {
        const design = await opening;
        let draft = draftOf(await routed(design), 'routed');
        for (const command of commands) draft = carryOut(design, draft, command) ?? draft;
        expect(messagesOf(design, draft.solution)).toEqual([]);
        const { solution } = readSnapshot(design, snapshotOf(design, draft), () => {});
        expect(solution.globalRoutes).toEqual(packRoutes(connectionsOf(draft.solution.globalRoutes)));
      }),
      { numRuns: 25 },
    ));

  test.each(['a\\', '\\', 'Net', 'Routing:', '(a)'])('survive a project with a net named %s', async (name) => {
    const design = await open(file('a.blif', `.inputs ${name} b\n.outputs y\n.names ${name} b y\n11 1\n.end`));
    const result = await routed(design, 'locus-route', await place(design, { engine: 'route' }));
    const { solution } = readSnapshot(design, snapshotOf(design, draftOf(result, '')), () => {});
    expect([solution.routing, solution.globalRoutes]).toEqual([result.routing, result.globalRoutes]);
  });

  test('of one large net can be stopped while it is divided', async () => {
    const readers = Array.from({ length: 2000 }, (_, at) => `.names a y${at}\n0 1\n`);
    const design = await open(file('a.blif', `.inputs a\n${readers.join('')}.end`));
    const run = startRun(design, { engine: 'locus-route', start: design.draft.solution });
    let pauses = 0;
    await run.advance(Number.POSITIVE_INFINITY, ({ phase }) => phase !== 'Dividing the nets' || ++pauses < 0);
    expect(pauses).toBeGreaterThanOrEqual(40);
  });

  test('do not inherit the routes of a detailed routing that failed', async () => {
    const design = await open('multiplier-4');
    const failed = await place(design, { engine: 'route', settings: { channelWidth: 1 } });
    expect(design.evaluate(failed).violations).not.toEqual([]);
    expect(design.evaluate(await routed(design, 'locus-route', failed)).violations).toEqual([]);
  });

  test('live beside detailed routes, and do not outlast their placement', async () => {
    const design = await open('multiplier-4');
    const both = await routed(design, 'mfa-route', await place(design, { engine: 'route', draft: design.draft }));
    const { solution } = readSnapshot(design, snapshotOf(design, draftOf(both, '')), () => {});
    expect(design.evaluate(solution)).toEqual({
      metrics: {
        ...design.evaluate(both).metrics,
        routedWirelength: expect.any(Number),
        balanceCost: expect.any(Number),
      },
      violations: [],
      unchecked: [],
    });
    for (const engine of ['anneal', 'route', 'mfa']) {
      const start = await routed(design);
      expect(messagesOf(design, await place(design, { engine, start }))).toEqual([]);
    }
  });
});
