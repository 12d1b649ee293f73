import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { attempt, InputError, locate, quoteSome, type Warn } from '../../../../core/errors.ts';
import type { Finding } from '../../../../core/findings.ts';
import { integerAt, type Statement, statements, unexpected } from '../../../../formats/text/statements.ts';
import type { ArrayDelays } from '../../architecture/architecture.ts';
import { MAX_CAPACITY, type PinRole } from '../../architecture/device.ts';
import { lutArray } from '../../architecture/lut-array.ts';
import type { Wiring } from '../../architecture/wiring.ts';
import type { FpgaParts } from '../parts.ts';
import { has, readDelays, readIsland } from './channels.ts';

const COUNTS = ['io_rat', 'subblocks_per_clb', 'subblock_lut_size'];
const PIN = /^(in|out)pin$/;
const CHANNEL_WIDTH = /^chan_width_(x|y|io)$/;
/** Routing, timing and area parameters. */
const ELECTRICAL =
  /^(switch_block_type|fc_(type|input|output|pad)|segment|switch|r_minw_[np]mos|[ct]_ipin_cblock|t_([io]pad|subblock|(sblk_opin|clb_ipin)_to_sblk_ipin|sblk_opin_to_clb_opin))$/;

/** The last key on a complete line of each kind. */
const LAST_KEYS = new Map([
  ['segment', 'cmetal:'],
  ['switch', 'tdel:'],
  ['t_subblock', 't_seq_out:'],
]);

/** The format has no end mark, but its last line may stop halfway. */
function cutOff(last: Statement): Finding[] {
  const { words } = last;
  const key = LAST_KEYS.get(words[0].toLowerCase());
  const isWhole = words.length > 1 && !words[words.length - 1].endsWith(':') && (!key || has(last, key));
  return isWhole ? [] : [{ ...last, message: 'the file stops in the middle of this line, so it is cut off' }];
}

function isUniform({ words }: Statement): boolean {
  if (words[0].toLowerCase() === 'chan_width_io') return Number(words[1]) === 1;
  return words[1]?.toLowerCase() === 'uniform' && Number(words[2]) === 1;
}

function pinRole(line: Statement): PinRole {
  if (has(line, 'outpin')) return 'output';
  return has(line, 'global') ? 'clock' : 'input';
}

/** Placement for wirelength needs no delays, so an error in them is only a warning. */
function delaysOf(lines: readonly Statement[], warn: Warn): ArrayDelays | undefined {
  const delays = attempt(() => readDelays(lines));
  if (!(delays instanceof InputError)) return delays;
  warn(`${delays.message}; so the design is not timed`);
  return undefined;
}

function wiringOf(lines: readonly Statement[]): Wiring {
  const island = attempt(() => readIsland(lines));
  return island instanceof InputError ? { refusal: island.message } : island;
}

function read(file: TextFile, warn: Warn): Partial<FpgaParts> {
  const lines = [...statements(file)];
  const keywordOf = ({ words }: Statement): string => words[0].toLowerCase();
  const matching = (pattern: RegExp): Statement[] => lines.filter((line) => pattern.test(keywordOf(line)));
  const counts = new Map<string, number>();
  for (const line of lines.filter((own) => COUNTS.includes(keywordOf(own)))) {
    const count = integerAt(line, 1, `the value of ${keywordOf(line)}`);
    if (count < 1 || count > MAX_CAPACITY) throw unexpected(line, 1, `1 to ${MAX_CAPACITY}`);
    if (counts.has(keywordOf(line))) throw new InputError(`${keywordOf(line)} is set twice`, line);
    counts.set(keywordOf(line), count);
  }
  const pins = matching(PIN).map(pinRole);
  const uneven = matching(CHANNEL_WIDTH).filter((line) => !isUniform(line));
  const isKnown = (keyword: string): boolean =>
    COUNTS.includes(keyword) || [PIN, CHANNEL_WIDTH, ELECTRICAL].some((pattern) => pattern.test(keyword));
  const unknown = lines.filter((line) => !isKnown(keywordOf(line)));
  const end = { file: file.name, line: lines.at(-1)?.line ?? 1 };
  const [padsPerSite, lutCount, lutSize] = COUNTS.map((keyword) => {
    const count = counts.get(keyword);
    if (count === undefined) throw new InputError(`expected a line with ${keyword}, found the end of the file`, end);
    return count;
  });
  if (!pins.includes('output') || pins.filter((role) => role === 'input').length < lutSize)
    throw new InputError(`expected at least ${lutSize} inpin lines and an outpin line, found the end of the file`, end);
  const delays = delaysOf(lines, warn);
  const array = lutArray(file.name, { lutSize, lutCount, pins, delays }, padsPerSite, wiringOf(lines));
  const keywords = (some: readonly Statement[]): string => quoteSome([...new Set(some.map(({ words }) => words[0]))]);
  const unchecked = [
    uneven.length > 0 && locate(`all channels are taken as equally wide, in spite of ${keywords(uneven)}`, uneven[0]),
    unknown.length > 0 && locate(`VPR has no keyword ${keywords(unknown)}, so that is not used`, unknown[0]),
  ].filter((entry) => entry !== false);
  return { architecture: { ...array, routing: delays?.routing, unchecked }, mistakes: cutOff(lines[lines.length - 1]) };
}

export const vprArch: DesignFormat<FpgaParts> = {
  id: 'arch',
  title: 'VPR architecture',
  extensions: ['.arch'],
  sniff: (head) => /^[ \t]*(io_rat|inpin|chan_width_io)\s/im.test(head),
  read,
};
