// Generated systems. Blocks form subsystems, with most nets inside one, and have figures for 45 nm and 7 nm at three
// aspect ratios, as the paper's estimator would give. Other technologies are scaled from those. The figures are made up.

import { range } from 'd3-array';
import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { exp } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';
import { DEFAULT_ASPECTS } from '../formats/options.ts';
import { verilogSystem } from '../ppa/example.ts';
import { builtIn, type Technology } from '../technologies.ts';

const MIN_BLOCKS = 12;
const FEW_BLOCKS_PER_DIE = 6;
const MAX_BLOCKS = 400;
const SUBSYSTEMS = ['cpu', 'gpu', 'dsp', 'npu', 'io', 'noc', 'video', 'radio'];
const BLOCKS_PER_SUBSYSTEM = 8;
const NETS_PER_BLOCK = 2.5;
const LOCAL_SHARE = 0.85;
const MEMORY_SHARE = 0.3;
/** The median area of a block, in mm² at 45 nm. */
const MEDIAN_AREA = 5;
/** The share of the negative slack that is left at 7 nm. */
const SLACK_AT_7_NM = 0.25;
const [NEW, OLD] = ['7nm', '45nm'].map((name) => builtIn(name) as Technology);

const rounded = (value: number): number => Number(value.toPrecision(4));

/** Draws from a roughly normal distribution with a standard deviation of 1. */
function gaussian(random: Random): number {
  return 2 * (random.fraction() + random.fraction() + random.fraction()) - 3;
}

function blockOf(name: string, hardIn: Technology | undefined, random: Random): object {
  const memory = random.fraction() < MEMORY_SHARE;
  const area = MEDIAN_AREA * exp(0.8 * gaussian(random)) * (hardIn === OLD ? 0.25 : 1);
  const power = area * (memory ? 0.04 : 0.2) * exp(0.7 * gaussian(random));
  const tns = !memory && random.fraction() < 0.4 ? area * exp(gaussian(random)) : 0;
  const options = [OLD, NEW].flatMap((technology) =>
    DEFAULT_ASPECTS.map((aspect) => ({
      technology: technology.name,
      aspect,
      area: rounded(area * (memory ? technology.memoryArea : technology.logicArea) * (1 + 0.02 * (aspect - 1))),
      power: rounded(power * technology.power * (1 + 0.04 * (aspect - 1))),
      tns: rounded(tns * (technology === NEW ? SLACK_AT_7_NM : 1) * (1 + 0.15 * (aspect - 1))),
    })),
  );
  const built = options.filter(({ technology }) => technology === hardIn?.name);
  return {
    name,
    memory,
    ...(hardIn ? { hard: true, ...built[random.below(built.length)] } : { scalable: true, options }),
  };
}

function design(name: string, count: number, dieCount: number, hardCount: number, random: Random): object {
  const subsystemOf = (block: number): number => Math.floor(block / BLOCKS_PER_SUBSYSTEM);
  const names = range(count).map((block) => `${SUBSYSTEMS[subsystemOf(block) % SUBSYSTEMS.length]}${block}`);
  const hard = [...random.shuffle(Int32Array.from(names.keys())).subarray(0, hardCount)];
  const blocks = names.map((own, block) =>
    blockOf(own, hard.includes(block) ? [OLD, NEW][hard.indexOf(block) % 2] : undefined, random),
  );
  const nets = Array.from({ length: Math.round(NETS_PER_BLOCK * count) }, (_, net) => {
    const first = subsystemOf(net % count) * BLOCKS_PER_SUBSYSTEM;
    const isLocal = random.fraction() < LOCAL_SHARE && count - first > 1;
    const members = new Set([net % count]);
    for (const size = random.below(5) === 0 ? 3 : 2; members.size < (isLocal ? Math.min(size, count - first) : size); )
      members.add(isLocal ? first + random.below(Math.min(BLOCKS_PER_SUBSYSTEM, count - first)) : random.below(count));
    return { blocks: [...members].map((block) => names[block]) };
  });
  const dies = Array.from({ length: dieCount }, (_, die) => ({ technology: (die % 2 ? OLD : NEW).name }));
  // A few blocks cannot fill each of many dies evenly.
  const bounds = count < FEW_BLOCKS_PER_DIE * dieCount && { minArea: 0 };
  const maxNets = Math.max(30, Math.round(count / 2));
  return { name, dies, settings: { balance: 0.2, maxNets, margin: 0.05, spacing: 0.2, ...bounds }, blocks, nets };
}

/** A `seed` gives another design of the same size, for training. */
export function example(name: string, seed?: number): TextFile[] {
  const [, blocks, dies = '2', hard = '0'] = /^chiplets-(\d+)(?:x([2-8]))?(?:h(\d+))?$/.exec(name) ?? [];
  const count = Number(blocks);
  const modules = Number(/^chiplets-(\d+)v$/.exec(name)?.[1]);
  if (modules >= MIN_BLOCKS && modules <= MAX_BLOCKS) return verilogSystem(name, modules);
  if (!(count >= MIN_BLOCKS && count <= MAX_BLOCKS && Number(hard) <= count / 4)) {
    const ranges = `${MIN_BLOCKS} to ${MAX_BLOCKS} blocks, 2 to 8 dies and up to a quarter hard`;
    throw new InputError(
      `unknown example ${quote(name)}; expected chiplets-BLOCKS[xDIES][hHARD] or chiplets-BLOCKSv, with ${ranges}`,
    );
  }
  const content = design(name, count, Number(dies), Number(hard), new Random(seed ?? count));
  return [{ name: `${name}.json`, text: JSON.stringify(content, undefined, 1) }];
}
