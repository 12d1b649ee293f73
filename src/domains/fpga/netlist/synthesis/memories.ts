// Maps memories to hard cells of one bit each. What does not fit those becomes flip-flops and LUTs.
import type { Recipe } from '../../../../compute/yosys/run.ts';

/** Less is smaller and faster in LUTs. */
const LEAST_ADDRESS_BITS = 4;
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
    idle: ['PORT_P_CLK'],
    price: 1.125,
  },
  dual_port_ram: {
    ports: 'port srsw "P1" "P2" { clock posedge "C"; rdwr old; wrtrans all old; }',
    pins: { clk: 'CLK_C', ...readWritePins('1'), ...readWritePins('2') },
    idle: ['PORT_P1_CLK', 'PORT_P2_CLK'],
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
    idle: [],
    price: 1.25,
  },
};

/** A cell at every depth. Its cost is in bits of a memory made of flip-flops. */
function library({ model, addressBits }: Memory, hasContents: boolean): string {
  const { ports, price } = KINDS[model];
  const depths = Array.from({ length: addressBits - LEAST_ADDRESS_BITS + 1 }, (_, at) => LEAST_ADDRESS_BITS + at);
  const options = depths.map(
    (bits) => `option "BITS" ${bits} { abits ${bits}; cost ${Math.floor((8 + 2 ** (bits - 4)) * price)}; }`,
  );
  return `ram block $__${model} {\n${options.join('\n')}\nwidth 1; init ${hasContents ? 'no_undef' : 'none'};\n${ports}\n}\n`;
}

function rule({ model }: Memory, hasContents: boolean): string {
  const { pins, idle } = KINDS[model];
  const signals = [...Object.values(pins), ...idle];
  const declaration = (signal: string): string =>
    `${signal.endsWith('RD_DATA') ? 'output' : 'input'} ${signal.endsWith('ADDR') ? '[OPTION_BITS-1:0]' : ''} ${signal};`;
  return `module \\$__${model} (${signals.join(', ')});
  parameter OPTION_BITS = 1, INIT = 0;
  ${signals.map(declaration).join(' ')}
  ${model} ${hasContents ? '#(.INIT(INIT))' : ''} _TECHMAP_REPLACE_ (${Object.entries(pins)
    .map(([pin, signal]) => `.${pin}(${signal})`)
    .join(', ')});
endmodule
`;
}

/** `canBeFilled` says whether the cells take initial contents. Those of one clock are tried first. */
export function memoryMapping(memories: readonly Memory[], canBeFilled: boolean): Recipe {
  const usable = memories.filter(({ addressBits }) => addressBits >= LEAST_ADDRESS_BITS);
  const groups = [false, true].map((twoClocks) =>
    usable.filter(({ model }) => (model === 'dual_clock_ram') === twoClocks),
  );
  const files: Record<string, string> = {};
  const script = groups.flatMap((group, index) =>
    (group.length === 0 ? [] : canBeFilled ? [false, true] : [false]).flatMap((hasContents) => {
      const name = `memories${index}${hasContents ? '_filled' : ''}`;
      files[`${name}.txt`] = group.map((memory) => library(memory, hasContents)).join('');
      files[`${name}.v`] = group.map((memory) => rule(memory, hasContents)).join('');
      return [`memory_libmap -lib ${name}.txt ${hasContents ? LARGE : ''}`, `techmap -map ${name}.v`];
    }),
  );
  return { files, script };
}
