// Drives the explorer in Chromium: from a search to a function to its callers and references, then a query.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { chromium } from "playwright-core"
import { bin } from "../bench/support/measure.js"
import { scratch } from "../bench/support/scratch.js"
import { served } from "../bench/support/served.js"

const MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"
const cwd = scratch()
writeFileSync(
  join(cwd, "a.py"),
  `def target():\n    """${MARKUP}"""\ndef caller(): target()\ndef outer(): caller()\ndef passes(): print(caller, "${MARKUP}")\ndef unsure(x): x.caller()\n`
)
const { address, link } = await served(cwd)

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" })
const page = await browser.newPage()
const problems: Array<string> = []
page.on("pageerror", (error) => problems.push(error.message))
page.on("console", (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()))
page.on("request", (request) => request.url().startsWith(address) || problems.push(`it asked for ${request.url()}`))

await page.goto(address)
await page.getByText("token is needed").waitFor()
await page.goto(link)
await page.getByText("Nothing is loaded").waitFor()
execFileSync(process.execPath, [bin, "load"], { cwd, env: {} })

await page.keyboard.press("/")
await page.keyboard.type("targ")
await page.getByRole("link", { name: "target" }).waitFor()
await page.keyboard.press("ArrowDown")
await page.keyboard.press("Enter")
await page.getByText(MARKUP, { exact: true }).waitFor()
assert.equal(await page.locator("main img, main b").count(), 0)
await page.getByRole("group", { name: "Callers" }).getByRole("link", { name: "caller" }).click()
await page.reload()
await page.getByRole("group", { name: "Callers" }).getByRole("link", { name: "outer" }).waitFor()
await page.locator(".graph canvas").first().waitFor()
await page.getByRole("group", { name: "Used by" }).getByRole("link", { name: "passes" }).waitFor()
const proven = page.getByRole("group", { name: "Proven" }).getByRole("listitem")
await proven.first().waitFor()
assert.deepEqual(await proven.allTextContents(), [
  "callouter a.py:4def outer(): caller()",
  `readpasses a.py:5def passes(): print(caller, "${MARKUP}")`
])
assert.equal(await page.locator("main img, main b").count(), 0)
await page.getByRole("group", { name: "Unresolved" }).getByRole("link", { name: "unsure" }).waitFor()

await page.getByRole("link", { name: "Query" }).click()
const editor = page.getByRole("textbox", { name: "SPARQL query" })
await editor.fill("SELECT ?f { ?f code:callsUnres")
await page.keyboard.press("Control+Space")
await page.getByRole("option", { name: "code:callsUnresolved" }).waitFor()
await page.keyboard.press("Control+Enter")
await page.getByRole("alert").getByText("syntax error").waitFor()
await editor.fill('SELECT ?f { ?f code:calls/code:name "target" }')
await page.getByRole("button", { name: "Run" }).click()
await page
  .getByRole("cell")
  .getByRole("link", { name: /a\.py:caller/ })
  .waitFor()

await browser.close()
assert.deepEqual(problems, [])
console.log("The explorer works.")
process.exit(0)
