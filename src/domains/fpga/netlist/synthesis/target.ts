// What Yosys is to map a design to, and the script and rules that make it do so.

import type { Recipe } from '../../../../compute/yosys/run.ts';
import { type Architecture, modelPorts, widestLut } from '../../architecture/architecture.ts';
import { patternsOf } from '../../pack/patterns.ts';
import { type Memory, memoryMapping } from './memories.ts';
import { RESET_RULES, RESET_SCRIPT } from './resets.ts';

/** A hard block that the architecture lacks has 0 bits. */
export interface Target {
  readonly lutInputs: number;
  readonly multiplierBits: number;
  readonly singlePortAddressBits: number;
  readonly dualPortAddressBits: number;
  readonly adders: boolean;
}

/** ABC maps to nothing larger. */
const MAX_LUT_INPUTS = 8;
/** Narrower multipliers and adders are smaller and faster in LUTs. */
const MIN_MULTIPLIER_BITS = 4;
const MIN_ADDER_BITS = 5;

/** VTR's standard models are used where the architecture has them, with their usual ports. */
export function targetOf(architecture: Architecture): Target {
  const models = modelPorts(architecture);
  const bits = (model: string, measured: readonly string[], others: readonly string[]): number => {
    const ports = models.get(model);
    if (!others.every((port) => ports?.has(port))) return 0;
    return Math.min(...measured.map((port) => ports?.get(port)?.width ?? 0));
  };
  const chained = architecture.tiles.some(
    (tile) => tile.direct && patternsOf(tile).chain?.parts[0].type.model === 'adder',
  );
  const bothSides = (...ports: string[]): string[] => ports.flatMap((port) => [`${port}1`, `${port}2`]);
  return {
    lutInputs: Math.min(widestLut(architecture), MAX_LUT_INPUTS),
    multiplierBits: bits('multiply', ['a', 'b'], ['out']),
    singlePortAddressBits: bits('single_port_ram', ['addr'], ['data', 'we', 'out', 'clk']),
    dualPortAddressBits: bits('dual_port_ram', bothSides('addr'), [...bothSides('data', 'we', 'out'), 'clk']),
    adders: chained && bits('adder', ['a', 'b'], ['cin', 'cout', 'sumout']) > 0,
  };
}

const OPERANDS = `parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B;
  wire [Y_WIDTH-1:0] wideA, wideB;
  if (A_WIDTH == 0) assign wideA = 0;
  else \\$pos #(.A_SIGNED(A_SIGNED && B_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) extendA (.A(A), .Y(wideA));
  if (B_WIDTH == 0) assign wideB = 0;
  else \\$pos #(.A_SIGNED(A_SIGNED && B_SIGNED), .A_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) extendB (.A(B), .Y(wideB));`;

/** The hard multiplier has no sign, and operands that are too wide for it are split. */
const multiplierRule = (bits: number): string => `(* techmap_celltype = "$mul" *)
module to_multiplier (A, B, Y);
  ${OPERANDS}
  output [Y_WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ = A_WIDTH < ${MIN_MULTIPLIER_BITS} || B_WIDTH < ${MIN_MULTIPLIER_BITS};
  localparam SIGNED = A_SIGNED && B_SIGNED;
  localparam AW = SIGNED || A_WIDTH > Y_WIDTH ? Y_WIDTH : A_WIDTH, BW = SIGNED || B_WIDTH > Y_WIDTH ? Y_WIDTH : B_WIDTH;
  generate
    if (AW > ${bits}) assign Y = wideA[${bits - 1}:0] * wideB[BW-1:0] + (wideA[AW-1:${bits}] * wideB[BW-1:0] << ${bits});
    else if (BW > ${bits}) assign Y = wideA[AW-1:0] * wideB[${bits - 1}:0] + (wideA[AW-1:0] * wideB[BW-1:${bits}] << ${bits});
    else begin
      wire [AW+BW-1:0] product;
      multiply _TECHMAP_REPLACE_ (.a(wideA[AW-1:0]), .b(wideB[BW-1:0]), .out(product));
      assign Y = product;
    end
  endgenerate
endmodule
`;

/**
 * A carry cannot enter or leave a chain through the routing, so an extra adder at each end passes it in and out. Yosys
 * tries rules in the order of their names, and its own rule begins with _90.
 */
const ADDER_RULE = `(* techmap_celltype = "$alu" *)
module _80_adders (A, B, CI, BI, X, Y, CO);
  ${OPERANDS}
  input CI, BI; output [Y_WIDTH-1:0] X, Y, CO;
  wire _TECHMAP_FAIL_ = Y_WIDTH < ${MIN_ADDER_BITS};
  wire [Y_WIDTH-1:0] addend = wideB ^ {Y_WIDTH{BI}};
  wire [Y_WIDTH:0] carry;
  wire last;
  adder head (.a(CI), .b(CI), .cin(1'b0), .cout(carry[0]));
  genvar i;
  generate for (i = 0; i < Y_WIDTH; i = i + 1) begin : chain
    adder sum (.a(wideA[i]), .b(addend[i]), .cin(carry[i]), .cout(carry[i+1]), .sumout(Y[i]));
  end endgenerate
  adder tail (.a(1'b0), .b(1'b0), .cin(carry[Y_WIDTH]), .sumout(last));
  assign X = wideA ^ addend;
  assign CO = {last, X ^ Y} >> 1;
endmodule
`;

/** Computes a power by squaring and multiplying. Yosys has no rule of its own for a base other than 2. */
const POWER_RULE = `(* techmap_celltype = "$pow" *)
module to_products (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B; output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] square [0:B_WIDTH], product [0:B_WIDTH];
  \\$pos #(.A_SIGNED(A_SIGNED), .A_WIDTH(A_WIDTH), .Y_WIDTH(Y_WIDTH)) extend (.A(A), .Y(square[0]));
  assign product[0] = 1;
  genvar i;
  generate for (i = 0; i < B_WIDTH; i = i + 1) begin : step
    assign square[i+1] = square[i] * square[i];
    assign product[i+1] = B[i] ? product[i] * square[i] : product[i];
  end endgenerate
  assign Y = B_SIGNED && B[B_WIDTH-1] && A != 1 && !(A_SIGNED && &A) ? 0 : product[B_WIDTH];
endmodule
`;

export const RESULT = 'result.blif';

/** All of `opt -full` but `opt_share`, which fails an assertion on `select ? a - b : a + b`. */
const THOROUGH = '-mux_undef -mux_bool -undriven -noclkinv -fine';

/** Maps a flat module of word-level cells. Only the built-in memories have two clocks or initial contents. */
export function mappingFor(target: Target, isBuiltIn: boolean): Recipe {
  const { lutInputs, multiplierBits, adders } = target;
  const available: Memory[] = [
    { model: 'single_port_ram', addressBits: target.singlePortAddressBits },
    { model: 'dual_port_ram', addressBits: target.dualPortAddressBits },
    { model: 'dual_clock_ram', addressBits: isBuiltIn ? target.dualPortAddressBits : 0 },
  ];
  const memories = memoryMapping(available, isBuiltIn);
  const files = {
    ...RESET_RULES,
    'powers.v': POWER_RULE,
    'multipliers.v': multiplierRule(multiplierBits),
    'adders.v': ADDER_RULE,
    ...memories.files,
  };
  const when = (wanted: unknown, ...commands: string[]): string[] => (wanted ? commands : []);
  const script = [
    ...['opt_expr', 'techmap -autoproc -map powers.v t:$pow', 'opt -nodffe -nosdff', 'check'],
    ...['fsm', 'opt', 'wreduce', 'peepopt', 'opt_clean'],
    ...when(multiplierBits >= MIN_MULTIPLIER_BITS, 'memory_dff', 'techmap -map multipliers.v', 'opt_expr', 'wreduce'),
    ...['alumacc', 'opt', 'memory -nomap', 'opt_clean'],
    ...memories.script,
    ...[`opt -fast ${THOROUGH}`, 'memory_map', `opt ${THOROUGH}`],
    `techmap ${adders ? '-map adders.v ' : ''}-map +/techmap.v`,
    ...['opt -fast', ...RESET_SCRIPT, 'techmap', 'opt -fast -nodffe -nosdff'],
    ...[`abc -lut ${lutInputs}`, 'opt_clean -purge', 'setundef -undriven -zero', 'stat'],
    `write_blif -noalias -param -attr ${RESULT}`,
  ];
  return { files, script };
}
