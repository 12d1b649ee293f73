export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** The name of the folder that a file is in, if its path says. */
export function folderName(path: string): string | undefined {
  return /([^/\\]*\w)[/\\][^/\\]*$/.exec(path.slice(-500))?.[1];
}

/** The file's name without its folder and extension. */
export function stem(path: string): string {
  return baseName(path).replace(/(?<=.)\.[^.]*$/, '');
}

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  const lower = path.toLowerCase();
  return extensions.some((extension) => lower.endsWith(extension));
}

export function withoutGz(path: string): string {
  return path.replace(/\.gz$/i, '');
}
