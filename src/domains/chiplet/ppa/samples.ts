// Draws modules of random sizes to train on: from the families, and random datapaths, which fill the gaps between them.
import type { Random } from '../../../core/random.ts';
import { type Family, verilogOf } from './families.ts';

export interface Sample {
  readonly module: string;
  readonly parameters: { readonly W: number; readonly N: number };
  readonly text: string;
}

const [MIN_WIDTH, MIN_WORDS] = [5, 2];

type Expression = (p: string, q: string, r: string) => string;

const EXPRESSIONS: readonly Expression[] = [
  (p, q) => `${p} + ${q}`,
  (p, q) => `${p} - ${q}`,
  (p, q, r) => `${r}[0] ? ${p} + ${q} : ${p} - ${q}`,
  (p) => `${p} + 3'd5`,
  (p, q) => `${p}[W/2:0] * ${q}[W-1:W/2]`,
  (p, q) => `${p} ^ {${q}, ${q}[W-1]}`,
  (p, q, r) => `(${p} & ${q}) | (~${p} & ${r})`,
  (p, q, r) => `${r}[1] ? ${p} : ${q}`,
  (p, q, r) => `${p} < ${q} ? ${r} : ${q}`,
  (p, q, r) => `${p} == ${q} ? ${r} : ~${p}`,
  (p, q) => `${p} >> ${q}[2:0]`,
  (p, q) => `${p} ^ {W{^${q}}}`,
  (p) => `{${p}, ${p}[W-1]}`,
];

export function sampleOf({ limits, ...family }: Family, random: Random): Sample {
  const [W, N] = [MIN_WIDTH, MIN_WORDS].map((low, at) => low + random.below(limits[at] - low + 1));
  return { module: family.name, parameters: { W, N }, text: verilogOf(family) };
}

/** Each datapath has a few kinds of operator of its own, and its own share of registers. */
export function randomDatapath(name: string, random: Random): Sample {
  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  const kinds = Array.from({ length: 1 + random.below(4) }, () => pick(EXPRESSIONS));
  const [registerShare, guard] = [0.2 + 0.8 * random.fraction(), pick(['', '', 'if (en) ', 'if (rst) @ <= 0; else '])];
  const words = ['a0', 'a1', 'b0', 'b1'];
  const lines = ['wire [W-1:0] a0 = a, a1 = a >> W, b0 = b, b1 = b >> W;'];
  for (let count = 4 + random.below(9); count > 0; count--) {
    const [word, last] = [`v${words.length}`, words[words.length - 1]];
    const value = pick(kinds)(last, pick(words.slice(0, -1)), pick(words.slice(0, -1)));
    const held = `reg [W-1:0] ${word};\n  always @(posedge clk) ${guard.replace('@', word)}${word} <= ${value};`;
    lines.push(random.fraction() < registerShare ? held : `wire [W-1:0] ${word} = ${value};`);
    words.push(word);
  }
  lines.push(`always @(posedge clk) y <= {${words.slice(-2).join(', ')}};`);
  return sampleOf({ name, limits: [20, 2], body: lines.join('\n  ') }, random);
}
