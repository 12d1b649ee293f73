import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Contour } from '../../src/algorithms/packing/contour.ts';
import { nearestFree } from '../../src/algorithms/packing/free-rooms.ts';
import { Obstacles } from '../../src/algorithms/packing/obstacles.ts';
import { contains, overlaps } from '../../src/core/geometry.ts';
import '../support.ts';

const side = fc.integer({ min: 1, max: 7 });
const arbitraryBox = fc.record({ x: fc.nat(12), y: fc.nat(12), width: side, height: side });
const arbitraryBoxes = fc.array(arbitraryBox, { maxLength: 9 });
const BOUNDS = { x: 1, y: 2, width: 13, height: 11 };
const POINTS = Array.from({ length: 225 }, (_, at) => ({ x: at % 15, y: Math.floor(at / 15) }));

test('the nearest free place is as near as any that a search of the whole grid finds', () =>
  fc.assert(
    fc.property(arbitraryBox, arbitraryBoxes, (box, barred) => {
      const isFree = (place) => contains(BOUNDS, place) && !barred.some((other) => overlaps(other, place));
      const distance = (place) => (place ? Math.abs(place.x - box.x) + Math.abs(place.y - box.y) : Infinity);
      const found = nearestFree(box, barred, BOUNDS);
      expect(!found || isFree(found)).toBe(true);
      expect(distance(found)).toBe(Math.min(...POINTS.filter((at) => isFree({ ...box, ...at })).map(distance)));
    }),
    { numRuns: 300 },
  ));

test('blocks that are dropped among obstacles overlap nothing, however many they pass', () =>
  fc.assert(
    fc.property(arbitraryBoxes, fc.array(fc.tuple(arbitraryBox, fc.nat(2))), (fixed, drops) => {
      const obstacles = new Obstacles(fixed);
      const contour = new Contour(drops.length);
      const taken = [...fixed];
      contour.clear();
      for (const [{ x, width, height }, passes] of drops) {
        obstacles.land(contour, x, 0, width, height, passes);
        const place = { x: obstacles.left, y: obstacles.bottom, width, height };
        contour.raise(place.x, place.x + width, place.y + height, 0);
        expect(taken.filter((other) => overlaps(other, place))).toEqual([]);
        expect(place.x === x || passes > 0).toBe(true);
        taken.push(place);
      }
    }),
  ));
