// Every mean field is held against an energy that is summed here from scratch, as the papers write it.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MeanFieldAnnealer } from '../../src/algorithms/search/mean-field/annealer.ts';
import { assign, boltzmann, Spins } from '../../src/algorithms/search/mean-field/spins.ts';
import { SpinSystem } from '../../src/algorithms/search/mean-field/system.ts';
import { Random } from '../../src/core/random.ts';
import { plansOf } from '../../src/domains/fpga/engines/global-route/candidates.ts';
import { RouteSpins } from '../../src/domains/fpga/engines/global-route/mfa.ts';
import { Subnets } from '../../src/domains/fpga/engines/global-route/subnets.ts';
import { placementSpins } from '../../src/domains/fpga/engines/mfa/spins.ts';
import { Slots } from '../../src/domains/fpga/place/slots.ts';
import { weightedNets } from '../../src/domains/fpga/place/weighted-nets.ts';
import { ChannelGrid } from '../../src/domains/fpga/route/global/channels.ts';
import { machineOf } from '../../src/domains/mapping/engines/machine.ts';
import { axisSpins } from '../../src/domains/mapping/engines/mfa/axes.ts';
import { ProcessorSpins } from '../../src/domains/mapping/engines/mfa/general.ts';
import { arbitraryMapping, hopsOn } from '../domains/mapping/support.ts';
import { arbitraryBlif, file, open } from '../support.ts';

const range = (count) => [...Array(count).keys()];
const sum = (items, term) => items.reduce((total, item) => total + term(item), 0);
const averagesOf = ({ spins }, spin) => spins.values.subarray(spins.start[spin], spins.start[spin + 1]);

/** Gives every spin new averages several times, some of them certain, so that the running sums have a history. */
function stir(families, random) {
  for (let round = 0; round < 3; round++) {
    for (const family of families) {
      for (let spin = 0; spin < family.spins.count; spin++) {
        const states = family.spins.statesOf(spin);
        const certain = random.below(3) === 0 ? random.below(states) : -1;
        const raw = range(states).map((state) =>
          certain < 0 ? 0.01 + random.fraction() ** 3 : Number(state === certain),
        );
        const total = sum(raw, (value) => value);
        assign(
          family,
          spin,
          Float64Array.from(raw, (value) => value / total),
        );
      }
    }
  }
}

/** `energy` gives the cost and the penalty of the present averages. */
function expectFieldsToBeDifferences(families, energy, seed) {
  const random = new Random(seed);
  stir(families, random);
  for (const family of families.filter(({ spins }) => spins.count > 0)) {
    const spin = random.below(family.spins.count);
    const averages = averagesOf(family, spin);
    const fields = [0, 1].map(() => new Float64Array(averages.length));
    family.fields(spin, ...fields);
    const before = averages.slice();
    averages.fill(0);
    const without = energy();
    for (const state of averages.keys()) {
      averages.fill(0)[state] = 1;
      for (const [term, value] of energy().entries()) expect(fields[term][state]).toBeCloseTo(value - without[term], 6);
    }
    averages.set(before);
  }
}

/** Half the sum, over all pairs, of the chance that two items share a place. */
function sharing(chances, weights = chances.map(() => 1)) {
  const together = (one, other) =>
    sum([...chances[one].keys()], (place) => chances[one][place] * chances[other][place]);
  return sum(range(chances.length), (one) =>
    sum(range(one), (other) => weights[one] * weights[other] * together(one, other)),
  );
}

describe('a mean field is a difference of the energy', () => {
  test('for the mesh, torus and hypercube formulations of mapping', () =>
    fc.assert(
      fc.asyncProperty(arbitraryMapping(12), fc.nat(), async (opening, seed) => {
        const { problem, edges, weights, target } = await opening;
        const families = axisSpins(problem.graph, problem.target);
        const along = (family, one, other) => {
          const [here, there] = [one, other].map((task) => averagesOf(family, task));
          const hops = (a, b) => hopsOn(target, a * family.stride, b * family.stride);
          return sum([...here.keys()], (a) => sum([...there.keys()], (b) => here[a] * there[b] * hops(a, b)));
        };
        const chanceOn = (task, processor) =>
          families.reduce(
            (product, family) =>
              product * averagesOf(family, task)[Math.floor(processor / family.stride) % family.spins.maxStates],
            1,
          );
        const energy = () => [
          sum(edges, ([one, other, volume]) => volume * sum(families, (family) => along(family, one, other))),
          sharing(
            weights.map((_, task) =>
              range(problem.target.processorCount).map((processor) => chanceOn(task, processor)),
            ),
            weights,
          ),
        ];
        expectFieldsToBeDifferences(families, energy, seed);
      }),
      { numRuns: 60 },
    ));

  test('for the general formulation of mapping', () =>
    fc.assert(
      fc.asyncProperty(arbitraryMapping(10), fc.nat(), async (opening, seed) => {
        const { problem, edges, weights, target } = await opening;
        const family = new ProcessorSpins(problem.graph, machineOf(problem.target));
        const processors = range(problem.target.processorCount);
        const hops = processors.map((a) => processors.map((b) => hopsOn(target, a, b)));
        const energy = () => {
          const chances = weights.map((_, task) => averagesOf(family, task));
          const distance = (one, other) =>
            sum(processors, (a) => sum(processors, (b) => chances[one][a] * chances[other][b] * hops[a][b]));
          return [sum(edges, ([one, other, volume]) => volume * distance(one, other)), sharing(chances, weights)];
        };
        expectFieldsToBeDifferences([family], energy, seed);
      }),
      { numRuns: 40 },
    ));

  test('for the rows, columns and pads of a placement', () =>
    fc.assert(
      fc.asyncProperty(arbitraryBlif(10), fc.nat(), async (text, seed) => {
        const [width, height] = [5, 4];
        const { problem } = await open(file('a.blif', text), { width, height });
        const slots = new Slots(problem.device);
        const nets = weightedNets(problem.circuit.netlist);
        const { rows, columns, pads } = placementSpins(problem, slots, nets);
        const chanceIn = (family, lineOfSlot, block, line) => {
          if (family.blocks.includes(block)) return averagesOf(family, family.blocks.indexOf(block))[line];
          const own = averagesOf(pads, pads.blocks.indexOf(block));
          return sum([...own.keys()], (state) => (lineOfSlot[pads.slotOfState[state]] === line + 1 ? own[state] : 0));
        };
        // Equation 10: the net is in lines k and l, and in none outside them.
        const span = (family, lineOfSlot, lines, net) => {
          const blocks = [...nets.blockOfPin.subarray(nets.netStart[net], nets.netStart[net + 1])];
          const absent = range(lines).map((line) =>
            blocks.reduce((product, block) => product * (1 - chanceIn(family, lineOfSlot, block, line)), 1),
          );
          const between = (k, l) =>
            absent.reduce(
              (product, none, line) =>
                product * (line === k || line === l ? 1 - none : line < k || line > l ? none : 1),
              1,
            );
          return sum(range(lines), (l) => sum(range(l), (k) => (l - k) * between(k, l)));
        };
        const onSites = (spin) =>
          [...averagesOf(rows, spin)].flatMap((row) => [...averagesOf(columns, spin)].map((column) => row * column));
        const energy = () => [
          sum(
            range(nets.netCount),
            (net) =>
              nets.weights[net] * (span(rows, slots.costY, height, net) + span(columns, slots.costX, width, net)),
          ),
          sharing(range(rows.spins.count).map(onSites)) +
            sharing(range(pads.spins.count).map((spin) => averagesOf(pads, spin))),
        ];
        expectFieldsToBeDifferences([rows, columns, pads], energy, seed);
      }),
      { numRuns: 25 },
    ));

  test('for the subnets of a global routing', () =>
    fc.assert(
      fc.asyncProperty(arbitraryBlif(12), fc.nat(), async (text, seed) => {
        const { problem, draft } = await open(file('a.blif', text), { width: 7, height: 6 });
        const channels = new ChannelGrid(problem.device);
        const plans = range(problem.circuit.netlist.netCount).flatMap((net) =>
          plansOf(problem, draft.solution, channels, net),
        );
        const family = new RouteSpins(new Subnets(plans, channels.count));
        const energy = () => {
          const densities = new Array(channels.count).fill(0);
          for (const [subnet, routes] of plans.flatMap(({ subnets }) => subnets).entries()) {
            for (const [route, path] of routes.entries())
              for (const segment of path) densities[segment] += averagesOf(family, subnet)[route];
          }
          return [sum(densities, (density) => density * density), 0];
        };
        for (let trial = 0; trial < 5; trial++) expectFieldsToBeDifferences([family], energy, seed + trial);
      }),
      { numRuns: 30 },
    ));
});

/** The reads and writes of array items that one update of each family takes in all, as a mean over some spins. */
function accessesOfAnUpdate(families) {
  stir(families, new Random(1));
  let count = 0;
  const counted = (array) =>
    new Proxy(array, {
      get(own, key) {
        count += key === 'fill' ? own.length : Number(key !== 'length');
        return typeof own[key] === 'function' ? own[key].bind(own) : own[key];
      },
      set: (own, key, value) => ++count > 0 && Reflect.set(own, key, value),
    });
  const seen = new Set();
  const watch = (object) => {
    if (typeof object !== 'object' || seen.has(object)) return;
    seen.add(object);
    for (const [key, value] of Object.entries(object)) {
      if (ArrayBuffer.isView(value)) object[key] = counted(value);
      else watch(value);
    }
  };
  watch(families);
  const spins = range(20);
  for (const family of families) {
    const [cost, penalty, next] = range(3).map(() => counted(new Float64Array(family.spins.maxStates).fill(0.01)));
    for (const spin of spins) {
      family.fields(spin, cost, penalty);
      assign(family, spin, next);
    }
  }
  return count / spins.length;
}

describe('the work of an update', () => {
  /** The work over the stated bound must be about the same at all sizes. */
  const expectToFollow = (samples) => {
    const ratios = samples.map(([work, bound]) => work / bound);
    expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(2.2);
    expect(samples.at(-1)[1] / samples[0][1]).toBeGreaterThan(10);
  };
  const mapped = async (name, target, formulate) =>
    accessesOfAnUpdate(formulate((await open(name, { target })).problem));
  const byAxes = ({ graph, target }) => axisSpins(graph, target);
  const inGeneral = ({ graph, target }) => [new ProcessorSpins(graph, machineOf(target))];
  const placed = async (name, side, pick) => {
    const { problem } = await open(name, { width: side });
    return accessesOfAnUpdate(
      pick(placementSpins(problem, new Slots(problem.device), weightedNets(problem.circuit.netlist))),
    );
  };
  const over = (sizes, sample) => Promise.all(sizes.map(sample));

  test('is d(P + Q) + PQ on a mesh', async () =>
    expectToFollow(
      await over([4, 12, 40], async (side) => [
        await mapped('tasks-60x4', `mesh${side}x${side}`, byAxes),
        8 * side + side * side,
      ]),
    ));

  test('is (d + K) log K on a hypercube', async () =>
    expectToFollow(
      await over([3, 6, 9], async (bits) => [
        await mapped('tasks-60x4', `hcub${bits}`, byAxes),
        (4 + 2 ** bits) * bits,
      ]),
    ));

  test('is dK + K² in the general formulation', async () =>
    expectToFollow(
      await over([4, 6, 10], async (side) => [
        await mapped('tasks-60x4', `mesh${side}x${side}`, inGeneral),
        4 * side ** 2 + side ** 4,
      ]),
    ));

  test('does not grow with the number of tasks, and grows in step with their degree', async () => {
    const [usual, many, dense, denser] = await over(['100x4', '3000x4', '100x16', '100x28'], (size) =>
      mapped(`tasks-${size}`, 'mesh8x8', byAxes),
    );
    expect(many / usual).toBeLessThan(1.1);
    expect((denser - dense) / (dense - usual)).toBeCloseTo(1, 0);
  });

  test('is dP + PQ for a row and a column, and d(P + Q) + M for a pad', async () => {
    const sides = [8, 24, 96];
    expectToFollow(
      await over(sides, async (side) => [
        await placed('multiplier-5', side, ({ rows, columns }) => [rows, columns]),
        16 * side + side * side,
      ]),
    );
    expectToFollow(await over(sides, async (side) => [await placed('multiplier-5', side, ({ pads }) => [pads]), side]));
  });

  test('of a placement does not grow with the number of blocks or the size of their nets', async () => {
    const [few, many] = await over(['multiplier-5', 'multiplier-20'], (name) =>
      placed(name, 30, ({ rows, columns }) => [rows, columns]),
    );
    expect(many / few).toBeLessThan(1.3);
  });
});

test('the Boltzmann distribution is exact to 1e-6, and of two states it is the logistic', () => {
  const energies = fc.array(fc.double({ min: -50, max: 50, noNaN: true }), { minLength: 2, maxLength: 9 });
  fc.assert(
    fc.property(energies, fc.double({ min: 0.2, max: 100, noNaN: true }), (own, temperature) => {
      const chances = new Float64Array(own.length);
      const best = boltzmann(Float64Array.from(own), own.length, temperature, chances);
      expect(own[best] - Math.min(...own)).toBeCloseTo(0, 12);
      for (const [state, energy] of own.entries())
        expect(chances[state]).toBeCloseTo(1 / sum(own, (other) => Math.exp((energy - other) / temperature)), 6);
    }),
  );
});

test.each([0.01, 1, 500])(
  'the first temperature is near the critical one of a ferromagnet of strength %d',
  (strength) => {
    // Each of these Ising spins pays for the share of the others that differ, so they order below half that strength.
    const spins = new Spins(200, () => 2);
    const totals = [0, 0];
    const family = {
      spins,
      updateWork: 10,
      fields(spin, cost, penalty) {
        for (const state of [0, 1])
          cost[state] = (strength * (totals[1 - state] - spins.values[2 * spin + 1 - state])) / 199;
        penalty.fill(0);
      },
      follow(spin, next) {
        for (const state of [0, 1]) totals[state] += next[state] - spins.values[2 * spin + state];
      },
    };
    const system = new SpinSystem([family], new Random(1));
    const schedule = {
      balance: 1,
      stiffening: 0,
      heat: 2,
      slowFactor: 0.9,
      slowRange: 3,
      fastFactor: 0.5,
      tolerance: 1e-4,
      maxSweeps: 50,
      enough: 1,
    };
    const annealer = new MeanFieldAnnealer(system, schedule);
    Array.from(annealer.calibrate());
    for (const spin of range(200)) annealer.release(family, spin);
    const stages = Array.from(annealer.cool(), () => [annealer.phase, annealer.series.temperature]);
    expect(stages[0][1] / (strength / 2)).toBeGreaterThan(0.5);
    expect(stages[0][1] / (strength / 2)).toBeLessThan(2);
    expect(new Set(range(200).map((spin) => spins.likeliest(spin))).size).toBe(1);
    expect(system.freeCount()).toBe(0);
  },
);
