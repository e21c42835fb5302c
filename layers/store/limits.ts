const GiB = 2 ** 30

export const MAX_QUADS = 8_000_000

/** The engine can address 4 GiB. The rest is room for the step that crosses the line, and for queries. */
export const MAX_ENGINE_BYTES = 3 * GiB

/** How much the process may grow while one query, or one operation of an update, runs. */
export const MAX_QUERY_BYTES = GiB
export const MAX_UPDATE_BYTES = 2 * GiB

export const inGiB = (bytes: number): string => `${bytes / GiB} GiB`
