/** Some file systems keep times no finer than this. */
const CLOCK_GRAIN_MS = 2500

/** Whether a file changed so lately that it could change again without its times showing it. */
export const isJustChanged = (stats: { readonly mtimeMs: number | bigint; readonly ctimeMs: number | bigint }) =>
  Date.now() - Math.max(Number(stats.mtimeMs), Number(stats.ctimeMs)) <= CLOCK_GRAIN_MS
