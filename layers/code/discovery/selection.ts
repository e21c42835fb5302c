import * as Schema from "effect/Schema"

/** What one load asked for: a path below the root (empty for all of it), in one language or in all. */
export const Selection = Schema.Struct({ path: Schema.String, language: Schema.optional(Schema.String) })
export type Selection = typeof Selection.Type

export const EVERYTHING: Selection = { path: "" }

export const isBelow = (folder: string, path: string): boolean =>
  folder === "" || path === folder || path.startsWith(`${folder}/`)

export const selects = (selection: Selection, path: string, language: string | undefined): boolean =>
  (selection.language === undefined || selection.language === language) && isBelow(selection.path, path)

/** Without those that another already covers. */
export const merged = (selections: ReadonlyArray<Selection>): ReadonlyArray<Selection> =>
  selections.reduce<ReadonlyArray<Selection>>(
    (kept, next) =>
      kept.some((each) => selects(each, next.path, next.language))
        ? kept
        : [...kept.filter((each) => !selects(next, each.path, each.language)), next],
    []
  )
