// Small Verilog modules to learn from and to test on. Each works on N words of W bits.

export interface Family {
  readonly name: string;
  /** The limits on W and N. */
  readonly limits: readonly [number, number];
  readonly body: string;
}

const [A, B, Y] = ['a', 'b', 'y'].map((bus) => `${bus}[i*W +: W]`);
const EACH = 'for (i = 0; i < N; i = i + 1)';
const clocked = (statements: string): string => `always @(posedge clk) begin\n    ${statements}\n  end`;
const family = (name: string, width: number, words: number, ...lines: string[]): Family => ({
  name,
  limits: [width, words],
  body: lines.join('\n  '),
});

export const TRAINING_FAMILIES: readonly Family[] = [
  family('accumulators', 32, 4, clocked(`${EACH} if (rst) ${Y} <= 0; else if (en) ${Y} <= ${Y} + ${A};`)),
  family('counters', 24, 6, clocked(`${EACH} if (rst || ${Y} == ${A}) ${Y} <= 0; else if (b[i]) ${Y} <= ${Y} + 1'b1;`)),
  family(
    'alu',
    24,
    3,
    clocked(`${EACH} case (b[(N-1-i)*W +: 3])
      0: ${Y} <= ${A} + ${B};
      1: ${Y} <= ${A} - ${B};
      2: ${Y} <= ${A} & ${B};
      3: ${Y} <= ${A} | ${B};
      4: ${Y} <= ${A} ^ ${B};
      5: ${Y} <= ${A} < ${B};
      default: ${Y} <= ${A} >> b[i*W +: $clog2(W)];
    endcase`),
  ),
  family('multipliers', 16, 2, clocked(`${EACH} ${Y} <= ${A} * ${B};`)),
  family('mac', 14, 2, 'reg [2*W-1:0] sum;', clocked('if (en) sum <= sum + a[W-1:0] * b[W-1:0];\n    y <= sum;')),
  family(
    'fir',
    9,
    4,
    'reg [W*N-1:0] taps;\n  reg [2*W-1:0] sum;',
    clocked(`taps <= {taps, a[W-1:0]};\n    sum = 0;\n    ${EACH} sum = sum + taps[i*W +: W] * ${B};\n    y <= sum;`),
  ),
  family('scaler', 16, 4, clocked(`${EACH} ${Y} <= ${A} * (8'd37 + 8'd18 * i[2:0]) + ${B};`)),
  family('divider', 10, 2, clocked('y <= a[W-1:0] / b[W-1:0];')),
  family(
    'register_file',
    16,
    4,
    'reg [W-1:0] words [0:4*N-1];\n  localparam S = $clog2(4*N);',
    clocked('if (en) words[b[S-1:0]] <= a[W-1:0];\n    y <= {words[b[W*N-1 -: S]], words[a[W*N-1 -: S]]};'),
  ),
  family(
    'fifo',
    16,
    4,
    'localparam S = $clog2(N) + 2;\n  reg [W-1:0] words [0:(1<<S)-1];\n  reg [S:0] head, tail;',
    clocked(`if (en) words[head[S-1:0]] <= a[W-1:0];
    head <= rst ? 1'b0 : head + en;
    tail <= rst ? 1'b0 : tail + (b[0] && head != tail);
    y <= {head == tail, words[tail[S-1:0]]};`),
  ),
  family('delay_line', 32, 8, clocked('y <= {y, a[W-1:0]};')),
  family('pipeline', 24, 6, 'reg [W*N-1:0] held;', clocked('if (en) held <= a;\n    y <= rst ? 0 : held ^ b;')),
  family('shifters', 32, 4, clocked(`${EACH} ${Y} <= en ? ${A} << b[i*W +: $clog2(W)] : ${A};`)),
  family(
    'crossbar',
    16,
    7,
    'integer j;',
    clocked(`${EACH} for (j = 0; j < N; j = j + 1) if (b[i*W +: 3] == j) ${Y} <= a[j*W +: W];`),
  ),
  family('scrambler', 32, 6, clocked(`${EACH} ${Y} <= ${A} ^ (${Y} << 3) ^ (${Y} >> 1) ^ {W{^${B}}};`)),
  family('arbiter', 16, 4, clocked(`for (i = 0; i < W*N; i = i + 1) y[i] <= a[i] && b[i] && !(|(a << (W*N - i)));`)),
  family(
    'maximum',
    24,
    6,
    'reg [W-1:0] most;',
    clocked(`most = b[W-1:0];\n    ${EACH} if (${A} > most) most = ${A};\n    y <= most;`),
  ),
  family(
    'lookup',
    12,
    6,
    'reg [W-1:0] entries [0:31];\n  initial for (i = 0; i < 32; i = i + 1) entries[i] = (i * i * 40503 + i * 977) >> 3;',
    clocked(`${EACH} ${Y} <= entries[{en, a[i*W +: 4]}] ^ ${B};`),
  ),
];

/** These families are held out from training, for tests and examples. */
export const UNSEEN_FAMILIES: readonly Family[] = [
  family(
    'crc',
    16,
    4,
    'reg [31:0] next, state;',
    clocked(`next = state;
    for (i = 0; i < W*N; i = i + 1) next = (next << 1) ^ ({32{next[31] ^ a[i]}} & 32'h04c11db7);
    if (rst) state <= ~0; else if (en) state <= next;
    y <= state;`),
  ),
  family(
    'cordic',
    16,
    6,
    'reg [W*N-1:0] x;\n  wire [W*N+W-1:0] xs = {x, a[W-1:0]}, ys = {y, b[W-1:0]};',
    clocked(`${EACH} begin
      x[i*W +: W] <= ys[i*W+W-1] ? xs[i*W +: W] - (ys[i*W +: W] >> i%4) : xs[i*W +: W] + (ys[i*W +: W] >> i%4);
      ${Y} <= ys[i*W+W-1] ? ys[i*W +: W] + (xs[i*W +: W] >> i%4) : ys[i*W +: W] - (xs[i*W +: W] >> i%4);
    end`),
  ),
  family(
    'sorter',
    24,
    8,
    "wire [W*N+W-1:0] above = {y, {W{1'b1}}};",
    clocked(`${EACH} if (rst) ${Y} <= 0;
      else if (a[W-1:0] > ${Y}) ${Y} <= a[W-1:0] > above[i*W +: W] ? above[i*W +: W] : a[W-1:0];`),
  ),
  family(
    'butterfly',
    12,
    4,
    'wire [W-1:0] ar = a[W-1:0], ai = a[2*W-1:W], br = b[W-1:0], bi = b[2*W-1:W];\n  reg [2*W-1:0] re, im;',
    clocked('re <= ar * br - ai * bi;\n    im <= ar * bi + ai * br;\n    y <= {re[2*W-1:W] + ar, im[2*W-1:W] - ai};'),
  ),
  family(
    'cam',
    24,
    8,
    'reg [2*W*N-1:0] keys;',
    clocked(`for (i = 0; i < 2*N; i = i + 1) begin
      if (en && b[3:0] == i) keys[i*W +: W] <= a[W-1:0];
      y[i] <= keys[i*W +: W] == a[2*W-1:W];
    end
    y[W*N-1:2*N] <= 0;`),
  ),
  family(
    'block_matcher',
    12,
    8,
    'reg [W*N-1:0] gaps;\n  reg [W+2:0] sum;',
    clocked(`sum = 0;
    ${EACH} begin
      gaps[i*W +: W] <= ${A} > ${B} ? ${A} - ${B} : ${B} - ${A};
      sum = sum + gaps[i*W +: W];
    end
    y <= sum;`),
  ),
];

export function verilogOf({ name, body }: Pick<Family, 'name' | 'body'>): string {
  return `module ${name} #(parameter W = 8, parameter N = 2) (
  input clk, rst, en,
  input [W*N-1:0] a, b,
  output reg [W*N-1:0] y
);
  integer i;
  ${body}
endmodule
`;
}
