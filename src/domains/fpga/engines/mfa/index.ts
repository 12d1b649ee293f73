// Placement by mean-field annealing. docs/domains/mean-field.md lists the departures from the paper.

import {
  MEAN_FIELD_SERIES,
  MeanFieldAnnealer,
  type Schedule,
} from '../../../../algorithms/search/mean-field/annealer.ts';
import { CLOUDS, CloudPainter } from '../../../../algorithms/search/mean-field/clouds.ts';
import { type BalanceSettings, balanceSettings } from '../../../../algorithms/search/mean-field/settings.ts';
import { SpinSystem } from '../../../../algorithms/search/mean-field/system.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { Random } from '../../../../core/random.ts';
import { resumed } from '../../../../core/steps.ts';
import { formatCount } from '../../../../core/text.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { Objective } from '../objective.ts';
import { ANNEALING_SERIES, Progress } from '../progress.ts';
import type { Slots } from '../slots.ts';
import { begin } from '../start.ts';
import { wireOf } from '../weighted-nets.ts';
import { decode } from './decode.ts';
import { type BlockSpins, type PlacementSpins, placementSpins } from './spins.ts';

const COOLING = { heat: 1.4, slowRange: 3, fastFactor: 0.85, enough: 0.9 };
const PATIENCE: Readonly<Record<Effort, Pick<Schedule, 'slowFactor' | 'tolerance' | 'mostSweeps'>>> = {
  fast: { slowFactor: 0.9, tolerance: 0.01, mostSweeps: 5 },
  default: { slowFactor: 0.93, tolerance: 0.001, mostSweeps: 10 },
  best: { slowFactor: 0.98, tolerance: 0.0001, mostSweeps: 50 },
};
const MOST_REHEATS = 12;
/** Each re-heating makes an overlap this much dearer. */
const INSISTENCE = 4;
/** The share of the progress that the first cooling has. */
const FIRST_COOLING = 0.9;
const MOST_SITES = 10_000;

function painterOf({ circuit }: FpgaProblem, slots: Slots, { rows, columns, pads }: PlacementSpins): CloudPainter {
  const spinOfBlock = new Int32Array(circuit.netlist.blockCount);
  for (const { blocks } of [rows, pads]) for (const [spin, block] of blocks.entries()) spinOfBlock[block] = spin;
  // The dots of a spin that has converged draw together, so that its block stands apart.
  const within = (place: number, { spins }: BlockSpins, spin: number): number =>
    0.5 + (place - Math.floor(place) - 0.5) * (spins.isSettled[spin] ? 0.55 : 1);
  return new CloudPainter(circuit.netlist, 1, (block, across, up, point) => {
    const spin = spinOfBlock[block];
    const isLogic = rows.blocks[spin] === block;
    const x = (isLogic ? columns : pads).spins.quantile(spin, across);
    const y = isLogic ? rows.spins.quantile(spin, up) : up;
    const slot = pads.slotOfState[Math.floor(x)];
    point[0] = (isLogic ? 1 + Math.floor(x) : slots.x[slot]) + within(x, isLogic ? columns : pads, spin);
    point[1] = (isLogic ? 1 + Math.floor(y) : slots.y[slot]) + within(y, isLogic ? rows : pads, spin);
  });
}

function* run(
  whole: FpgaProblem,
  request: RunRequest<Placement, BalanceSettings>,
): Generator<Step<Placement>, Placement, void> {
  const random = new Random(request.seed);
  const { problem, slots, assignment, kept, movable, restrictions } = begin(whole, request, random);
  const { locked } = restrictions;
  const progress = new Progress(slots, assignment);
  const objective = new Objective(problem, slots, { timing: 0 });
  if (movable === 0 || objective.nets.netCount === 0) return progress.nearest();
  const spins = placementSpins(problem, slots, objective.nets);
  const families = [spins.rows, spins.columns, spins.pads];
  const system = new SpinSystem(families, random);
  const annealer = new MeanFieldAnnealer(
    system,
    { ...COOLING, ...PATIENCE[request.effort], ...request.settings },
    request.timeUsed,
  );
  const painter = painterOf(problem, slots, spins);
  progress.phase = annealer.phase;
  yield* progress.during(annealer.calibrate());

  let shake = resumed(request.start)?.shake ?? 1;
  yield* progress.during(
    system.forEachSpin((family, spin, kind) => {
      const block = families[kind].blocks[spin];
      const state = kept[block] < 0 ? -1 : families[kind].stateOf(kept[block]);
      if (locked?.[block]) system.hold(family, spin, state);
      else annealer.release(family, spin, state, shake);
    }),
  );
  for (
    let reheats = 0, insistence = 1, left = 1;
    reheats <= MOST_REHEATS;
    reheats++, insistence *= INSISTENCE, left *= 1 - FIRST_COOLING
  ) {
    for (const isFrame of annealer.cool(shake, insistence)) {
      progress.phase = reheats > 0 ? 'Re-heating' : annealer.phase;
      progress.work = system.updates;
      progress.advanceTo(1 - (1 - FIRST_COOLING * annealer.progress) * left);
      if (!isFrame) {
        yield progress.step();
        continue;
      }
      progress.working = decode(problem, slots, spins, locked).assignment;
      progress.overlay = { ...CLOUDS, usual: true, replaces: ['blocks', 'nets', 'paths'], draw: painter.snapshot() };
      yield progress.sample(objective, wireOf(objective.nets, slots, progress.working), annealer.series);
    }
    const { clashes, clashCount } = decode(problem, slots, spins, locked);
    if (clashCount === 0) break;
    shake = 1;
    yield* progress.during(
      system.forEachSpin((family, spin, kind) => {
        const block = families[kind].blocks[spin];
        if (!locked?.[block] && (clashes[block] || !family.spins.isSettled[spin])) annealer.release(family, spin);
      }),
    );
  }
  return progress.current();
}

function refuses({ device, chains, packing, fixed }: FpgaProblem): string | undefined {
  const sites = (device.width - 2) * (device.height - 2);
  if (chains.length > 0) return 'mfa cannot keep carry chains together; try anneal';
  if (packing || fixed || device.ringless)
    return 'mfa needs an array of one kind of logic block inside a ring of pads, not a heterogeneous device; try anneal';
  if (sites > MOST_SITES)
    return `mfa takes up to ${formatCount(MOST_SITES)} logic sites, not ${formatCount(sites)}; try anneal`;
  return undefined;
}

export const mfa: Engine<FpgaProblem, Placement, BalanceSettings> = {
  id: 'mfa',
  summary: 'Mean-field annealing: each block is a cloud of probability that condenses. For small arrays.',
  paper:
    'Aykanat, Bultan and Haritaoğlu, A Fast Neural-Network Algorithm for VLSI Cell Placement, Neural Networks 1998',
  settings: balanceSettings('overlap', { balance: 0.4, stiffening: 1 }),
  series: [ANNEALING_SERIES[0], ...MEAN_FIELD_SERIES],
  workUnit: 'updates',
  honours: ['locks', 'keep-outs'],
  refuses,
  run,
};
