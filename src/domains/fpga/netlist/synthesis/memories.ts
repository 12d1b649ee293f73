// Maps memories to hard cells of one bit each. What does not fit those becomes flip-flops and LUTs.

import { cross } from 'd3-array';
import type { Recipe } from '../../../../compute/yosys/run.ts';
import { span } from '../../../../core/lists.ts';

/** A memory with fewer address bits is smaller and faster in LUTs. */
const MIN_ADDRESS_BITS = 4;
/** Memories with initial contents that would be too large as flip-flops, or as a table in LUTs. */
const LARGE = 't:$mem_v2 r:WR_PORTS>0 %i r:SIZE>=128 %i t:$mem_v2 r:SIZE>=4096 %i';

export interface Memory {
  readonly model: 'single_port_ram' | 'dual_port_ram' | 'dual_clock_ram';
  readonly addressBits: number;
}

/** The pins of a port that reads and writes, each with the signal that `memory_libmap` has for it. */
function readWritePins(side: string): Record<string, string> {
  const signals = { addr: 'ADDR', data: 'WR_DATA', we: 'WR_EN', out: 'RD_DATA' };
  return Object.fromEntries(Object.entries(signals).map(([pin, signal]) => [pin + side, `PORT_P${side}_${signal}`]));
}

const KINDS = {
  single_port_ram: {
    ports: 'port srsw "P" { clock posedge "C"; rdwr old; }',
    pins: { clk: 'CLK_C', ...readWritePins('') },
    unused: ['PORT_P_CLK'],
    price: 1.125,
  },
  dual_port_ram: {
    ports: 'port srsw "P1" "P2" { clock posedge "C"; rdwr old; wrtrans all old; }',
    pins: { clk: 'CLK_C', ...readWritePins('1'), ...readWritePins('2') },
    unused: ['PORT_P1_CLK', 'PORT_P2_CLK'],
    price: 1.25,
  },
  dual_clock_ram: {
    ports: 'port sw "W" { clock posedge; } port sr "R" { clock posedge; }',
    pins: {
      clk: 'PORT_W_CLK',
      addr1: 'PORT_W_ADDR',
      data1: 'PORT_W_WR_DATA',
      we1: 'PORT_W_WR_EN',
      clk2: 'PORT_R_CLK',
      addr2: 'PORT_R_ADDR',
      out2: 'PORT_R_RD_DATA',
    },
    unused: [],
    price: 1.25,
  },
};

/** The `memory_libmap` library, with a cell of every depth. Costs are in bits of a memory made of flip-flops. */
function library({ model, addressBits }: Memory, hasContents: boolean): string {
  const { ports, price } = KINDS[model];
  const options = span(MIN_ADDRESS_BITS, addressBits).map(
    (bits) => `option "BITS" ${bits} { abits ${bits}; cost ${Math.floor((8 + 2 ** (bits - 4)) * price)}; }`,
  );
  return `ram block $__${model} {\n${options.join('\n')}\nwidth 1; init ${hasContents ? 'no_undef' : 'none'};\n${ports}\n}\n`;
}

function rule({ model }: Memory, hasContents: boolean): string {
  const { pins, unused } = KINDS[model];
  const signals = [...Object.values(pins), ...unused];
  const bindings = Object.entries(pins).map(([pin, signal]) => `.${pin}(${signal})`);
  const declaration = (signal: string): string =>
    `${signal.endsWith('RD_DATA') ? 'output' : 'input'} ${signal.endsWith('ADDR') ? '[OPTION_BITS-1:0]' : ''} ${signal};`;
  return `module \\$__${model} (${signals.join(', ')});
  parameter OPTION_BITS = 1, INIT = 0;
  ${signals.map(declaration).join(' ')}
  ${model} ${hasContents ? '#(.INIT(INIT))' : ''} _TECHMAP_REPLACE_ (${bindings.join(', ')});
endmodule
`;
}

/** `canBeFilled` says whether the cells take initial contents. Cells with one clock are tried before those with two. */
export function memoryMapping(memories: readonly Memory[], canBeFilled: boolean): Recipe {
  const usable = memories.filter(({ addressBits }) => addressBits >= MIN_ADDRESS_BITS);
  const files: Record<string, string> = {};
  const script: string[] = [];
  for (const [twoClocks, hasContents] of cross([false, true], canBeFilled ? [false, true] : [false])) {
    const kinds = usable.filter(({ model }) => (model === 'dual_clock_ram') === twoClocks);
    if (kinds.length === 0) continue;
    const name = `memories${Number(twoClocks)}${hasContents ? '_filled' : ''}`;
    files[`${name}.txt`] = kinds.map((memory) => library(memory, hasContents)).join('');
    files[`${name}.v`] = kinds.map((memory) => rule(memory, hasContents)).join('');
    script.push(`memory_libmap -lib ${name}.txt ${hasContents ? LARGE : ''}`, `techmap -map ${name}.v`);
  }
  return { files, script };
}
