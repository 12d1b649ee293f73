import fc from 'fast-check';
import { expect, test } from 'vitest';
import { markOverlapping } from '../../src/algorithms/packing/overlapping.ts';
import { overlaps } from '../../src/core/geometry.ts';
import '../support.ts';

const [place, size] = [fc.integer({ min: -10, max: 50 }), fc.integer({ min: 1, max: 9 })];
const box = fc.record({ x: place, y: place, width: size, height: size });

test('the marked boxes are those that overlap another, also outside the bounds', () => {
  fc.assert(
    fc.property(fc.array(box, { maxLength: 60, size: 'max' }), (boxes) => {
      const packed = Float64Array.from(boxes.flatMap(({ x, y, width, height }) => [x, y, width, height]));
      expect([...markOverlapping({ x: 0, y: 0, width: 40, height: 40 }, packed, 1e-6)]).toEqual(
        boxes.map((one, at) => Number(boxes.some((other, theirs) => at !== theirs && overlaps(one, other)))),
      );
    }),
  );
});
