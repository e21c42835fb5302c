export const MAX_FILE_BYTES = 4 * 2 ** 20
export const MAX_FILES = 100_000
export const MAX_TOTAL_BYTES = 200 * 2 ** 20
export const MAX_FOLDERS = 100_000
