// Which unit of a PE runs an opcode, and how long it takes.

import { distance } from 'fastest-levenshtein';
import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { countOf, formatNumber, isNumber } from '../../../core/text.ts';
import type { Operation } from '../model.ts';
import type { CgrraSettings } from '../settings.ts';

const ALU_OPCODES = `add iadd fadd sub isub fsub neg abs min max inc dec and or xor not nand nor xnor
  cmp icmp fcmp eq ne lt le gt ge les clt cgt br bne beq bge blt select sel mux switch merge cmerge phi cat
  gep getelementptr sext zext trunc copy mov movc reg nop const cof input in imp output out exp ret`;
const DMU_OPCODES = `mul mult imul imult fmul mac div sdiv udiv fdiv rem srem urem mod
  shift shl shr shra shrl sl sr sra sll srl ls rs ars lsl lsr asr ashr lshr rol ror
  load loadb loadh lod ld memr store storeb storeh str st memw`;

const UNITS = new Map<string, 'alu' | 'dmu'>([
  ...ALU_OPCODES.split(/\s+/).map((opcode) => [opcode, 'alu'] as const),
  ...DMU_OPCODES.split(/\s+/).map((opcode) => [opcode, 'dmu'] as const),
]);

/** Parses the `delays` setting into a delay for each opcode. */
function statedDelays({ delays = '', aluDelay, dmuDelay }: CgrraSettings): Map<string, number> {
  const compact = delays.toLowerCase().replace(/\s*([=:])\s*/g, '$1');
  const stated = new Map<string, number>();
  for (const entry of compact.match(/[^,;\s]+/g) ?? []) {
    const [, opcode, value] = /^([^=:]+)[=:](.+)$/.exec(entry) ?? [];
    if (value === 'alu' || value === 'dmu') stated.set(opcode, value === 'alu' ? aluDelay : dmuDelay);
    else if (isNumber(value) && Number(value) >= 0) stated.set(opcode, Number(value));
    else throw new InputError(`setting delays: expected OPCODE=NS, OPCODE=alu or OPCODE=dmu, found ${quote(entry)}`);
  }
  return stated;
}

/** An operation's delay is the one that its file states, or else that of the `delays` setting, or else its unit's. */
export function delaysOf(operations: readonly Operation[], settings: CgrraSettings, findings: Findings): Float64Array {
  const { warn } = findings;
  const stated = statedDelays(settings);
  const open = operations.filter(({ delayNs }) => delayNs === undefined);
  const idle = [...stated.keys()].filter((opcode) => !open.some((operation) => operation.opcode === opcode));
  // One table of delays may serve many designs, so an unused entry is refused only if it looks like a typo.
  const unstated = [...new Set(open.map(({ opcode }) => opcode))].filter((opcode) => opcode && !stated.has(opcode));
  for (const typed of idle.filter((opcode) => !UNITS.has(opcode))) {
    const meant = unstated.find((opcode) => distance(typed, opcode) === 1);
    if (meant)
      findings.refuse(`setting delays: no operation is a ${quote(typed)}; the nearest opcode is ${quote(meant)}`);
  }
  if (idle.length > 0) warn(`setting delays: no operation takes its delay from ${quoteSome(idle)}`);
  const unknown = open.filter(({ opcode }) => !stated.has(opcode) && !UNITS.has(opcode));
  const fallback = `given the ALU's delay of ${formatNumber(settings.aluDelay)} ns`;
  const named = unknown.filter(({ opcode }) => opcode !== '');
  const nameless = unknown.filter(({ opcode }) => opcode === '');
  const opcodes = quoteSome([...new Set(named.map(({ opcode }) => opcode))]);
  const count = countOf(named.length, 'operation');
  if (named.length > 0)
    warn(`unknown opcode ${opcodes}: ${count} ${fallback}; the setting "delays" gives another`, named[0].at);
  if (nameless.length > 0)
    warn(`no opcode for ${quoteSome(nameless.map(({ name }) => name))}: ${fallback}`, nameless[0].at);
  const unitDelay = (opcode: string): number => (UNITS.get(opcode) === 'dmu' ? settings.dmuDelay : settings.aluDelay);
  return Float64Array.from(operations, ({ opcode, delayNs }) => delayNs ?? stated.get(opcode) ?? unitDelay(opcode));
}
