import { InputBudget } from '../../formats/text/budget.ts';
import { LAUNCH_QUERY, LAUNCH_ROUTE, type Launch } from '../../runner/launch.ts';
import type { InputFile } from '../../runner/open/read.ts';
import { PROJECT_QUERY } from './autosave.ts';
import { showError } from './calls.ts';
import { openAutosave, openExample, openFiles, openOrResume } from './opening.ts';

async function read(file: File, name: string, bundled: boolean, budget: InputBudget): Promise<InputFile> {
  budget.spend(name, file.size);
  return { name, bundled, bytes: new Uint8Array(await file.arrayBuffer()) };
}

async function readEntry(entry: FileSystemEntry, bundled: boolean, budget: InputBudget): Promise<InputFile[]> {
  if (bundled && entry.name.startsWith('.')) return [];
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [await read(file, entry.fullPath.slice(1), bundled, budget)];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: InputFile[] = [];
  for (;;) {
    // A folder comes in batches, the last of them empty.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files;
    for (const inner of batch) files.push(...(await readEntry(inner, true, budget)));
  }
}

type Use = (files: InputFile[]) => unknown;

async function openAll(reads: readonly Promise<InputFile | InputFile[]>[], use: Use = openFiles): Promise<void> {
  try {
    if (reads.length > 0) await use((await Promise.all(reads)).flat());
  } catch (error) {
    showError('Could not read the files', error);
  }
}

export function openDropped({ items }: DataTransfer): void {
  const budget = new InputBudget();
  // The browser invalidates the items when the event ends, so every read must start now.
  const reads = [...items].flatMap((item): Promise<InputFile | InputFile[]>[] => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return [readEntry(entry, false, budget)];
    const file = item.getAsFile();
    return file ? [read(file, file.name, false, budget)] : [];
  });
  void openAll(reads);
}

export function pickFiles(use: Use): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  input.onchange = () => {
    const budget = new InputBudget();
    const reads = [...(input.files ?? [])].map((file) => read(file, file.name, false, budget));
    void openAll(reads, use);
  };
  input.click();
}

export function chooseFiles(): void {
  pickFiles(openFiles);
}

async function fetchOk(path: string): Promise<Response> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Opens what the address names: an autosave, `?example=NAME`, or the files that the command line was given. */
export async function openFromAddress(): Promise<void> {
  const query = new URLSearchParams(location.search);
  const example = query.get('example');
  const project = query.get(PROJECT_QUERY);
  if (project) return void (await openAutosave(project));
  if (example) await openExample(example);
  const token = query.get(LAUNCH_QUERY);
  if (token === null) return;
  const route = `${LAUNCH_ROUTE}/${encodeURIComponent(token)}`;
  try {
    const launch: Launch = await (await fetchOk(route)).json();
    const files = launch.files.map(async (file, index) => {
      const response = await fetchOk(`${route}/${index}`);
      return { ...file, bytes: new Uint8Array(await response.arrayBuffer()) };
    });
    const source = { ...launch, files: await Promise.all(files) };
    await (launch.example && files.length === 0 ? openExample(launch.example) : openOrResume(source));
  } catch (error) {
    showError('Could not fetch the files from the command line', error);
  }
}
