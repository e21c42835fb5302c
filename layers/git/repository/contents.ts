import { ifFetched, type ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import { type Change, isFile, type Version } from "../../files/repository/trees.js"

/** Reads versions of files, wherever they are kept. */
export interface Contents {
  /** `undefined` where a partial clone lacks the content. */
  readonly sizeOf: (version: Version) => number | undefined
  readonly read: (version: Version) => Buffer
}

export const storedContents = (objects: ObjectDatabase): Contents => ({
  sizeOf: ({ id }) => ifFetched(() => objects.sizeOf(id)),
  read: ({ id }) => objects.read(id, "blob")
})

/** Whether a partial clone lacks either side of a change. */
export const isUnfetched = (contents: Contents, { after, before }: Change): boolean =>
  [before, after].some((version) => version !== undefined && isFile(version) && contents.sizeOf(version) === undefined)
