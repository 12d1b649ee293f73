import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { DEFAULTS } from '../settings.ts';

const MAX_BLOCKS = 200;
const MAX_LEVELS = 7;
/** How the blocks of a residual network are shared among its four stages. */
const STAGE_SHARES = [0, 3 / 16, 7 / 16, 13 / 16, 1];

/** Writes a `.kgraph` file. Each node is returned as the text by which edges name it. */
class Network {
  private readonly nodes: string[] = [];
  private readonly edges: string[] = [];

  add(type: string, name: string, attributes: string, sources: readonly string[]): string {
    const node = `${type}[${this.nodes.length}]`;
    this.nodes.push(`${node} ${attributes} name='${name}'`);
    for (const source of sources) this.edges.push(`${source}:y -> ${node}:x`);
    return node;
  }

  conv(name: string, side: number, filter: number, features: number[], sources: string[], stride = 1): string {
    const sizes = `W=${side} H=${side} R=${filter} S=${filter} C=${features[0]} K=${features[1]}`;
    return this.add('conv', name, `${sizes} T=${stride} U=${stride}`, sources);
  }

  text(name: string, wlength: number, wadapter: number): string {
    const header = Object.entries({ test: name, ...DEFAULTS, wlength, wadapter }).map((pair) => pair.join('='));
    return ['(*', ...header, '*)', ...this.nodes, ...this.edges, ''].join('\n');
  }
}

function residual(blocks: number, isFine: boolean): Network {
  const network = new Network();
  const image = network.add('input', 'image', 'n=[224 224 3]', []);
  let last = network.conv('widen', 56, 1, [64, 256], [network.conv('stem', 224, 7, [3, 64], [image], 2)]);
  for (let stage = 0; stage < 4; stage++) {
    const [side, features] = [56 >> stage, 256 << stage];
    const count = Math.round(STAGE_SHARES[stage + 1] * blocks) - Math.round(STAGE_SHARES[stage] * blocks);
    for (let block = 0; block < count; block++) {
      const name = `s${stage + 1}b${block + 1}`;
      const halves = stage > 0 && block === 0;
      const [sideIn, featuresIn, stride] = halves ? [2 * side, features / 2, 2] : [side, features, 1];
      if (!isFine) {
        last = network.add(halves ? 'cblock' : 'dblock', name, `f=${features} h=${sideIn} w=${sideIn}`, [last]);
        continue;
      }
      // A bottleneck block narrows the features, filters them and widens them again. Its last convolution adds the
      // shortcut, which needs a projection where the image is halved.
      const narrow = network.conv(`${name}_in`, sideIn, 1, [featuresIn, features / 4], [last]);
      const filtered = network.conv(`${name}_mid`, sideIn, 3, [features / 4, features / 4], [narrow], stride);
      const shortcut = halves ? network.conv(`${name}_skip`, sideIn, 1, [featuresIn, features], [last], 2) : last;
      last = network.conv(`${name}_out`, side, 1, [features / 4, features], [filtered, shortcut]);
    }
  }
  network.add('output', 'classes', 'n=[1 1 1000]', [network.conv('classify', 1, 1, [2048, 1000], [last])]);
  return network;
}

/** A U-Net has two convolutions at each level. On the way up, each level also reads that level of the way down. */
function uShaped(levels: number): Network {
  const network = new Network();
  let last = network.add('input', 'image', 'n=[192 192 3]', []);
  const pair = (name: string, level: number, featuresIn: number, sources: string[]): string => {
    const [side, features] = [192 >> level, 24 << level];
    const first = network.conv(`${name}${level + 1}a`, side, 3, [featuresIn, features], sources);
    return network.conv(`${name}${level + 1}b`, side, 3, [features, features], [first]);
  };
  const twins = Array.from({ length: levels }, (_, level) => {
    last = pair('down', level, level === 0 ? 3 : 12 << level, [last]);
    return last;
  });
  for (let level = levels - 2; level >= 0; level--) {
    const enlarged = network.conv(`grow${level + 1}`, 96 >> level, 2, [48 << level, 24 << level], [last]);
    last = pair('up', level, 48 << level, [enlarged, twins[level]]);
  }
  network.add('output', 'mask', 'n=[192 192 2]', [network.conv('label', 192, 1, [24, 2], [last])]);
  return network;
}

export function example(name: string): TextFile[] {
  const [, family, digits, fine] = /^(residual|unet)-(\d{1,3})(fine)?$/.exec(name) ?? [];
  const size = Number(digits);
  const file = (text: string): TextFile[] => [{ name: `${name}.kgraph`, text }];
  if (family === 'residual' && size >= 6 && size <= MAX_BLOCKS)
    return file(residual(size, fine !== undefined).text(name, 2, 20));
  if (family === 'unet' && !fine && size >= 2 && size <= MAX_LEVELS) return file(uShaped(size).text(name, 5, 50));
  const expected = `residual-N or residual-Nfine with 6 to ${MAX_BLOCKS} blocks, or unet-N with 2 to ${MAX_LEVELS} levels`;
  throw new InputError(`unknown example ${quote(name)}; expected ${expected}`);
}
