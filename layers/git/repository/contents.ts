import type { ObjectDatabase } from "../../files/repository/objects/ObjectDatabase.js"
import type { Version } from "./trees.js"

/** Reads versions of files, wherever they are kept. */
export interface Contents {
  readonly sizeOf: (version: Version) => number
  readonly read: (version: Version) => Buffer
}

export const storedContents = (objects: ObjectDatabase): Contents => ({
  sizeOf: ({ id }) => objects.sizeOf(id),
  read: ({ id }) => objects.read(id, "blob")
})
