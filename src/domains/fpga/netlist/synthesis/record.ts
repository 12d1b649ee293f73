// A synthesized netlist is kept among a design's files, so that a project opens without Yosys and as it was placed.
import * as z from 'zod/mini';
import type { DesignFormat, OutputFormat, TextFile } from '../../../../core/contracts/format.ts';
import { readJson } from '../../../../formats/text/json.ts';
import type { FpgaParts } from '../../formats/parts.ts';
import type { FpgaProblem, Placement } from '../../model.ts';

const EXTENSION = '.synthesized';
const TITLE = '# Synthesized by Floorwright for ';
const NOTES_MARK = '# Notes ';
const LOG_MARK = '\n# The log of Yosys follows.\n';

const notesSchema = z.object({
  /** The digest of the sources, which shows whether they have changed since. */
  digest: z.string(),
  top: z.string(),
  /** The user's file that holds the top module. */
  file: z.string(),
  warnings: z.array(z.string()),
  unchecked: z.array(z.string()),
});
export type Notes = z.infer<typeof notesSchema>;

export interface Synthesis {
  /** The target and the settings that it was made for. */
  readonly purpose: string;
  /** Absent in a project of version 0.1.0. */
  readonly notes?: Notes;
  readonly blif: TextFile;
  readonly log: string;
}

export function synthesizedFile(purpose: string, notes: Notes, blif: string, log: string): TextFile {
  const text = `${TITLE}${purpose}\n${NOTES_MARK}${JSON.stringify(notes)}\n${blif}${LOG_MARK}${log}`;
  return { name: notes.top.replace(/[^\w$ .-]/g, '_') + EXTENSION, text };
}

export function readSynthesized({ name, text }: TextFile): Synthesis {
  const end = text.includes(LOG_MARK) ? text.indexOf(LOG_MARK) : text.length;
  const [title, second = ''] = text.split('\n', 2);
  const stated = second.startsWith(NOTES_MARK) && { name, text: second.slice(NOTES_MARK.length) };
  return {
    purpose: title.slice(TITLE.length),
    notes: stated ? readJson(stated, notesSchema, () => {}).value : undefined,
    blif: { name, text: text.slice(0, end) },
    log: text.slice(end + LOG_MARK.length),
  };
}

export const synthesized: DesignFormat<FpgaParts> = {
  id: 'synthesized',
  title: 'Synthesized netlist',
  extensions: [EXTENSION],
  sniff: (head) => head.startsWith(TITLE),
  read: (file) => ({ 'synthesized netlist': file }),
};

export const synthesisLog: OutputFormat<FpgaProblem, Placement> = {
  id: 'log',
  title: 'Synthesis log',
  extensions: ['.log'],
  refuses: (problem) => (problem.synthesisLog === undefined ? 'the design was not synthesized here' : undefined),
  write: (problem) => problem.synthesisLog ?? '',
};
