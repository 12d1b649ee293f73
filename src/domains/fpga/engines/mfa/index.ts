// Placement by mean-field annealing (Aykanat, Bultan and Haritaoğlu, "A Fast Neural-Network Algorithm for VLSI Cell
// Placement", Neural Networks, 1998). Each logic block has a Potts spin for its row and one for its column, and each
// pad has one for its slot. The energy is the expected span of the nets plus a penalty on expected overlap. Spins are
// updated one at a time from their mean fields, and settle as the temperature falls. Blocks that then share a slot are
// re-heated, with a higher penalty each time.
//
// Departures: the first temperature is measured; the penalty grows during the cooling, where the paper's is constant;
// and any overlap that is left is removed by moving blocks to the nearest vacant slots. See docs/domains/mean-field.md.

import {
  MEAN_FIELD_SERIES,
  MeanFieldAnnealer,
  type Schedule,
} from '../../../../algorithms/search/mean-field/annealer.ts';
import { CLOUDS, CloudPainter } from '../../../../algorithms/search/mean-field/clouds.ts';
import { type BalanceSettings, balanceSettings } from '../../../../algorithms/search/mean-field/settings.ts';
import { SpinSystem } from '../../../../algorithms/search/mean-field/system.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { pow } from '../../../../core/portable-math.ts';
import { resumed } from '../../../../core/steps.ts';
import { formatCount } from '../../../../core/text.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import type { Slots } from '../../place/slots.ts';
import { COST_SERIES, type Phase, PlacementTracker } from '../tracker.ts';
import { decode } from './decode.ts';
import { type BlockSpins, type PlacementSpins, placementSpins } from './spins.ts';

const COOLING = { heat: 1.4, slowRange: 3, fastFactor: 0.85, enough: 0.9 };
const SCHEDULES: Readonly<Record<Effort, Pick<Schedule, 'slowFactor' | 'tolerance' | 'maxSweeps'>>> = {
  fast: { slowFactor: 0.9, tolerance: 0.01, maxSweeps: 5 },
  default: { slowFactor: 0.93, tolerance: 0.001, maxSweeps: 10 },
  best: { slowFactor: 0.98, tolerance: 0.0001, maxSweeps: 50 },
};
const MAX_REHEATS = 12;
/** Each re-heating multiplies the penalty on overlap by this. */
const PENALTY_GROWTH = 4;
/** The first cooling takes this share of the progress bar, and each re-heating this share of the rest. */
const FIRST_COOLING = 0.9;
const MAX_SITES = 10_000;

function painterOf({ circuit }: FpgaProblem, slots: Slots, { rows, columns, pads }: PlacementSpins): CloudPainter {
  const spinOfBlock = new Int32Array(circuit.netlist.blockCount);
  for (const { blocks } of [rows, pads]) for (const [spin, block] of blocks.entries()) spinOfBlock[block] = spin;
  // Once a spin has converged, its dots are drawn closer together, so that the block stands out from its neighbours.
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

function* run(whole: FpgaProblem, request: RunRequest<Placement, BalanceSettings>): Phase<Placement> {
  const tracker = new PlacementTracker(whole, request);
  if (!(yield* tracker.prepare())) return tracker.nearest();
  const { problem, slots, kept, locked } = tracker.initial;
  const spins = placementSpins(problem, slots, tracker.objective.nets);
  const families = [spins.rows, spins.columns, spins.pads];
  const system = new SpinSystem(families, tracker.random);
  const schedule = { ...COOLING, ...SCHEDULES[request.effort], ...request.settings };
  const annealer = new MeanFieldAnnealer(system, schedule, request.timeUsed);
  const painter = painterOf(problem, slots, spins);
  const frame = (): Step<Placement> => {
    tracker.working = decode(tracker.initial, spins).assignment;
    tracker.overlay = { ...CLOUDS, usual: true, replaces: ['blocks', 'nets', 'paths'], draw: painter.snapshot() };
    return tracker.sample(tracker.wire, annealer.series);
  };
  tracker.phase = annealer.phase;
  yield* tracker.during(annealer.calibrate());

  let shake = resumed(request.start)?.shake ?? 1;
  const forEachSpin = (visit: (family: BlockSpins, spin: number, block: number) => void): Phase =>
    tracker.during(system.forEachSpin((_, spin, kind) => visit(families[kind], spin, families[kind].blocks[spin])));
  yield* forEachSpin((family, spin, block) => {
    const state = kept[block] < 0 ? -1 : family.stateOf(kept[block]);
    if (locked[block]) system.hold(family, spin, state);
    else annealer.release(family, spin, state, shake);
  });
  for (let reheats = 0, penalty = 1; reheats <= MAX_REHEATS; reheats++, penalty *= PENALTY_GROWTH) {
    const left = pow(1 - FIRST_COOLING, reheats);
    for (const isFrame of annealer.cool(shake, penalty)) {
      tracker.phase = reheats > 0 ? 'Re-heating' : annealer.phase;
      tracker.work = system.updates;
      tracker.advanceTo(1 - (1 - FIRST_COOLING * annealer.progress) * left);
      yield isFrame ? frame() : tracker.step();
    }
    const { clashes } = decode(tracker.initial, spins);
    if (!clashes.includes(1)) break;
    shake = 1;
    yield* forEachSpin((family, spin, block) => {
      if (!locked[block] && (clashes[block] || !family.spins.isSettled[spin])) annealer.release(family, spin);
    });
  }
  return tracker.current();
}

function refuses({ device, chains, architecture }: FpgaProblem): string | undefined {
  const sites = (device.width - 2) * (device.height - 2);
  if (chains.length > 0) return 'mfa cannot keep carry chains together; try anneal';
  if (!architecture.lutBlock)
    return 'mfa needs an array of one kind of logic block inside a ring of pads, not a heterogeneous device; try anneal';
  if (sites > MAX_SITES)
    return `mfa takes up to ${formatCount(MAX_SITES)} logic sites, not ${formatCount(sites)}; try anneal`;
  return undefined;
}

export const mfa: Engine<FpgaProblem, Placement, BalanceSettings> = {
  id: 'mfa',
  summary: 'Mean-field annealing: each block is a cloud of probability that condenses. For small arrays.',
  paper:
    'Aykanat, Bultan and Haritaoğlu, A Fast Neural-Network Algorithm for VLSI Cell Placement, Neural Networks 1998',
  settings: balanceSettings('overlap', { balance: 0.4, stiffening: 1 }),
  series: [COST_SERIES, ...MEAN_FIELD_SERIES],
  workUnit: 'updates',
  honours: ['locks', 'keep-outs'],
  refuses,
  run,
};
