// Computes a module's profile from the word-level cells that Yosys makes of it. Constant bits cost nothing.
import { type Bit, log2, Paths, wiresIn } from './paths.ts';
import { OPERATORS, type Operator, type Profile } from './profile.ts';

interface Cell {
  readonly type: string;
  /** The values are strings of binary digits. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

/** A module as Yosys's `write_json` writes it. */
export interface YosysModule {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, Cell>>;
}

const isWire = (bit?: Bit): boolean => typeof bit === 'number';
const widthOf = (bits: readonly Bit[] = []): number => new Set(wiresIn(bits)).size;

class Counter {
  readonly bits = Object.fromEntries(OPERATORS.map((operator) => [operator, 0])) as Record<Operator, number>;
  readonly paths = new Paths();

  bitwise({ connections: { A, B = [], Y } }: Cell, operator: 'logic' | 'xor'): void {
    Y.forEach((output, at) => {
      const isGate = isWire(A[at]) && isWire(B[at]);
      if (isGate) this.bits[operator]++;
      this.paths.join([A[at], B[at]], [output], isGate ? (operator === 'xor' ? 1.5 : 1) : 0);
    });
  }

  reduction({ connections: { A, B = [], Y } }: Cell, operator: 'logic' | 'xor'): void {
    const width = widthOf([...A, ...B]);
    this.bits[operator] += Math.max(width - 1, 0) * (operator === 'xor' ? 1 : 0.7);
    this.paths.join([...A, ...B], Y, log2(width) * (operator === 'xor' ? 1.5 : 0.8));
  }

  equality({ connections: { A, B, Y } }: Cell): void {
    const pairs = A.filter((bit, at) => isWire(bit) && isWire(B[at])).length;
    const width = widthOf([...A, ...B]) - pairs;
    this.bits.xor += pairs;
    // Comparisons with constants come as decoders, which share their gates.
    this.bits.logic += pairs > 0 ? 0.7 * width : 1 + 0.25 * width;
    this.paths.join([...A, ...B], Y, 0.8 * log2(width) + (pairs > 0 ? 1.5 : 0));
  }

  carryChain({ connections: { A, B = [], Y } }: Cell, operator: 'add' | 'compare'): void {
    const [narrow, wide] = [widthOf(A), widthOf(B)].sort((a, b) => a - b);
    this.bits[operator] += narrow;
    this.bits[operator === 'add' ? 'increment' : 'logic'] += wide - narrow;
    const depth = (narrow > 0 ? 2 : 0.5) + (operator === 'add' && narrow > 0 ? 2 : 1.2) * log2(wide);
    this.paths.join([...A, ...B], Y, depth, true);
  }

  product({ connections: { A, B, Y } }: Cell): void {
    const [rows, others] = [A, B].map((bits) => [...bits.keys()].filter((at) => bits[at] !== '0'));
    for (const row of rows) this.bits.multiply += others.filter((at) => row + at < Y.length).length;
    // The first row of partial products needs no adders.
    this.bits.multiply -= 0.8 * Math.min(Math.max(rows.length, others.length), Y.length, rows.length * others.length);
    this.paths.join([...A, ...B], Y, 2 + 4 * log2(Math.min(rows.length, others.length)) + 2 * log2(Y.length), true);
  }

  quotient({ connections: { A, B, Y } }: Cell): void {
    this.bits.divide += A.length * B.length;
    this.paths.join([...A, ...B], Y, A.length * (3 + 1.5 * log2(B.length)), true);
  }

  shifter({ connections: { A, B, Y } }: Cell): void {
    const stages = Math.min(widthOf(B), Math.ceil(log2(Math.max(A.length, Y.length))) + 1);
    // A stage is limited by a narrow result (a multiplexer tree), by a constant input (a decoder), or by the full width
    // (a barrel shifter).
    for (let stage = 0; stage < stages; stage++) {
      const tree = Y.length << Math.min(stages - 1 - stage, 16);
      const decoder = Math.max(widthOf(A), 1) << Math.min(stage, 16);
      this.bits.shift += Math.min(tree, decoder, Math.max(widthOf(A), Y.length));
    }
    this.paths.join([...A, ...B], Y, 1.5 * stages + 0.4 * log2(Y.length));
  }

  selector({ connections: { A, B, S, Y } }: Cell): void {
    Y.forEach((output, at) => {
      const inputs = [A[at], ...S.map((_, choice) => B[choice * Y.length + at])];
      const wires = widthOf(inputs);
      if (S.length > 1) this.bits.choose += Math.max(wires, 0.3 * S.length);
      else if (wires === 2) this.bits.select++;
      else if (inputs[0] !== inputs[1] && !inputs.includes('x')) this.bits.logic += wires;
      this.paths.join([...inputs, ...S], [output], wires > 1 ? 1.5 + 0.8 * log2(S.length) : 1);
    });
  }

  register({ connections: { D = [], Q, EN = [], SRST = [], ARST = [], CLR = [] } }: Cell): void {
    const resets = SRST.length + ARST.length + CLR.length > 0 ? 1 : 0;
    this.bits.register += Q.length;
    this.bits.enable += EN.length * Q.length;
    this.bits.reset += resets * Q.length;
    for (const bit of D) this.paths.end([bit, ...EN, ...SRST], 1.5 * EN.length + SRST.length);
  }

  /** A memory counts as registers, or as a lookup table in logic if nothing writes to it. */
  memory({ parameters, connections }: Cell): void {
    const [words, width, readers, writers] = ['SIZE', 'WIDTH', 'RD_PORTS', 'WR_PORTS'].map((name) =>
      Number.parseInt(parameters[name], 2),
    );
    const { RD_ADDR, RD_DATA, WR_ADDR, WR_DATA, WR_EN } = connections;
    if (writers === 0) this.bits.table += readers * words * width;
    else {
      this.bits.register += words * width;
      this.bits.enable += writers * words * width;
      this.bits.select += readers * (words - 1) * width;
      this.bits.logic += 2 * writers * words;
      this.paths.end([...WR_ADDR, ...WR_DATA, ...WR_EN], 2 + 0.8 * log2(words * width), words * width);
    }
    this.paths.join(RD_ADDR, RD_DATA, (writers > 0 ? 1.5 : 1) * log2(words) + 0.4 * log2(words * width));
  }
}

const RULES: readonly [RegExp, (counter: Counter, cell: Cell) => void][] = [
  [/^\$(and|or|not|pos|buf)$/, (counter, cell) => counter.bitwise(cell, 'logic')],
  [/^\$xn?or$/, (counter, cell) => counter.bitwise(cell, 'xor')],
  [/^\$reduce_xn?or$/, (counter, cell) => counter.reduction(cell, 'xor')],
  [/^\$(reduce|logic)_/, (counter, cell) => counter.reduction(cell, 'logic')],
  [/^\$(eq|ne)x?$/, (counter, cell) => counter.equality(cell)],
  [/^\$(add|sub|neg)$/, (counter, cell) => counter.carryChain(cell, 'add')],
  [/^\$[lg][te]$/, (counter, cell) => counter.carryChain(cell, 'compare')],
  [/^\$mul$/, (counter, cell) => counter.product(cell)],
  [/^\$(div|mod)(floor)?$/, (counter, cell) => counter.quotient(cell)],
  [/^\$(s?sh[lr]|shiftx?)$/, (counter, cell) => counter.shifter(cell)],
  [/^\$p?mux$/, (counter, cell) => counter.selector(cell)],
  [/^\$(\w*dff\w*|a?dlatch\w*|sr)$/, (counter, cell) => counter.register(cell)],
  [/^\$mem_v2$/, (counter, cell) => counter.memory(cell)],
  [/^\$(scopeinfo|print|check|assert|assume|cover|spec\w+)$/, () => {}],
];

/** `uncounted` lists the types of cell for which there is no rule, such as black boxes. */
export function profileOf({ ports, cells }: YosysModule): { profile: Profile; uncounted: string[] } {
  const counter = new Counter();
  const uncounted = new Set<string>();
  for (const cell of Object.values(cells)) {
    const rule = RULES.find(([types]) => types.test(cell.type));
    if (rule) rule[1](counter, cell);
    else uncounted.add(cell.type);
  }
  for (const { direction, bits } of Object.values(ports))
    for (const bit of direction === 'input' ? [] : bits) counter.paths.end([bit], 0);
  return { profile: { bits: counter.bits, ...counter.paths.summary() }, uncounted: [...uncounted] };
}
