import fc from 'fast-check';
import { expect, test } from 'vitest';
import { solveDense } from '../../src/algorithms/linear-system.ts';
import { AMBIENT_KELVIN, coolingOf, INTERFACE, SILICON, SINK, SPREADER } from '../../src/algorithms/thermal/package.ts';
import { coarseCells, ThermalSolver } from '../../src/algorithms/thermal/solver.ts';
import { cos } from '../../src/core/portable-math.ts';

/** The same network, node by node, with the two flows over the die's edge found by elimination. */
function byNodes(width, height, power, cells) {
  const slabs = [SINK, SPREADER, ...power.flatMap(() => [INTERFACE, SILICON])];
  const size = cells * cells;
  const { toAir, rim } = coolingOf(width, height);
  const matrix = Array.from({ length: slabs.length * size }, () => new Array(slabs.length * size).fill(0));
  const join = (a, b, conductance) => {
    for (const [one, other] of [
      [a, b],
      [b, a],
    ]) {
      matrix[one][one] += conductance;
      matrix[one][other] -= conductance;
    }
  };
  matrix.forEach((row, node) => {
    const { conductivity, thickness } = slabs[Math.floor(node / size)];
    if (node % cells > 0) join(node, node - 1, (conductivity * thickness * height) / width);
    if (node % size >= cells) join(node, node - cells, (conductivity * thickness * width) / height);
    if (node >= size) join(node, node - size, (conductivity * width * height) / size / thickness);
    else row[node] += (toAir * width * height) / size;
  });
  const ends = (index) => (index === 0) + (index === cells - 1);
  const edge = (slab) =>
    matrix.map(
      (_, node) =>
        (Math.floor(node / size) === slab) *
        ((ends(node % cells) * height + ends(Math.floor(node / cells) % cells) * width) /
          (2 * cells * (width + height))),
    );
  const dot = (one, other) => one.reduce((sum, value, at) => sum + value * other[at], 0);
  const edges = [edge(1), edge(0)];
  const responses = edges.map((source) => solveDense(matrix, source));
  const rise = solveDense(
    matrix,
    slabs.flatMap((slab, index) => (slab === SILICON ? power[(index - 3) / 2] : new Array(size).fill(0))),
  );
  const flows = solveDense(
    edges.map((own, row) => responses.map((response, column) => dot(own, response) + rim[row][column])),
    edges.map((own) => dot(own, rise)),
  );
  return rise.map(
    (value, node) => AMBIENT_KELVIN + value - flows[0] * responses[0][node] - flows[1] * responses[1][node],
  );
}

test('the transform gives what solving for every node gives', () => {
  const millimetres = fc.integer({ min: 1, max: 40 });
  fc.assert(
    fc.property(
      millimetres,
      millimetres,
      fc.array(fc.array(fc.nat(9), { minLength: 16, maxLength: 16 }), { minLength: 1, maxLength: 3 }),
      (across, up, power) => {
        const solver = new ThermalSolver(across / 1000, up / 1000, power.length, 4);
        for (const [tier, watts] of power.entries()) solver.power[tier].set(watts);
        solver.solve();
        const expected = byNodes(across / 1000, up / 1000, power, 4);
        for (const [tier, grid] of solver.temperature.entries())
          expect([...grid]).toEqual(
            expected.slice(16 * (3 + 2 * tier), 16 * (4 + 2 * tier)).map((kelvin) => expect.closeTo(kelvin, 5)),
          );
      },
    ),
    { numRuns: 30 },
  );
});

test('a rectangle adds all of its power, wherever it is', () => {
  const share = fc.double({ min: 0.001, max: 1.5, noNaN: true });
  fc.assert(
    fc.property(share, share, share, share, (x, y, width, height) => {
      const solver = new ThermalSolver(0.01, 0.01, 1, 5);
      solver.addPower(0, 3, x - 0.3, y - 0.3, width, height);
      expect(solver.power[0].reduce((sum, watts) => sum + watts)).toBeCloseTo(3, 9);
    }),
  );
});

test('a tier farther from the sink is hotter by the drop over one more die and interface', () => {
  const solver = new ThermalSolver(0.01, 0.01, 2);
  solver.addPower(1, 50, 0, 0, 1, 1);
  solver.solve();
  const [lower, upper] = solver.temperature.map((grid) => grid.reduce((sum, kelvin) => sum + kelvin) / grid.length);
  expect(upper - lower).toBeCloseTo((50 / 1e-4) * (150e-6 / 130 + 20e-6 / 4), 6);
});

test.each([0.0004, 0.002])('the fast model finds the peak of a %f m die within a tenth of its rise', (side) => {
  const [fine, coarse] = [undefined, coarseCells(side, side)].map((cells) => {
    const solver = new ThermalSolver(side, side, 2, cells);
    solver.addPower(1, 1, 0.1, 0.55, 0.3, 0.2);
    solver.addPower(0, 2, 0, 0, 1, 0.5);
    return solver.solve() - AMBIENT_KELVIN;
  });
  expect(Math.abs(coarse / fine - 1)).toBeLessThan(0.1);
});

test('the portable cosine agrees with the built-in one', () =>
  fc.assert(
    fc.property(
      fc.double({ min: -300, max: 300, noNaN: true }),
      (angle) => void expect(cos(angle)).toBeCloseTo(Math.cos(angle), 12),
    ),
  ));
