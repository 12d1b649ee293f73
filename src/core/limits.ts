/** The most that a reader accepts. Each limit is far above real designs, and is listed in docs/reference/files.md. */
export const LIMITS = {
  bytes: 400 * 2 ** 20,
  files: 10_000,
  archiveDepth: 3,
  blocks: 2_000_000,
  pins: 16_000_000,
} as const;
