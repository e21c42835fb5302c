// Shares a number of characters among the sections of a reply.
import { clipped } from "../codeQuestions.js"
import type { Reply } from "../Tool.js"

export interface Section {
  /** What to call it if there is no room for it at all. */
  readonly name: string
  readonly title?: string
  /** Best first: the last are cut first. */
  readonly lines: ReadonlyArray<string>
  /** Its claim on the room, against the other sections'. Room that one does not need goes to the rest. */
  readonly share: number
  /** Where each line is shown, if not best first. */
  readonly positions?: ReadonlyArray<number>
  /** How many entries there are, if more than `lines`. */
  readonly total?: number
  /** How to get the entries that were cut, other than by raising `max_chars`. */
  readonly rest?: string
  /** It goes in the second block. */
  readonly isNote?: boolean
}

/** In place of the bar after a line's number, so that it takes no more room. */
const GAP = "…"

const [MAX_LINE, MIN_LINE] = [400, 80]

const restLine = ({ lines, rest, total = lines.length }: Section, shown: number): ReadonlyArray<string> =>
  shown < total ? [`  … ${total - shown} more: ${rest ?? "raise max_chars"}`] : []

const sizeOf = (lines: ReadonlyArray<string>): number => lines.reduce((sum, line) => sum + line.length + 1, 0)

const titleOf = ({ title }: Section): ReadonlyArray<string> => (title === undefined ? [] : [title])

/** How many lines of each section fit. The one that has had least for its share takes the next. */
const allot = (sections: ReadonlyArray<Section>, room: number): ReadonlyArray<number> => {
  const states = sections.map((section) => ({ section, shown: 0, body: sizeOf(titleOf(section)), size: 0 }))
  for (const open = new Set(states); open.size > 0;) {
    const state = [...open].reduce((a, b) => (b.size / b.section.share < a.size / a.section.share ? b : a))
    const { section, shown } = state
    const body = state.body + sizeOf(section.lines.slice(shown, shown + 1))
    const size = body + sizeOf(restLine(section, shown + 1))
    if (shown === section.lines.length || size - state.size > room) open.delete(state)
    else {
      room -= size - state.size
      Object.assign(state, { shown: shown + 1, body, size })
    }
  }
  return states.map(({ shown }) => shown)
}

const linesOf = (section: Section, shown: number): ReadonlyArray<string> => {
  const { lines, positions } = section
  const kept = [...lines.keys()].slice(0, shown).sort((a, b) => (positions ? positions[a]! - positions[b]! : 0))
  // What follows a gap must not read as if it came straight after the line above.
  const cut = positions?.slice(shown) ?? []
  const followsGap = (at: number, index: number) =>
    index > 0 && cut.some((position) => positions![kept[index - 1]!]! < position && position < positions![at]!)
  const body = kept.map((at, index) => (followsGap(at, index) ? lines[at]!.replace("|", GAP) : lines[at]!))
  return shown === 0 ? [] : [...titleOf(section), ...body, ...restLine(section, shown)]
}

const leftOut = (sections: ReadonlyArray<Section>, maxChars: number): string =>
  `Raise max_chars for: ${clipped([...new Set(sections.map(({ name }) => name))].join(", "), maxChars / 6)}`

/** Both blocks together have at most `maxChars` characters. The first section is served first, then the largest shares. */
export const withinBudget = (all: ReadonlyArray<Section>, maxChars: number): Reply => {
  const width = Math.max(MIN_LINE, Math.min(MAX_LINE, maxChars / 4))
  const sections = all
    .filter(({ lines }) => lines.length > 0)
    .map((section): Section => ({ ...section, lines: section.lines.map((line) => clipped(line, width)) }))
  const byPriority = [...sections.slice(0, 1), ...sections.slice(1).sort((a, b) => b.share - a.share)]
  const roomy = allot(byPriority, maxChars)
  const counts = roomy.includes(0) ? allot(byPriority, maxChars - leftOut(sections, maxChars).length - 3) : roomy
  const shown = (section: Section) => counts[byPriority.indexOf(section)]!
  const block = (isNote: boolean) =>
    sections.flatMap((section) => ((section.isNote ?? false) === isNote ? linesOf(section, shown(section)) : []))
  const missing = byPriority.filter((section) => shown(section) === 0)
  return {
    text: [...block(false), ...(missing.length > 0 ? [leftOut(missing, maxChars)] : [])].join("\n"),
    notes: block(true)
  }
}

/** Lines that come before all others, such as a headline or a warning. */
export const essential = (name: string, lines: ReadonlyArray<string>): Section => ({ name, lines, share: 100 })

export const note = (name: string, lines: ReadonlyArray<string>): Section => ({ name, lines, share: 50, isNote: true })
