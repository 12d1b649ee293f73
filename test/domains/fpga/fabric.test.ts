import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { file, open, place, wiring } from '../../support.ts';
import { arbitraryCells, crashOf, damaged, onSmall, SMALL, simulator, written } from './support.ts';

const ONE_LUT = '.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n';
const picture = ({ problem: { device } }) =>
  Array.from({ length: device.height }, (_, y) =>
    Array.from(
      device.typeOfCell.subarray(y * device.width, (y + 1) * device.width),
      (type) => device.siteTypes[type]?.name[0] ?? '.',
    ).join(''),
  ).reverse();

/** The same architecture as version 7 states it. */
const OLD = SMALL.replace(/<tiles>[\s\S]*<\/layout>/, '<layout auto="1.0"/>')
  .replace(
    '<pb_type name="io">',
    '<pb_type name="io" capacity="3"><gridlocations><loc type="perimeter" priority="9"/></gridlocations>',
  )
  .replace('<pb_type name="clb">', '<pb_type name="clb"><gridlocations><loc type="fill" priority="1"/></gridlocations>')
  .replace(
    '<pb_type name="dsp">',
    '<pb_type name="dsp" height="3"><gridlocations><loc type="col" start="2" repeat="6" priority="3"/></gridlocations>',
  )
  .replace(
    '<pb_type name="ram">',
    '<pb_type name="ram" height="2"><gridlocations><loc type="col" start="-2" priority="4"/></gridlocations>',
  );

describe('the device of a VTR architecture', () => {
  test('has tall tiles by priority, whole ones only', async () => {
    expect(picture(await onSmall(ONE_LUT, { width: 6, height: 5 }))).toEqual([
      '.iiiiii.',
      'icccccci',
      'icccc.ci',
      'ic.ccrci',
      'ic.cc.ci',
      'icdccrci',
      '.iiiiii.',
    ]);
    expect(picture(await onSmall(ONE_LUT, { width: 6, height: 5 }, OLD))).toEqual([
      '.iiiiii.',
      'ic.cc.ci',
      'ic.cc.ci',
      'ic.ccrci',
      'ic.cc.ci',
      'icdccrci',
      '.iiiiii.',
    ]);
  });

  test('may be a fixed layout, by name', async () => {
    const rows = ['............', '............', '.ccc.cccccc.', '.cccdcccccc.', '.cccccccccc.', 'iiiiiiiiiiii'];
    expect(picture(await onSmall(ONE_LUT, { layout: 'wide' }))).toEqual(rows);
    await expect(onSmall(ONE_LUT, { layout: 'tall' })).rejects.toThrow(/no layout "tall"; expected one of auto, wide/);
    await expect(onSmall(ONE_LUT, { layout: 'wide', width: 9 })).rejects.toThrow(/fixed size/);
  });

  test('is the smallest that holds the design', () =>
    fc.assert(
      fc.asyncProperty(arbitraryCells(), async (text) => {
        const { problem } = await onSmall(text, {}, OLD);
        const net = [file('a.net', written(await onSmall(text, {}, OLD), 'a.net')), file('small.xml', OLD)];
        fc.pre(problem.device.width > 3);
        await expect(open(net, { width: problem.device.width - 3 })).rejects.toThrow(
          /too large for a \d+ x \d+ array: .* it needs/,
        );
      }),
      { numRuns: 20 },
    ));

  test('that is too small gets a denser packing before it is refused', async () => {
    const lut = (at) => `.names i${at} y${at}\n0 1\n`;
    const names = (prefix) => [0, 1, 2, 3].map((at) => prefix + at).join(' ');
    const text = `.inputs ${names('i')}\n.outputs ${names('y')}\n${[0, 1, 2, 3].map(lut).join('')}.end\n`;
    const clusters = ({ problem }) => problem.typeOfBlock.filter((type) => type === 1).length;
    expect([clusters(await onSmall(text)), clusters(await onSmall(text, { width: 1 }))]).toEqual([4, 1]);
  });

  test.each([
    ['<tiles>', '<noc/><tiles>', /line 3: a network on chip/],
    ['</sub_tile></tile>', '</sub_tile><sub_tile/></tile>', /line 6: .*more than one <sub_tile>/],
    ['<site pb_type="clb"/>', '<site pb_type="clb"/><site pb_type="ram"/>', /more than one of <equivalent_sites>/],
    ['<fill type="logic"', '<layer/><layer/><fill type="logic"', /stacked dies/],
    ['<fill type="logic"', '<interposer_cut type="logic"', /"<interposer_cut>" in a layout is not supported/],
    [
      '<device>',
      '<directlist><direct from_pin="dsp.out" to_pin="ram.data" x_offset="1"/></directlist><device>',
      /only between tiles of one type/,
    ],
    ['W - 3', 'W - exit()', /line 28: expected a formula/],
    ['output="clb.O"', 'output="clb.O[2:0]"', /"outputs" joins 4 pins to 3/],
    ['input="ble.clk"', 'input="ble.clock"', /names pins of "ble.clock"/],
    ['num_pb="4"', 'num_pb="four"', /line 59: expected num_pb as a number, found "four"/],
    ['</architecture>', '', /expected XML: unclosed tag/],
  ])('names what it does not take: %s as %s', async (old, changed, message) => {
    await expect(onSmall(ONE_LUT, {}, SMALL.replace(old, changed))).rejects.toThrow(message);
  });
});

describe('packing', () => {
  test("keeps each cluster within its size, its inputs and its one clock, and a memory's bits on one address", () =>
    fc.assert(
      fc.asyncProperty(arbitraryCells(), async (text) => {
        const { logic, blocks, architecture } = (await onSmall(text)).problem.packing;
        expect(blocks.flatMap(({ cells }) => cells).sort((a, b) => a - b)).toEqual([...logic.cells.keys()]);
        for (const { cells: members, tile } of blocks) {
          const cells = members.map((cell) => logic.cells[cell]);
          const pins = cells.flatMap((cell) => cell.pins);
          const distinct = (test) => new Set(pins.filter(test).map(({ net }) => net)).size;
          const comesIn = ({ role, net }) => role === 'input' && !members.includes(logic.nets[net].driver.cell);
          expect(distinct(({ role }) => role === 'clock')).toBeLessThanOrEqual(1);
          if (architecture.tiles[tile].block.name === 'ram') {
            const addresses = cells.map((cell) =>
              cell.pins
                .filter(({ port }) => port === 'addr')
                .map(({ net }) => net)
                .join(),
            );
            expect(new Set(addresses).size).toBe(1);
          }
          if (architecture.tiles[tile].use !== 'logic') continue;
          const sharesWithLut = ({ model, pins: [{ net }] }) =>
            model === '.latch' &&
            !comesIn({ role: 'input', net }) &&
            logic.nets[net].readers.length === 1 &&
            logic.cells[logic.nets[net].driver.cell].model === '.names';
          expect(cells.filter((cell) => !sharesWithLut(cell)).length).toBeLessThanOrEqual(4);
          expect(distinct(comesIn)).toBeLessThanOrEqual(7);
        }
      }),
      { numRuns: 60 },
    ));

  test.each([
    ['current', SMALL],
    ['version 7', OLD],
  ])('is written as a %s .net and BLIF that read back the same', (_, architecture) =>
    fc.assert(
      fc.asyncProperty(arbitraryCells(), async (text) => {
        const design = await onSmall(text, {}, architecture);
        const [net, placed] = ['a.net', 'a.place'].map((name) => written(design, name));
        const again = await open([file('a.net', net), file('small.xml', architecture), file('a.place', placed)]);
        expect(again.warnings).toEqual([]);
        expect(wiring(again)).toEqual(wiring(design));
        const [ours, theirs] = [design, again].map((each) => each.evaluate(each.draft.solution));
        expect(theirs.violations).toEqual([]);
        for (const metric of ['bbCost', 'criticalPath'])
          expect(theirs.metrics[metric]).toBeCloseTo(ours.metrics[metric], 9);
        const cellNames = ({ problem }) => problem.packing.logic.cells.map(({ name }) => name).sort();
        expect(cellNames(await onSmall(written(design, 'a.blif'), {}, architecture))).toEqual(cellNames(design));
      }),
      { numRuns: 30 },
    ),
  );

  test('is the same in every release, since stored placements name its blocks', async () => {
    const digest = ({ problem: { packing, device } }) =>
      createHash('sha256')
        .update(JSON.stringify([device.width, packing.blocks.map(({ name, cells }) => [name, cells])]))
        .digest('hex')
        .slice(0, 12);
    const designs = await Promise.all([
      open('fir-6'),
      open('sorter-8', { fabric: 'k6-n10' }),
      open('multiplier-12', { fabric: 'k6-n10' }),
    ]);
    expect(designs.map(digest)).toMatchInlineSnapshot(`
      [
        "2f5145b35ea6",
        "319fcc4f920b",
        "d2f279123512",
      ]
    `);
  });

  test.each([
    ['.names a b a b a y\n11111 1', /line 3: this LUT has 5 inputs, but those of small.xml have 4/],
    ['.subckt pll in=a out=y', /line 3: small.xml has no block for cells of the model "pll"/],
    ['.subckt multiply a[4]=a b=b out=y', /line 3: no "multiply" of small.xml has the pin "a\[4\]"/],
  ])('refuses %s', async (cell, message) => {
    await expect(onSmall(`.inputs a b\n.outputs y\n${cell}\n.end`)).rejects.toThrow(message);
  });

  test('refuses a carry that leaves its chain', async () => {
    const text = '.inputs a b\n.outputs y c\n.subckt adder a=a b=b sumout=y cout=c\n.end';
    await expect(open(file('a.blif', text))).rejects.toThrow(
      /line 3: .* a carry can lead only to the next cell of its chain/,
    );
  });
});

describe('hierarchical and extended BLIF', () => {
  const NESTED = `.model top
.inputs a b c
.outputs y z
.subckt pair p=a q=b r=c s=t
.cname left
.attr src "top.v:3"
.subckt pair p=t q=c s=y
.conn t z
.end
.model pair
.inputs p q r
.outputs s
.subckt either u=p v=q w=inner
.names inner r s
10 1
01 1
.end
.model either
.inputs u v
.outputs w
.names u v w
00 0
.end
`;

  test('is flattened with its function and its names', async () => {
    const { logic } = (await open(file('a.eblif', NESTED))).problem.packing;
    expect(logic.nets.map(({ name }) => name)).toContain('left/inner');
    const run = simulator(logic);
    for (let row = 0n; row < 8n; row++) {
      const [a, b, c] = [row & 1n, (row >> 1n) & 1n, row >> 2n];
      expect(run({ a, b, c })).toEqual({ z: (a | b) ^ c, y: ((a | b) ^ c) | c });
    }
  });

  test('goes on an array of single LUTs too', async () => {
    const design = await open(file('a.blif', NESTED), { fabric: 'k4' });
    expect(design.problem.packing).toBeUndefined();
    expect(design.evaluate(await place(design)).metrics.criticalPath).toBeGreaterThan(0.8);
  });

  test.each([
    ['.subckt either u=p', '.subckt pair p=p', /line 13: the model "pair" (contains itself|has no port)/],
    ['u=p v=q', 'u=p k=q', /line 13: the model "either" has no port "k"/],
    ['00 0\n.end', '', /line 21: the file stops in the middle of a statement/],
    ['p=t q=c', 'p q=c', /line 7: expected port=net, found "p"/],
  ])('names its faults: %s as %s', async (old, changed, message) => {
    await expect(open(file('a.blif', NESTED.replace(old, changed)))).rejects.toThrow(message);
  });

  test.each(['k4', 'k6-n10'])('on %s drops the alias of a wire that nothing drives', async (fabric) => {
    const design = await open(file('a.blif', ONE_LUT.replace('.end', '.names gone alias\n1 1\n.end')), { fabric });
    expect(design.names.toSorted()).toEqual(['a', 'b', 'out:y', 'y']);
    await expect(open(file('a.blif', ONE_LUT.replace('a b y', 'a gone y')), { fabric })).rejects.toThrow(
      /"gone" is used here but is undriven/,
    );
  });

  test('cut or garbled gives a design or an error', () =>
    fc.assert(
      fc.asyncProperty(damaged(NESTED, ' \n.=01pqs'), async (text) => {
        expect(await crashOf([file('a.blif', text), file('small.xml', SMALL)])).toBeUndefined();
      }),
      { numRuns: 200 },
    ));
});

describe('a placement for current VPR', () => {
  test("has the digest of the .net, and the array's size with its ring", async () => {
    const design = await onSmall(ONE_LUT);
    const digest = createHash('sha256').update(written(design, 'a.net')).digest('hex');
    expect(written(design, 'a.place')).toMatch(
      `Netlist_File: a.net Netlist_ID: SHA256:${digest}\nArray size: 3 x 3 logic blocks\n`,
    );
    expect(written(await onSmall(ONE_LUT, {}, OLD), 'a.place')).toMatch(
      /^Netlist file: a.net +Architecture file: small.xml\nArray size: 1 x 1/,
    );
  });

  test('is read with layers and gaps, and warns of another netlist', async () => {
    const net = written(await onSmall(ONE_LUT), 'a.net');
    const rows = 'y 1 1 0 0 #0\na 0 1 2 0\nb 0 1 0 0\nout:y 1 2 1 0\n';
    const opened = (text) =>
      open([
        file('a.net', net),
        file('small.xml', SMALL),
        file('a.place', `Netlist_File: a.net Netlist_ID: SHA256:00\nArray size: 3 x 3 logic blocks\n${text}`),
      ]);
    const design = await opened(rows);
    expect(design.evaluate(design.draft.solution).violations).toEqual([]);
    expect(design.warnings).toMatchObject([
      { message: expect.stringMatching(/netlist id is not that of a.net/), line: 1 },
    ]);
    const crowded = await opened(rows.replace('0 1 2', '0 1 3'));
    expect(crowded.evaluate(crowded.draft.solution).violations[0].message).toMatch(/must differ and be from 0 to 2/);
    await expect(opened(rows.replace('1 1 0 0', '1 1 0 1'))).rejects.toThrow(/line 3: stacked dies/);
  });
});

test('an architecture or packed netlist, cut or garbled, gives a design or an error', async () => {
  const [text] = fc.sample(arbitraryCells(false, 14), 1);
  const net = written(await onSmall(text), 'a.net');
  const value = (whole) =>
    fc.oneof(
      damaged(whole, '"<>/ 019-[].'),
      fc.tuple(fc.nat(), fc.constantFrom('0', '7', '-1', 'open', 'x')).map(([pick, word]) => {
        const spots = [...whole.matchAll(/\w+/g)];
        const { index, 0: old } = spots[pick % spots.length];
        return whole.slice(0, index) + word + whole.slice(index + old.length);
      }),
    );
  await fc.assert(
    fc.asyncProperty(value(SMALL), value(net), async (architecture, packed) => {
      expect(await crashOf([file('a.blif', text), file('small.xml', architecture)])).toBeUndefined();
      expect(await crashOf([file('a.net', packed), file('small.xml', SMALL)])).toBeUndefined();
    }),
    { numRuns: 300 },
  );
});
