import { hasToken, keepToken } from "./api.js"
import { type Child, eventually, h, hrefOf, section, soft } from "./dom.js"
import { nodeView } from "./nodeView.js"
import { outlineView } from "./outlineView.js"
import { overview } from "./overview.js"
import { queryView } from "./queryView.js"
import { searchView } from "./searchView.js"

const VIEWS = new Map<string, (argument: string, signal: AbortSignal) => Promise<Child>>([
  ["", overview],
  ["search", searchView],
  ["node", nodeView],
  ["outline", outlineView],
  ["query", queryView]
])

const TYPING_PAUSE_MS = 200
const THEME = "oxigraph-mcp theme"

const main = document.querySelector("main")!
const searchForm = document.querySelector<HTMLFormElement>("#search")!
const searchInput = searchForm.querySelector("input")!
let current = new AbortController()

const askForToken = () => {
  const input = h("input", { type: "password", "aria-label": "Token", required: "" })
  const form = h("form", { class: "row" }, input, h("button", { class: "primary" }, "Open"))
  form.onsubmit = (event) => {
    event.preventDefault()
    keepToken(input.value.trim())
    render()
  }
  return section(
    "The server's token is needed",
    soft("Open the link that oxigraph-mcp serve printed, or paste its token."),
    form
  )
}

const render = () => {
  // A fragment never reaches the server or its logs.
  const token = /^#token=(.+)/.exec(location.hash)?.[1]
  if (token !== undefined) {
    keepToken(decodeURIComponent(token))
    history.replaceState(null, "", "#/")
  }
  const [, name = "", query] = /^#\/(\w*)\??(.*)/.exec(location.hash) ?? []
  const argument = new URLSearchParams(query).get("q") ?? ""
  current.abort()
  current = new AbortController()
  document.title = "oxigraph-mcp"
  const view = VIEWS.get(name) ?? (async () => section("Not found", soft("There is no such view.")))
  main.replaceChildren(hasToken() ? eventually(view(argument, current.signal)) : askForToken())
  if (name !== "search") main.focus({ preventScroll: true })
  else if (document.activeElement !== searchInput) searchInput.value = argument
}

let pause: ReturnType<typeof setTimeout> | undefined
const search = () => {
  clearTimeout(pause)
  const href = hrefOf("search", searchInput.value.trim())
  if (searchInput.value.trim() === "" || href === location.hash) return
  history[location.hash.startsWith("#/search") ? "replaceState" : "pushState"](null, "", href)
  render()
}
searchInput.oninput = () => {
  clearTimeout(pause)
  pause = setTimeout(search, TYPING_PAUSE_MS)
}
searchForm.onsubmit = (event) => {
  event.preventDefault()
  search()
}

addEventListener("keydown", (event) => {
  const isTyping =
    event.target instanceof HTMLElement && (event.target.isContentEditable || event.target.matches("input, select"))
  if (event.key === "ArrowDown" && event.target === searchInput) main.querySelector("a")?.focus()
  else if (event.key === "/" && !isTyping) searchInput.select()
  else return
  event.preventDefault()
})

const setTheme = (theme: string) => {
  document.documentElement.dataset.theme = theme
  dispatchEvent(new Event("themechange"))
}
document.querySelector<HTMLButtonElement>("#theme")!.onclick = () => {
  const theme = document.documentElement.dataset.theme === "dark" ? "light" : "dark"
  localStorage.setItem(THEME, theme)
  setTheme(theme)
}

setTheme(localStorage.getItem(THEME) ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"))
addEventListener("hashchange", render)
render()
