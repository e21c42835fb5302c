// The names under which nameless things are bound, such as call signatures. No variable can have them.

/** What `module.exports =` or `export =` gives. */
export const WHOLE_EXPORT = "export="
export const CALL_SIGNATURE = "()"
export const CONSTRUCT_SIGNATURE = "new()"
export const INDEX_SIGNATURE = "[]"
export const CONSTRUCTOR = "constructor"
/** Among a file's exports: the record of what it declares for all files. */
export const GLOBALS = "<globals>"

/** The value of an optional member that is left out, as a literal type. */
export const ABSENT = ["operation", "literal", "undefined"] as const
