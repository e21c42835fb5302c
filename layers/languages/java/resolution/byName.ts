import type { Memo } from "../../../code/resolution/Memo.js"
import type { SourceFile } from "../../../code/resolution/Workspace.js"

/** `compute`, remembered by a part of a file's facts and a name. */
export const keyedByName = <Owner extends object, Found>(
  memo: Memo,
  compute: (owner: Owner, name: string, file: SourceFile) => Found
): ((owner: Owner, name: string, file: SourceFile) => Found | undefined) => {
  type Key = readonly [Owner, string]
  const keys = new WeakMap<Owner, Map<string, Key>>()
  const remembered = memo.keyed((key: Key, file: SourceFile) => compute(key[0], key[1], file))
  return (owner, name, file) => {
    let own = keys.get(owner)
    if (own === undefined) keys.set(owner, (own = new Map()))
    let key = own.get(name)
    if (key === undefined) own.set(name, (key = [owner, name]))
    return remembered(key, file)
  }
}
