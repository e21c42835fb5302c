import { counted } from "../../schemas/wording.js"
import { get } from "./api.js"
import { badge, h, nodeLink, section, soft } from "./dom.js"

interface Place {
  readonly relativePath: string
  readonly line: number
  readonly user?: Readonly<Record<"iri" | "kind" | "label", string>>
}

interface Found {
  readonly total: number
  readonly files: number
  readonly references: ReadonlyArray<
    Place & { readonly kinds: ReadonlyArray<string>; readonly via?: { readonly label: string }; readonly text?: string }
  >
  readonly blindSpots: {
    readonly mentions: ReadonlyArray<{
      readonly total: number
      readonly places: ReadonlyArray<Place & { kind: string }>
    }>
    readonly unread: Readonly<Record<string, number>>
  }
}

const MAX_OPEN = 15
const MAX_TEXT = 200

const item = ({ line, relativePath, user }: Place, kinds: ReadonlyArray<string>, remark?: string, text?: string) =>
  h(
    "li",
    {},
    ...kinds.map(badge),
    user && nodeLink(user.iri, user.label),
    h("span", { class: "soft" }, ` ${relativePath}:${line}${remark ? `, ${remark}` : ""}`),
    text && h("div", {}, h("code", {}, text.slice(0, MAX_TEXT)))
  )

const group = (title: string, heading: string, items: ReadonlyArray<HTMLElement>) =>
  h(
    "div",
    { role: "group", "aria-label": title },
    h("h3", {}, heading),
    h("ul", { class: "spaced" }, ...items.slice(0, MAX_OPEN)),
    items.length > MAX_OPEN &&
      h(
        "details",
        {},
        h("summary", {}, `${items.length - MAX_OPEN} more`),
        h("ul", { class: "spaced" }, ...items.slice(MAX_OPEN))
      )
  )

/** Each line that uses a definition, and apart from those the places that only spell its name. */
export const referencesOf = async (iri: string, signal: AbortSignal) => {
  const { blindSpots, files, references, total } = await get<Found>("references", iri, signal)
  const unread = Object.keys(blindSpots.unread)
  return section(
    "References",
    total === 0
      ? soft("No use is proven.")
      : group(
          "Proven",
          `${counted(total, "line")} in ${counted(files, "file")}`,
          references.map((each) => item(each, each.kinds, each.via && `via ${each.via.label}`, each.text))
        ),
    total > references.length && soft(`The first ${references.length} are shown. find_references gives more.`),
    ...blindSpots.mentions.map(({ places, total }) =>
      group(
        "Unresolved",
        `Unresolved places that spell its name (${total})`,
        places.map((each) => item(each, [each.kind]))
      )
    ),
    unread.length > 0 && soft(`Files that end in ${unread.join(", ")} were not read.`)
  )
}
