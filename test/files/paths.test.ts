import { describe, expect, it } from "@effect/vitest"
import { posix, win32 } from "node:path"
import { pathsOf } from "../../layers/files/paths.js"

const { raw } = String

describe("on Windows", () => {
  const { absolute, isWithin, relativeTo } = pathsOf(win32, () => raw`C:\Users\me`)

  it.each([
    [raw`C:\repo`, raw`c:\REPO\src`, true],
    [raw`C:\repo`, "C:/repo/src", true],
    ["C:\\repo\\", raw`C:\repo`, true],
    ["C:\\", raw`C:\repo`, true],
    [raw`C:\repo`, raw`\\?\C:\repo\src`, true],
    [raw`\\host\share`, raw`\\?\UNC\HOST\share\src`, true],
    [raw`C:\repo`, raw`C:\repository`, false],
    [raw`C:\repo`, raw`D:\repo\src`, false],
    [raw`\\host\share`, raw`\\host\shared\src`, false]
  ])("%s holds %s: %s", (folder, path, expected) => expect(isWithin(folder, path)).toBe(expected))

  it.each([
    ["c:/repo/src/../lib/", raw`C:\repo\lib`],
    ["/c:/repo", raw`C:\repo`],
    [raw`\\?\c:\repo`, raw`C:\repo`],
    [raw`\\?\UNC\host\share\repo`, raw`\\host\share\repo`],
    [raw`~\repo`, raw`C:\Users\me\repo`],
    ["~/repo", raw`C:\Users\me\repo`]
  ])("%s is spelled %s", (path, expected) => expect(absolute(path)).toBe(expected))

  it("a relative path has slashes and keeps its own case", () =>
    expect(relativeTo(raw`c:\REPO`, raw`C:\repo\Src\A.ts`)).toBe("Src/A.ts"))

  it("a path on another drive stays absolute", () => expect(relativeTo(raw`C:\repo`, raw`D:\lib`)).toBe("D:/lib"))
})

describe("elsewhere", () => {
  const { absolute, isWithin, relativeTo } = pathsOf(posix)

  it("case tells folders apart", () => expect(isWithin("/repo", "/Repo/src")).toBe(false))

  it("a backslash is part of a name", () =>
    expect([isWithin("/repo", raw`/repo\x`), relativeTo("/repo", raw`/repo/a\b`)]).toEqual([false, raw`a\b`]))

  it("a folder may be named like a drive", () => expect(absolute("/c:/repo")).toBe("/c:/repo"))
})
