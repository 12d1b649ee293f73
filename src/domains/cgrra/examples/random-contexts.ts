// A random dataflow graph that is already scheduled. Its proportions are those of the 54 public graphs that
// docs/reference/benchmarks.md names, as the baseline schedules them.
import { mixSeed, Random } from '../../../core/random.ts';

const DMU_SHARE = 0.47;
const SOURCE_SHARE = 0.21;
const SECOND_OPERAND_SHARE = 0.46;
/** The share of operands that come from the same context. */
const CHAINED_SHARE = 0.37;
/** Contexts are up to this share fuller or emptier than the mean. */
const UNEVENNESS = 0.25;
/** A chain holds four ALU operations, or one of each unit. That leaves time for its wires within 5 ns. */
const CHAIN_LENGTH = 4;
const DMU_LENGTH = 3;
/** An operand is chosen from this many operations near its reader. */
const REACH = 12;
const ALU_OPCODES = ['add', 'add', 'add', 'sub', 'and', 'cmp'];
const DMU_OPCODES = ['mul', 'mul', 'mul', 'load', 'load', 'shr'];

interface Node {
  readonly name: string;
  /** The length of the longest chain that ends here. */
  length: number;
  reads: number;
}

/** As in the paper, the fullest context would not fit on a fabric of half the side, where the count allows that. */
function contextSizes(contexts: number, side: number, count: number, random: Random): number[] {
  const weights = Array.from({ length: contexts }, () => 1 + UNEVENNESS * (2 * random.fraction() - 1));
  const sizes = weights.map(() => 1);
  sizes[weights.indexOf(Math.max(...weights))] = Math.min(Math.floor((side * side) / 4) + 1, count - contexts + 1);
  for (let left = count - sizes.reduce((sum, size) => sum + size); left > 0; left--) {
    const need = sizes.map((size, context) => (size < side * side ? weights[context] / size : 0));
    sizes[need.indexOf(Math.max(...need))]++;
  }
  return sizes;
}

/** Picks one of the candidates that have been read least often. */
function pickOperand(candidates: readonly Node[], random: Random): Node | undefined {
  const fewest = Math.min(...candidates.map(({ reads }) => reads));
  const least = candidates.filter(({ reads }) => reads === fewest);
  return least[random.below(least.length)];
}

export function randomContexts(contexts: number, side: number, count: number): string[] {
  const random = new Random(mixSeed(count, contexts * 100 + side));
  const statements: string[] = [];
  let earlier: Node[] = [];
  let serial = 0;
  for (const [context, size] of contextSizes(contexts, side, count, random).entries()) {
    const nodes: Node[] = [];
    for (let index = 0; index < size; index++) {
      const isDmu = random.fraction() < DMU_SHARE;
      const opcodes = isDmu ? DMU_OPCODES : ALU_OPCODES;
      const opcode = opcodes[random.below(opcodes.length)];
      const own = isDmu ? DMU_LENGTH : 1;
      const node = { name: `${opcode}${serial++}`, length: own, reads: 0 };
      statements.push(`${node.name} [opcode=${opcode}, context=${context}]`);
      const operands = random.fraction() < SOURCE_SHARE ? 0 : 1 + Number(random.fraction() < SECOND_OPERAND_SHARE);
      for (let operand = 0; operand < operands; operand++) {
        const fitting = nodes.slice(-REACH).filter(({ length }) => length + own <= CHAIN_LENGTH);
        const chained = random.fraction() < CHAINED_SHARE ? pickOperand(fitting, random) : undefined;
        const first = Math.floor((index / size) * Math.max(earlier.length - REACH, 0));
        const producer = chained ?? pickOperand(earlier.slice(first, first + REACH), random);
        if (chained) node.length = Math.max(node.length, chained.length + own);
        if (!producer) continue;
        producer.reads++;
        statements.push(`${producer.name} -> ${node.name}`);
      }
      nodes.push(node);
    }
    earlier = nodes;
  }
  return statements;
}
