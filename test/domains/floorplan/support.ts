import fc from 'fast-check';
import { file, fixture, open } from '../../support.ts';

export const sample = (name, change = (text) => text) => file(name, change(fixture(`floorplan/${name}`)));

/** The trio, with `changes` applied to the files that they are named for. */
export const trio = (settings = {}, changes = {}) =>
  open(
    ['blocks', 'nets', 'pl', 'power'].map((part) => sample(`trio.${part}`, changes[part])),
    settings,
  );

export const place = (x, y, width, height, orientation = 'N') =>
  `${x} ${y} DIMS = (${width}, ${height}) : ${orientation}`;

const side = fc.integer({ min: 8, max: 40 });

/** Hard and soft blocks with pads, pin offsets and power, and room enough to fit, as a promise. */
export const arbitraryFloorplan = (tiers = fc.integer({ min: 1, max: 3 })) =>
  fc
    .record({
      blocks: fc.array(fc.tuple(side, side, fc.boolean()), { minLength: 1, maxLength: 16, size: 'max' }),
      nets: fc.array(fc.array(fc.tuple(fc.nat(), fc.integer({ min: -50, max: 50 })), { minLength: 1, maxLength: 5 }), {
        maxLength: 30,
        size: 'max',
      }),
      pins: fc.constantFrom('centres', 'offsets'),
      rotate: fc.boolean(),
      tiers,
    })
    .map(({ blocks, nets, ...settings }) => {
      const names = [...blocks.keys()].map((block) => `b${block}`).concat('p0', 'p1');
      const shapes = blocks.map(([width, height, soft], block) =>
        soft ? `b${block} softrectangular ${width * height} 0.5 3` : `b${block} ${width} ${height}`,
      );
      const pinLines = (pins) =>
        pins.map(([pick, offset]) => `${names[pick % names.length]} B : %${offset} %50\n`).join('');
      const area = blocks.reduce((sum, [width, height]) => sum + width * height, 0);
      const width = Math.max(Math.ceil(Math.sqrt((2 * area) / settings.tiers)), 90);
      return open(
        [
          file('a.blocks', `NumBlocks: ${blocks.length}\n${shapes.join('\n')}\np0 terminal 0 30\np1 terminal 200 5`),
          file(
            'a.nets',
            `NumNets : ${nets.length}\n${nets.map((pins) => `NetDegree : ${pins.length}\n${pinLines(pins)}`).join('')}`,
          ),
          file('a.power', blocks.map(([density]) => density).join('\n')),
        ],
        { ...settings, width, height: width + 7, bins: 5 },
      );
    });
