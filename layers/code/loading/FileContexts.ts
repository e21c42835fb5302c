import type { Project } from "../../../schemas/facts.js"
import { digest } from "../../files/digest.js"
import { decodeLines } from "../../files/text.js"
import type { Snapshot } from "../discovery/Snapshot.js"
import type { LanguageLoader, Preprocessor } from "../LanguageLoader.js"

/** What each of one language's files needs from the others before it can be parsed. */
export class FileContexts {
  readonly #outlines = new Map<string, { readonly hash: string; readonly outline: unknown; readonly digest: string }>()
  /** Only the digests are kept: a context is needed again only when its file is parsed again. */
  readonly #digests = new Map<string, string>()
  #projects: ReadonlyArray<Project> | undefined
  #contextOf: (path: string) => string | undefined = () => undefined

  constructor(
    private readonly loader: LanguageLoader,
    private readonly preprocessor: Preprocessor
  ) {}

  contextOf(path: string): string | undefined {
    return this.#contextOf(path)
  }

  /** Empty for a file that needs nothing. */
  digestOf(path: string): string {
    if (!this.#digests.has(path)) {
      const context = this.#outlines.has(path) ? this.#contextOf(path) : undefined
      this.#digests.set(path, context === undefined ? "" : digest(context))
    }
    return this.#digests.get(path)!
  }

  /** Most edits leave their file's outline as it was, and then no context is made again. */
  update(snapshot: Snapshot, projects: ReadonlyArray<Project>): void {
    if (!this.#outline(snapshot) && projects === this.#projects) return
    const paths = [...this.#outlines.keys()].sort()
    this.#contextOf = this.preprocessor.contexts(
      new Map(paths.map((path) => [path, this.#outlines.get(path)!.outline])),
      projects
    )
    this.#projects = projects
    this.#digests.clear()
  }

  /** Whether any outline changed. */
  #outline({ cache, files }: Snapshot): boolean {
    let isChanged = false
    for (const path of this.#outlines.keys()) if (!files.has(path)) isChanged = this.#outlines.delete(path)
    for (const [path, { content, loader }] of files) {
      const known = this.#outlines.get(path)
      if (loader !== this.loader || known?.hash === content.hash) continue
      const { bytes, hash } = content.bytes ? content : cache.read(path, { needsBytes: true })
      // The copy lets go of the whole text, which a piece of it would keep in memory.
      const json = JSON.stringify(this.preprocessor.outline(bytes === undefined ? "" : decodeLines(bytes)))
      const outlined = { hash, outline: JSON.parse(json), digest: digest(json) }
      this.#outlines.set(path, outlined)
      isChanged ||= outlined.digest !== known?.digest
    }
    return isChanged
  }
}
