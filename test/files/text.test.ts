import { expect, it } from "@effect/vitest"
import iconv from "iconv-lite"
import { decodeFile } from "../../layers/files/text.js"

const amidCode = (words) => `${"import os\n".repeat(500)}def start(server):\n    """${words}"""\n    return server\n`

it.each([
  ["Windows-1251", "Запускает сервер и ждёт ответа"],
  ["KOI8-R", "Запускает сервер и ждёт ответа"],
  ["GB18030", "启动服务器并等待响应"],
  ["Big5", "啟動伺服器並等待回應"],
  ["CP932", "サーバーを起動して応答を待つ"],
  ["EUC-JP", "サーバーを起動して応答を待つ"],
  ["CP949", "서버를 시작하고 응답을 기다린다"],
  ["Windows-1250", "Spustí server a čeká, až přijde odpověď"],
  ["Windows-1253", "Ξεκινά τον διακομιστή και περιμένει"],
  ["Windows-1252", "Démarre le serveur, puis s’arrête"],
  ["Windows-1252", "déjà vu"],
  ["Windows-1252", "© 2020"]
])("recognises %s in %s, and says that it guessed", (encoding, words) => {
  const { text, warning } = decodeFile(iconv.encode(amidCode(words), encoding))
  expect(text).toBe(amidCode(words))
  expect(warning).toContain(encoding)
})

it.each(["a: créé\n", "# Author: créé\n", "agréé", "# è\n"])(
  "does not take the accents in %j for another script",
  (text) => expect(decodeFile(Buffer.from(text, "latin1")).text).toBe(text)
)

it("recognises a code page in one very long line", () => {
  const text = "サーバーを起動して応答を待つ ".repeat(5000)
  expect(decodeFile(iconv.encode(text, "CP932")).text).toBe(text)
})

it.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])("reads %s with a mark and CRLF", (encoding) => {
  expect(decodeFile(iconv.encode("é\r\n字\r", encoding, { addBOM: true }))).toMatchObject({
    text: "é\n字\n",
    warning: undefined
  })
})

it("a stray byte garbles nothing else, and its line is named", () => {
  const { text, warning } = decodeFile(Buffer.concat([Buffer.from("café\r\nit"), Buffer.of(0x92), Buffer.from("s")]))
  expect(text).toBe("café\nit\uFFFDs")
  expect(warning).toMatch(/not UTF-8 .* line 2$/)
})

it("U+FFFD as written is no stray byte", () => expect(decodeFile(Buffer.from("\uFFFD")).warning).toBeUndefined())

it("a declared encoding is no guess", () =>
  expect(decodeFile(Buffer.of(0xe4), "koi8-r")).toMatchObject({ text: "Д", warning: undefined }))

it("a byte that the declared encoding lacks is reported", () =>
  expect(decodeFile(Buffer.of(0x41, 0x0a, 0x98), "cp1251").warning).toMatch(/not CP1251 .* line 2$/))
