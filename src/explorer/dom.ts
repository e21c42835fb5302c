import { shortIri } from "../../layers/sparql/shortIri.js"
import { messageOf } from "../../schemas/errors.js"

export type Child = Node | string | false | null | undefined

type Attributes = Readonly<Record<string, string | number>>

/** A string child is always text, never markup. */
const filled = <E extends Element>(element: E, attributes: Attributes, children: ReadonlyArray<Child>): E => {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value))
  for (const child of children) if (child) element.append(child)
  return element
}

export const h = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: ReadonlyArray<Child>
) => filled(document.createElement(tag), attributes, children)

export const svg = (tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: ReadonlyArray<Child>) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children)

export const section = (title: string, ...children: ReadonlyArray<Child>) =>
  h("section", { "aria-label": title }, h("h2", {}, title), ...children)

export const soft = (text: string) => h("p", { class: "soft" }, text)

export const badge = (text: string) => h("span", { class: "badge" }, text)

/** Stands in for content until it comes, or says why it did not. */
export const eventually = (content: Promise<Child>): HTMLElement => {
  const place = h("div", { class: "soft", role: "status" }, "Loading…")
  content.then(
    (child) => place.replaceWith(child || ""),
    (thrown) => place.replaceWith(h("pre", { class: "error", role: "alert" }, messageOf(thrown)))
  )
  return place
}

export const hrefOf = (view: "node" | "outline" | "search" | "query", argument: string): string =>
  `#/${view}?q=${encodeURIComponent(argument)}`

export const nodeLink = (iri: string, label = shortIri(iri)) => h("a", { href: hrefOf("node", iri) }, label)
