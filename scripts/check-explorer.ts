// Drives the explorer in Chromium: from the overview to outlines, from a search to a function to its callers and
// references, then a query.
import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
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
mkdirSync(join(cwd, "web"))
const commit = (message: string) => {
  for (const args of [["init"], ["add", "*.py"], ["commit", "-m", message]])
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.org", ...args], { cwd, stdio: "pipe" })
}
for (const name of ["views", "<b>forms"])
  writeFileSync(join(cwd, `web/${name}.py`), "import a\nclass Page:\n    def show(self): pass\n")
writeFileSync(join(cwd, "web/urls.py"), "")
commit("Start")
writeFileSync(join(cwd, "web/views.py"), "import a\nclass Page:\n    def show(self, title): pass\n")
commit("Add a title")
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

await page.reload()
const [files, packages] = [page.getByRole("region", { name: "Files" }), page.getByRole("region", { name: "Packages" })]
const tile = (title: string) => files.getByRole("link", { name: title })
const [small, large] = [tile("web/views.py: 3 lines, 2 commits"), tile("a.py: 6 lines, 1 commit")]
const areas = [await small.boundingBox(), await large.boundingBox()].map((box) => box!.width * box!.height)
assert.equal(Math.round(areas[1]! / areas[0]!), 2)
assert.equal(await small.locator(".heat").getAttribute("fill-opacity"), "1")
assert.equal(await large.locator(".heat").getAttribute("fill-opacity"), "0.5")
assert.match((await packages.locator(".import").textContent())!, /^web imports \S+ in 2 files$/)
assert.equal(await page.locator("main b").count(), 0)
await small.click()
await page.getByText("def show(self, title)").waitFor()
await page.getByRole("region", { name: "Imports" }).getByRole("link", { name: "a.py" }).waitFor()
await page.goBack()
await packages.getByRole("link", { name: "web", exact: true }).click()
await page.getByRole("group", { name: "web/<b>forms.py" }).getByRole("link", { name: "Page" }).click()
await page.getByRole("heading", { name: /^Class ?Page$/ }).waitFor()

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
