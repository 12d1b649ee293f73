// An example system of Verilog modules, from the families that no training has seen.
import type { TextFile } from '../../../core/contracts/format.ts';
import { Random } from '../../../core/random.ts';
import { UNSEEN_FAMILIES, verilogOf } from './families.ts';

export function verilogSystem(name: string, count: number): TextFile[] {
  const random = new Random(count);
  const blocks = Array.from({ length: count }, (_, block) => {
    const family = UNSEEN_FAMILIES[block % UNSEEN_FAMILIES.length];
    const parameters = { W: 16 + 4 * random.below(3), N: 4 + random.below(5) };
    return { name: `${family.name}${block}`, module: family.name, parameters };
  });
  // Each block feeds the next, and every other one a block a little further on too.
  const nets = blocks.flatMap((from, block) =>
    (block % 2 ? [1] : [1, 2 + random.below(4)]).map((step) => ({
      blocks: [from.name, blocks[(block + step) % count].name],
    })),
  );
  // Such blocks measure hundredths of a mm and take milliwatts.
  const settings = { balance: 0.2, period: 1, spacing: 0.005, wirelengthWeight: 10, powerWeight: 1000, tnsWeight: 0.5 };
  const dies = [{ technology: '7nm' }, { technology: '45nm' }];
  return [
    { name: `${name}.json`, text: JSON.stringify({ name, dies, settings, blocks, nets }, undefined, 1) },
    { name: `${name}.v`, text: UNSEEN_FAMILIES.map(verilogOf).join('\n') },
  ];
}
