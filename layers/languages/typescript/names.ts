// Bindings under names that no identifier can have.

/** What `module.exports =` or `export =` gives. */
export const WHOLE_EXPORT = "export="
export const CALL_SIGNATURE = "()"
export const CONSTRUCT_SIGNATURE = "new()"
export const INDEX_SIGNATURE = "[]"
export const CONSTRUCTOR = "constructor"
